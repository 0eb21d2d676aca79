"""Read durations from text: CSV, TSV, whitespace columns or one bare column."""

import csv
import re
from collections.abc import Iterator
from itertools import islice
from typing import IO

from corrq.errors import CorrqError
from corrq.measured.cells import TIMESTAMP, is_name, is_number
from corrq.measured.durations import Durations, check_size
from corrq.measured.layout import Layout, find_layout
from corrq.measured.lines import WHITESPACE, LineReader, is_comment_line, split, visible
from corrq.measured.options import Options
from corrq.measured.remarks import Remarks
from corrq.measured.rows import COMMENT_MARKS, SAMPLE_ROWS, Row, is_comment, usual_width
from corrq.measured.separator import find_separator
from corrq.measured.table import read_table

_LONGEST_LINE = 1 << 20
_MOST_LINES_ABOVE = 100_000
_SEPARATOR_LINE = re.compile(r'"?sep=(?P<mark>[^\w"\n])"?[\s,;]*', re.IGNORECASE)
_MARKUP = re.compile(r'\s*(?:<[?!a-zA-Z][^>]*[ "]|<html|\{\s*("|$)|\[\s*(\{|$|[\d.]+,))')


def read_delimited(text: IO[str], options: Options) -> Durations:
    remarks = Remarks("line")
    end = _last_line(text) + 1
    try:
        separator, layout = _inspect(text, end, options, remarks)
        span = range(layout.data[0].place, end)
        check_size(len(span), "lines of data")
        batches = _reader(text, separator, span, remarks)
        return read_table(
            layout,
            batches,
            options,
            remarks,
            spaced=separator == WHITESPACE,
            usual_mark="," if separator == ";" else None,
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


def _reader(text: IO[str], separator: str, span: range, remarks: Remarks) -> LineReader:
    text.seek(0)
    for _ in range(1, span.start):
        text.readline()
    return LineReader(text, separator, span, remarks)


def _inspect(text: IO[str], end: int, options: Options, remarks: Remarks) -> tuple[str, Layout]:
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
    reader = _reader(text, separator, range(place, end), Remarks("line"))
    rows = list(islice(_rows(reader), SAMPLE_ROWS))
    if len(rows) < 3 and any(sum(map(is_number, row.cells)) > 50 for row in rows):
        raise CorrqError("The values run along a line. Write one duration on each line.")
    if rows and separator in (WHITESPACE, "\t"):
        rows = _with_mended_header(rows, lines, separator, remarks)
    comments = list(_comments_as_rows(lines, separator))
    layout = find_layout(rows, comments, options.column, spaced=separator == WHITESPACE)
    if not layout.data:
        raise CorrqError("Found 0 values, only a header or comments. Check that this is the file.")
    return separator, layout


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


def _rows(reader: LineReader) -> Iterator[Row]:
    for batch in reader:
        for place, cells in batch.rows():
            yield Row(place, [cell.strip() for cell in cells])


def _comments_as_rows(lines: dict[int, str], separator: str) -> Iterator[Row]:
    """Yield the ways to read each comment as a header, the likeliest last."""
    for place, line in lines.items():
        if is_comment(line):
            bare = line.lstrip().lstrip(COMMENT_MARKS)
            readings = [split(bare, mark) for mark in (WHITESPACE, ",", separator)]
            if line.startswith(separator):  # In ";time", the first column may just lack a name.
                readings.append(split(line, separator))
            for cells in readings:
                yield Row(place, [cell.strip() for cell in cells])


def _with_mended_header(
    rows: list[Row], lines: dict[int, str], separator: str, remarks: Remarks
) -> list[Row]:
    """Mend a header to which white space gives the wrong number of names."""
    width = usual_width(row.cells for row in rows)
    first = next((i for i, row in enumerate(rows) if any(map(is_number, row.cells))), 0)
    place, cells = rows[first - 1]
    if not first or len(cells) == width or not all(map(is_name, cells)):
        return rows
    aligned = re.split(r"\s{2,}|\t", lines.get(place, "").strip())
    numbered = [row.cells[0] for row in rows[first : first + 3]] in (list("012"), list("123"))
    values = rows[first].cells
    times = [i for i in range(1, len(values)) if _is_date_and_time(values[i - 1], values[i])]
    if len(aligned) == width:  # The names contain spaces.
        cells = aligned
    elif len(cells) + len(times) == width:  # A date and its time of day share one name.
        names = iter(cells)
        cells = ["" if index in times else next(names, "") for index in range(width)]
    elif len(cells) == width - 1 and numbered:  # R and pandas give row numbers no name.
        cells = ["", *cells]
        remarks.add(
            "The header is one name short, and was applied from the second column on", place
        )
    return [*rows[: first - 1], Row(place, cells), *rows[first:]]


def _is_date_and_time(date: str, time: str) -> bool:
    return ":" in time and bool(TIMESTAMP.fullmatch(f"{date} {time}"))
