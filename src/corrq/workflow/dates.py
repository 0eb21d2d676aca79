"""Keep the dates of current files in the order in which the files were made.

Receipts decide what is stale. But Snakemake also reruns a job whose input is newer than its
output, which no option turns off, and fails one whose input is dated in the future. Copying or
unpacking a folder does both. So this does for current jobs alone what `--touch` does for all.
"""

import os
import time
from collections import defaultdict
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path


class Dates:
    def __init__(self) -> None:
        self._dates: dict[Path, int] = {}  # in nanoseconds
        self._made_from: dict[Path, set[Path]] = defaultdict(set)

    def put_in_order(self, inputs: Collection[Path], outputs: Collection[Path]) -> None:
        """Date a job's outputs between its inputs and the present. Jobs may come in any order."""
        now = time.time_ns()
        for path in inputs:
            self._made_from[path].update(outputs)
        for path in outputs:
            if self._date(path) > now:
                self._set(path, now)
        self._advance(outputs, min(now, max(map(self._date, inputs), default=0)))

    def _advance(self, paths: Collection[Path], date: int) -> None:
        for path in paths:
            if self._date(path) < date:
                self._set(path, date)

    def _set(self, path: Path, date: int) -> None:
        self._dates[path] = date
        with suppress(OSError):  # at worst, a job runs again
            os.utime(path, ns=(date, date))
        self._advance(self._made_from[path], date)

    def _date(self, path: Path) -> int:
        if path not in self._dates:
            self._dates[path] = path.stat().st_mtime_ns if path.exists() else 0
        return self._dates[path]
