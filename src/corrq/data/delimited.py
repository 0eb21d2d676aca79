"""Read durations from text: CSV, TSV, whitespace columns or one bare column."""

import csv
import re
from collections.abc import Iterator
from itertools import chain, islice
from typing import IO

from corrq._support.errors import CorrqError
from corrq.data.cells import is_number
from corrq.data.comments import Comments, is_comment_line
from corrq.data.durations import Durations, check_size
from corrq.data.headers import comments_as_rows, with_mended_header
from corrq.data.layout import Layout, find_layout
from corrq.data.lines import LineReader, visible
from corrq.data.options import Options
from corrq.data.remarks import Remarks
from corrq.data.rows import SAMPLE_ROWS, SKIPPED_EMPTY, WHITESPACE, Row
from corrq.data.separator import find_separator
from corrq.data.table import read_table

_LONGEST_LINE = 1 << 20
_MOST_LINES_ABOVE = 100_000
_SEPARATOR_LINE = re.compile(r'"?sep=(?P<mark>[^\w"\n])"?[\s,;]*', re.IGNORECASE)
_MARKUP = re.compile(r'\s*(?:<[?!a-zA-Z][^>]*[ "]|<html|\{\s*("|$)|\[\s*(\{|$|[\d.]+,))')


def read_delimited(text: IO[str], options: Options) -> Durations:
    remarks = Remarks("line")
    end = _last_line(text) + 1
    try:
        comments, layout, start = _inspect(text, end, options, remarks)
        span = range(start, end)
        check_size(len(span), "lines of data")
        batches = _reader(text, comments, span, remarks)
        return read_table(
            layout,
            batches,
            options,
            remarks,
            spaced=comments.separator == WHITESPACE,
            usual_mark="," if comments.separator == ";" else None,
        )
    except csv.Error as error:
        raise CorrqError(f"A quoted cell cannot be read: {error}. Shorten or remove it.") from None


def _last_line(text: IO[str]) -> int:
    """Count up to the last line with text. That is quick, so an oversized file is refused early."""
    count = last = 0
    while block := text.read(_LONGEST_LINE):
        if len(block) == _LONGEST_LINE and "\n" not in block:
            raise CorrqError(f"Line {count + 1} is too long. Write one duration on each line.")
        count += block.count("\n")
        if filled := len(block.rstrip()):
            last = count + 1 - block.count("\n", filled)
        check_size(count - _MOST_LINES_ABOVE, "lines of data")
    return last


def _reader(text: IO[str], comments: Comments, span: range, remarks: Remarks) -> LineReader:
    text.seek(0)
    for _ in range(1, span.start):
        text.readline()
    return LineReader(text, comments, span, remarks)


def _inspect(
    text: IO[str], end: int, options: Options, remarks: Remarks
) -> tuple[Comments, Layout, int]:
    """Return how to read the lines, their layout, and the line at which the data start."""
    lines = dict(_first_lines(text))
    if not lines:
        raise CorrqError("The file is empty: found 0 values. Check that it was saved in full.")
    place, first = next(iter(lines.items()))
    if _MARKUP.match(first):
        raise CorrqError("This is JSON, HTML or XML, not a table. Save the durations as CSV.")
    if declared := _SEPARATOR_LINE.fullmatch(first):
        separator, place = declared["mark"], place + 1
    else:
        separator = find_separator(list(lines.values()), options, remarks)
    comments = Comments(lines, separator)
    reader = _reader(text, comments, range(place, end), Remarks("line"))
    rows, empty = _sample(reader)
    if len(rows) < 3 and any(sum(map(is_number, row.cells)) > 50 for row in rows):
        raise CorrqError("The values run along a line. Write one duration on each line.")
    if rows and separator in (WHITESPACE, "\t"):
        rows = with_mended_header(rows, lines, separator, remarks)
    commented = list(comments_as_rows(lines, rows, separator))
    layout = find_layout(rows, commented, options.column, spaced=separator == WHITESPACE)
    if not layout.data:
        raise CorrqError("Found 0 values, only a header or comments. Check that this is the file.")
    return comments, layout, _start(layout, empty, remarks)


def _start(layout: Layout, empty: list[int], remarks: Remarks) -> int:
    """Empty rows under the header are a margin, unless the data have such gaps too."""
    first, last = layout.data[0].place, layout.data[-1].place
    under = [place for place in empty if layout.header and layout.header.place < place < first]
    if under and any(first < place < last for place in empty):
        return under[0]
    for place in under:
        remarks.add(SKIPPED_EMPTY, place)
    return first


def _first_lines(text: IO[str]) -> Iterator[tuple[int, str]]:
    """Yield the first lines that are not blank, with their numbers."""
    text.seek(0)
    plain = 0
    for place, line in enumerate(map(visible, islice(text, _MOST_LINES_ABOVE)), 1):
        if line.strip():
            yield place, line
            plain += not is_comment_line(line, ";")
        if plain == SAMPLE_ROWS:
            return


def _sample(reader: LineReader) -> tuple[list[Row], list[int]]:
    """Return the first rows with cells, and the places of the empty rows among them."""
    rows, empty = [], []
    for place, cells in chain.from_iterable(batch.rows() for batch in reader):
        if cells:
            rows.append(Row(place, [cell.strip() for cell in cells]))
        else:
            empty.append(place)
        if len(rows) == SAMPLE_ROWS:
            break
    return rows, empty
