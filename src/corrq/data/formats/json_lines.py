"""Make a table of JSON Lines. A nested value is named by its path, as in `data.value`."""

import json
from collections.abc import Iterator, Sequence
from typing import IO

from corrq.data.context import quoted
from corrq.data.formats.lines import blocks, first_lines
from corrq.data.table import InputTable, RowBatch, TextRow
from corrq.data.values.cells import is_numeric

# Numbers stay text, so that nanosecond stamps keep their digits.
_DECODER = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str)


def is_json_lines(text: IO[str]) -> bool:
    text.seek(0)
    return bool(_record(text.read(1 << 16).lstrip().partition("\n")[0]))


class JsonTable(InputTable):
    def __init__(self, text: IO[str]) -> None:
        self._text = text
        records = [record for record in map(_record, first_lines(text).values()) if record]
        names = list({name: None for record in records for name in record})
        sample = [[record.get(name, "").strip() for record in records] for name in names]
        numeric = [index for index, cells in enumerate(sample) if is_numeric(cells)]
        super().__init__(names, sample, numeric, "records")

    def batches(self, indices: Sequence[int]) -> Iterator[RowBatch]:
        for block in blocks(self._text):
            rows, faults = [], {}
            for place, line in zip(block.places.tolist(), block.lines().to_pylist(), strict=True):
                if (record := _record(line)) is not None:
                    rows.append(TextRow(place, [record.get(name, "") for name in self.names]))
                elif line.strip():
                    faults[place] = f"{quoted(line)} is not a JSON object"
            yield RowBatch.of(rows, indices, faults)


def _record(line: str) -> dict[str, str] | None:
    try:
        value = _DECODER.decode(line)
        return dict(_flattened(value, "")) if isinstance(value, dict) else None
    except (ValueError, RecursionError):
        return None


def _flattened(record: dict[str, object], path: str) -> Iterator[tuple[str, str]]:
    for key, value in record.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{path}{key}.")
        elif isinstance(value, str):
            yield path + key, value if value.isascii() else value.encode(errors="replace").decode()
        else:
            yield path + key, "" if value is None else json.dumps(value)
