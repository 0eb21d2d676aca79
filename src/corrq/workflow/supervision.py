"""Snakemake's side of the results folder: which jobs are current, and recovery after a kill."""

import atexit
import fcntl
import hashlib
import os
import re
import sys
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import is_dataclass
from pathlib import Path
from typing import TypeVar

from pydantic_core import to_json

from corrq._support.errors import logged_error
from corrq._support.files import as_bytes, file_hash, load, store, write
from corrq._support.schema import Spec
from corrq.data.options import Caller
from corrq.study.config.services import MeasuredTrace
from corrq.workflow.dates import Dates
from corrq.workflow.folder import MODEL_FILE, Folder
from corrq.workflow.location import STATE
from corrq.workflow.other_runs import removal_notice, warn_of_other_runs
from corrq.workflow.plan import Plan
from corrq.workflow.receipts import Receipt, job_hash, source_hash

T = TypeVar("T")

_LONGEST_ARGUMENT = 20_000


class Supervisor:
    def __init__(self, plan: Plan, folder: Folder, *, is_real_run: bool, is_conda: bool) -> None:
        """A run that only looks, such as a dry run or a summary, keeps nobody out."""
        self._plan, self._folder, self._started = plan, folder, time.time()
        self._is_real_run, self._is_conda, self._dates = is_real_run, is_conda, Dates()
        if is_real_run:
            self._lock = folder.lock()
            self._wait_for_jobs()
            folder.tidy()
            atexit.register(warn_of_other_runs, Folder(folder.results.absolute()))

    def remove_other_results(self) -> None:
        """Those that this configuration does not make. Other cases keep their hours of work."""
        folder = self._folder
        current = {folder.results.parent / name for name in self._plan.current_files()}
        if not self._is_real_run or folder.foreign(current):  # the latter is about to be refused
            return
        for name in self._plan.work_folders():
            folder.remove(folder.files_in(f"work/{name}") - current)
        if removed := folder.remove(folder.published() - current - {folder.results / MODEL_FILE}):
            print(removal_notice(removed), file=sys.stderr)

    def is_stale(
        self,
        params: Mapping[str, str],
        inputs: Mapping[str, Sequence[Path]],
        outputs: Sequence[Path],
        log: Path,
    ) -> bool:
        """Whether a job must be forced. If it need not, no file's date will make it run."""
        self._folder.check_free([*outputs, log])
        texts = set(map(self._folder.receipt, outputs))
        if texts == {None} and not any(map(Path.exists, outputs)):
            return False  # it has never run, as Snakemake can see
        job = job_hash(self._folder, params, inputs)
        # A rule's Conda environment has libraries of its own, which Snakemake watches.
        receipts = map(Receipt.parse, texts)
        if not all(r and r.holds(job, check_libraries=not self._is_conda) for r in receipts):
            return True
        benchmark = log.with_suffix(".tsv")  # which Snakemake counts among the outputs
        read = [path for paths in inputs.values() for path in paths]
        self._dates.put_in_order(read, [*outputs, benchmark])
        return False

    def logged_errors(self, logs: Iterable[str]) -> list[str]:
        return [error for log in logs if (error := logged_error(Path(log), self._started))]

    def _wait_for_jobs(self) -> None:
        """A job that outlived a killed run could write its old result over this run's."""
        with (self._folder.state / "jobs.lock").open("a") as lock:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                print("Waiting for the jobs that a killed run left at work here.", file=sys.stderr)
                fcntl.flock(lock, fcntl.LOCK_EX)
            except OSError:
                pass  # a file system without locks


def as_argument(value: object) -> str:
    """A parameter as JSON. One too long for a command line goes through a file, as @PATH."""
    _build_schemas(value)
    text = to_json(value).decode()
    if len(text) <= _LONGEST_ARGUMENT:
        return text
    path = STATE / f"parameter-{hashlib.sha256(text.encode()).hexdigest()[:32]}.json"
    if not path.exists():
        write(path, text)
    return f"@{path}"


def _build_schemas(value: object) -> None:
    """A model's schema is built on first use, which in older Pydantic `to_json` is not."""
    if isinstance(value, Spec):
        value.model_rebuild()
    elif is_dataclass(value):
        _build_schemas(vars(value))
    elif isinstance(value, list | dict):
        for item in value.values() if isinstance(value, dict) else value:
            _build_schemas(item)


def groups_in_file(trace: MeasuredTrace) -> list[str]:
    """The values of `by`."""

    def find() -> list[str]:
        from corrq.study.sources import read_all

        return list(map(str, read_all(Path(trace.path), trace, Caller.CONFIGURATION)))

    if not Path(trace.path).is_file():
        return ["unknown"]  # a host's rule has yet to make it; see scripts/read_trace.py
    return _remembered("groups", trace, find, list[str])


def file_needs_observed(trace: MeasuredTrace) -> bool:
    """A log that a host's rule has yet to make is planned for one server."""

    def find() -> bool:
        from corrq.study.replay.default_servers import needs_observed
        from corrq.study.sources import read_one

        return needs_observed(read_one(Path(trace.path), trace).jobs)

    return Path(trace.path).is_file() and _remembered("servers", trace, find, bool)


def _remembered(name: str, trace: MeasuredTrace, find: Callable[[], T], kind: type[T]) -> T:
    """What every look at the workflow needs to know of a file is kept between looks."""
    key = f"{file_hash(Path(trace.path))} {trace.model_dump_json()} {source_hash()}"
    path = STATE / f"{name}-{hashlib.sha256(as_bytes(key)).hexdigest()[:32]}.json"
    if not path.exists():
        store(path, find(), kind)
    return load(path, kind)


def needs_link(path: Path) -> bool:
    """Snakemake takes a brace for a wildcard, and fails a job whose input is from the future."""
    return "{" in str(path) or (path.exists() and path.stat().st_mtime > time.time())


def link_to(path: Path) -> Path:
    name = re.sub(r"[{}]", "_", path.name)  # its ending tells the format
    link = (STATE / f"data-{hashlib.sha256(os.fsencode(path)).hexdigest()[:32]}" / name).absolute()
    link.parent.mkdir(parents=True, exist_ok=True)
    if not link.is_symlink():
        link.symlink_to(path)
    return link
