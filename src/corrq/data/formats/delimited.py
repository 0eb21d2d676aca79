"""Make a table of text: CSV and its kin, aligned columns, server logs or one bare column."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import IO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from corrq._support.errors import CorrqError
from corrq.data.context import Context
from corrq.data.formats.dialect import ONE_COLUMN, WHITESPACE, find_separator, ruled_spans, split
from corrq.data.formats.lines import (
    BLANK,
    EMPTY,
    REPEATED,
    LineSkipper,
    TextBlock,
    blocks,
    first_lines,
    suspects,
)
from corrq.data.formats.outline import Outline, text_outline
from corrq.data.table import EMPTY_ROW, Cells, InputTable, RowBatch, TextRow, content
from corrq.data.values.cells import KEYED, is_numeric

_SEPARATOR_LINE = re.compile(r'"?sep=(?P<mark>(?![\w"])[\t -~])"?[\s,;]*', re.IGNORECASE)
_MARKUP = re.compile(r'\s*(?:<[?!a-zA-Z][^>]*[ "]|<html|\{\s*("|$)|\[\s*(\{|$|[\d.]+,))')
_BYTES_PER_THREAD = 1 << 20


class TextTable(InputTable):
    """Learn the form of a text from its first lines, and then split it a block at a time."""

    def __init__(self, text: IO[str], context: Context) -> None:
        top = first_lines(text)
        if not top:
            raise CorrqError("The file is empty: found 0 values. Check that it was saved in full.")
        place, first = next(iter(top.items()))
        if _MARKUP.match(first):
            raise CorrqError("This is JSON, HTML or XML. Save the table as CSV or JSON Lines.")
        declared = _SEPARATOR_LINE.fullmatch(first)
        stated = context.reading.separator or (declared and declared["mark"])
        self._separator = separator = stated or find_separator(list(top.values()), context)
        self._text = text
        if declared or any('"' in line for line in top.values()):
            top = first_lines(text, place + bool(declared), separator)
        self._skipper = LineSkipper(list(top.values()), separator)
        self._spans = ruled_spans(list(top.values())) if separator == WHITESPACE else []
        spaced = separator == WHITESPACE and not self._spans
        self._outline = outline = text_outline(top, self._skipper, self._split, spaced, context)
        self._header = top[outline.header.place] if outline.header else ""
        self._keys = {} if outline.header else _keys(outline)
        outline.data = list(map(self._by_key, outline.data))
        names = [self._keys.get(index, name) for index, name in enumerate(outline.names)]
        sample = outline.sample()
        numeric = outline.numeric or [index for index in self._keys if is_numeric(sample[index])]
        super().__init__(names, sample, numeric, usual_mark="," if separator == ";" else None)

    def batches(self, indices: Sequence[int]) -> Iterator[RowBatch]:
        empty: list[int] = []  # Rows of bare separators are missing values if data follow.
        for block in blocks(self._text, self._outline.data[0].place, self._separator):
            batch = self._clean_batch(block, indices) or self._careful_batch(block, indices)
            empty += batch.skipped.pop(EMPTY, [])
            last, headers = batch.places[-1:].sum(), batch.skipped.get(REPEATED, ())
            for place in empty:
                if place < last and not any(abs(place - header) < 4 for header in headers):
                    batch.faults[place] = EMPTY_ROW
            empty = [place for place in empty if place > last]
            yield batch

    def _clean_batch(self, block: TextBlock, indices: Sequence[int]) -> RowBatch | None:
        """If every line has its number, only a comment could still be hiding among them."""
        marks = {b"#", b"%", b";"} - {self._separator.encode()}
        if not self.plain or self._spans or any(mark in block.data for mark in marks):
            return None
        columns = self._split_at_once(block.data, len(block.places), indices, self.plain)
        return RowBatch(block.places, columns) if columns else None

    def _careful_batch(self, block: TextBlock, indices: Sequence[int]) -> RowBatch:
        places, lines = block.places, block.lines()
        odd = suspects(lines)
        reasons = dict(
            zip(odd, map(self._skipper.reason, lines.take(odd).to_pylist()), strict=True)
        )
        repeats = pc.indices_nonzero(pc.equal(lines, self._header)).to_pylist()
        skipped, kept = defaultdict(list), np.ones(len(lines), bool)
        for index, reason in (reasons | dict.fromkeys(repeats, REPEATED)).items():
            if reason:
                skipped[reason].append(int(places[index]))
                kept[index] = False
        if skipped:
            places, lines = places[kept], lines.filter(kept)
            last = places[-1:].sum()  # Blank lines below the last row are not worth a remark.
            skipped[BLANK] = [place for place in skipped[BLANK] if place < last]
        if self._spans:
            columns = {i: pc.utf8_slice_codeunits(lines, *self._spans[i]) for i in indices}
        else:
            columns = self._split_at_once(content(lines), len(lines), indices, {})
        if columns:
            return RowBatch(places, columns, {}, skipped)
        rows = map(TextRow, places.tolist(), map(self._split, lines.to_pylist()))
        return self._outline.batch(map(self._by_key, rows), indices, skipped)

    def _split_at_once(
        self, data: bytes, count: int, indices: Sequence[int], types: dict[int, pa.DataType]
    ) -> dict[int, Cells]:
        """Have Arrow split `count` rows. Return no columns if the rows are not all alike."""
        separator, has_quotes = self._separator, b'"' in data
        if separator in (WHITESPACE, ONE_COLUMN) and b" # " in data:
            return {}
        if separator == WHITESPACE:
            data = re.sub(rb"  +", b" ", data.replace(b"\t", b" ").replace(b'\\"', b"'"))
            data = data.replace(b"\n ", b"\n").replace(b" \n", b"\n").lstrip(b" ")
        elif has_quotes and separator.encode() + b' "' in data:
            return {}
        names = list(map(str, range(len(self.names))))
        wanted = {names[index]: types.get(index, pa.string()) for index in indices}
        threads = {"use_threads": len(data) > _BYTES_PER_THREAD, "block_size": _BYTES_PER_THREAD}
        try:
            table = csv.read_csv(
                pa.py_buffer(data),
                csv.ReadOptions(column_names=names, **threads),
                csv.ParseOptions(delimiter=separator, newlines_in_values=has_quotes),
                csv.ConvertOptions(column_types=wanted, include_columns=[*wanted], null_values=[]),
            )
        except pa.ArrowInvalid:
            return {}
        columns = {index: table[names[index]].combine_chunks() for index in indices}
        for index in self._keys.keys() & columns.keys():
            prefix = f"{self._keys[index]}="
            if index in types or not pc.all(pc.starts_with(columns[index], prefix)).as_py():
                return {}
            columns[index] = pc.utf8_trim(pc.utf8_slice_codeunits(columns[index], len(prefix)), '"')
        return columns if len(table) == count else {}

    def _split(self, line: str) -> list[str]:
        return [line[a:b].strip() for a, b in self._spans] or split(line, self._separator)

    def _by_key(self, row: TextRow) -> TextRow:
        """Put each key=value cell in the column of its key, wherever it stands in the row."""
        if not self._keys:
            return row
        pairs = {pair[1]: pair[2] for pair in map(KEYED.fullmatch, row.cells) if pair}
        cells = dict(enumerate(row.cells)) | {i: pairs.get(k, "") for i, k in self._keys.items()}
        return TextRow(
            row.place, [cells.get(index, "") for index in range(len(self._outline.names))]
        )


def _keys(outline: Outline) -> dict[int, str]:
    """Give each common key of cells like key=value a column: its usual one, if that is free."""
    pairs = (enumerate(map(KEYED.fullmatch, row.cells)) for row in outline.data)
    found = [(index, pair[1]) for row in pairs for index, pair in row if pair]
    counts, keys = Counter(key for _, key in found), dict[int, str]()
    for (index, key), _ in Counter(found).most_common():
        if counts[key] > len(outline.data) / 10 and key not in keys.values():
            if index in keys or index >= len(outline.names):
                index = len(outline.names)
                outline.names.append("")
            keys[index] = key
    return keys
