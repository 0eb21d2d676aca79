"""results/sweeps/NAME.csv and NAME.notes.csv."""

from collections.abc import Sequence
from pathlib import Path

from corrq._support.files import csv_text, replacing
from corrq.reporting.table_files import NOTE_COLUMNS, VALUE_COLUMNS, with_limits
from corrq.study.sweeps.solving import SolvedPoint


class SweepFiles:
    """Takes the points in any order, and writes them in the sweep's."""

    def __init__(self, keys: Sequence[str]) -> None:
        # The key `arrivals` would have the name of a column of results.csv.
        self._keys = [f"case.{key}" if key in VALUE_COLUMNS else key for key in keys]
        self._lines: dict[int, list[bytes]] = {}

    def add(self, solved: SolvedPoint) -> None:
        varied = dict(zip(self._keys, solved.point.values.values(), strict=True))
        rows = with_limits(solved.results)
        values = (varied | vars(row) for row in rows if row.value is not None)
        notes = (varied | vars(row) for row in rows if row.note)
        self._lines[solved.point.number] = [
            csv_text([*self._keys, *columns], records).partition("\n")[2].encode(errors="replace")
            for columns, records in ((VALUE_COLUMNS, values), (NOTE_COLUMNS, notes))
        ]

    def write(self, values: Path, notes: Path) -> None:
        for part, (path, columns) in enumerate(((values, VALUE_COLUMNS), (notes, NOTE_COLUMNS))):
            with replacing(path) as stream:
                stream.write(csv_text([*self._keys, *columns], []).encode())
                stream.writelines(self._lines[number][part] for number in sorted(self._lines))
