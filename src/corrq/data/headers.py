"""Read the lines above the data of a text as a header, where a plain split would not serve."""

from collections import Counter
from collections.abc import Iterator

from corrq.data.aligned import GAP, column_names
from corrq.data.cells import is_name, is_quantity
from corrq.data.lines import split
from corrq.data.remarks import Remarks
from corrq.data.rows import COMMENT_MARKS, WHITESPACE, Row, is_comment

_ROWS_COMPARED = 50


def comments_as_rows(lines: dict[int, str], rows: list[Row], separator: str) -> Iterator[Row]:
    """Yield the ways to read each comment as a header, the likeliest last."""
    data = _typical(rows)
    for place, line in lines.items():
        if not is_comment(line) or (data and place > data[0].place):
            continue
        bare = line.lstrip().lstrip(COMMENT_MARKS)
        readings = [split(bare, mark) for mark in (WHITESPACE, ",", separator)]
        if separator == WHITESPACE and data and '"' not in bare:
            readings = [readings[1], _aligned(bare.rjust(len(line)), data, lines) or []]
        if line.startswith(separator):  # In ";time", the first column may just lack a name.
            readings.append(split(line, separator))
        for cells in readings:
            yield Row(place, [cell.strip() for cell in cells])


def with_mended_header(
    rows: list[Row], lines: dict[int, str], separator: str, remarks: Remarks
) -> list[Row]:
    """Mend a header whose words are not one for each column. A doubtful one becomes a title."""
    data = _typical(rows)
    above = rows[: rows.index(data[0])] if data else []
    header = next((row for row in reversed(above) if all(map(is_name, row.cells))), None)
    if header is None or header.place not in lines:
        return rows
    cells, line, width = header.cells, lines[header.place], len(data[0].cells)
    spaced = separator == WHITESPACE and '"' not in line
    numbered = [row.cells[0] for row in data[:3]] in (list("012"), list("123"))
    if spaced and (names := _aligned(line, data, lines)):
        cells = names
    elif len(cells) == width:
        cells = [line.strip()] if spaced else cells
    elif len(names := GAP.split(line.strip())) == width:
        cells = names
    elif len(cells) == width - 1 and numbered:  # R and pandas give row numbers no name.
        cells = ["", *cells]
        remarks.add(
            "The header is one name short, and was applied from the second column on", header.place
        )
    return [Row(row.place, cells) if row is header else row for row in rows]


def _typical(rows: list[Row]) -> list[Row]:
    """Return the first rows that have their values in the usual columns."""
    shapes = [tuple(map(is_quantity, row.cells)) for row in rows]
    usual = [shape for shape, _ in Counter(filter(any, shapes)).most_common(1)]
    return [row for row, shape in zip(rows, shapes, strict=True) if shape in usual][:_ROWS_COMPARED]


def _aligned(header: str, data: list[Row], lines: dict[int, str]) -> list[str] | None:
    texts = [lines.get(row.place, "") for row in data]
    if any(text.split() != row.cells for text, row in zip(texts, data, strict=True)):
        # Quotes or notes hide the alignment.
        texts = [" ".join("".join(cell.split()) or "-" for cell in data[0].cells)]
    return column_names(header, texts)
