"""results/sweeps/NAME.csv and NAME.notes.csv."""

from collections.abc import Sequence
from pathlib import Path

from corrq._support.files import as_bytes, replacing
from corrq.reporting.table_files import VALUE_COLUMNS, values_and_notes, with_limits
from corrq.study.sweeps.solving import SolvedPoint


class SweepFiles:
    """Takes the points in any order, and writes them in the sweep's."""

    def __init__(self, keys: Sequence[str]) -> None:
        # The key `arrivals` would have the name of a column of results.csv.
        self._keys = [f"case.{key}" if key in VALUE_COLUMNS else key for key in keys]
        self._lines: dict[int, list[bytes]] = {}

    def add(self, solved: SolvedPoint) -> None:
        varied = dict(zip(self._keys, solved.point.values.values(), strict=True))
        texts = values_and_notes(with_limits(solved.results), varied)
        self._lines[solved.point.number] = [as_bytes(text.partition("\n")[2]) for text in texts]

    def write(self, values: Path, notes: Path) -> None:
        headers = values_and_notes([], dict.fromkeys(self._keys, ""))
        for part, path in enumerate((values, notes)):
            with replacing(path) as stream:
                stream.write(as_bytes(headers[part]))
                stream.writelines(self._lines[number][part] for number in sorted(self._lines))
