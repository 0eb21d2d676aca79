"""Turn the cells of one column into numbers.

Every value passes through `float`, which rounds correctly, so that all spellings of a number give
the same bits.
"""

import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress

import numpy as np

from corrq._support.errors import CorrqError
from corrq.data.cells import CLOCK, NUMBER, SHORT_CLOCK, implied_mark, is_number, why_unreadable
from corrq.data.figures import Floats
from corrq.data.options import SET_DECIMAL, Mark
from corrq.data.remarks import Remarks, quoted

CLOCK_CONVERTED = "Durations written as h:mm:ss were converted to seconds"

_PLAIN_CLOCKS = re.compile(r"(?: *\d{1,6}:[0-5]\d:[0-5]\d(?:\.\d{1,6})?\s*\0)++", re.ASCII)
_GROUP_MARKS = " '’\u00a0\u2009\u202f"
_TO_PYTHON = {
    ".": str.maketrans("−", "-", "," + _GROUP_MARKS),
    ",": str.maketrans("−,", "-.", "." + _GROUP_MARKS),
}


def prevailing_mark(cells: Iterable[str]) -> Mark | None:
    votes = Counter(mark for cell in cells if (mark := implied_mark(cell.strip())))
    return votes.most_common(1)[0][0] if votes else None


class Notation:
    """The decimal mark is `decimal`, or is settled by the first batch of cells that has one.

    Cells such as 1,234 do not settle it. For them, `nearby` is the mark of the other columns, and
    `usual` that of this kind of file.
    """

    def __init__(
        self,
        decimal: Mark | None,
        remarks: Remarks,
        *,
        nearby: Mark | None = None,
        usual: Mark | None = None,
    ) -> None:
        self._decimal = decimal
        self._nearby = nearby
        self._usual = usual
        self._remarks = remarks

    def parse(self, cells: Sequence[str], places: Sequence[int]) -> tuple[Floats, dict[int, str]]:
        """Return the values, with NaN for an unreadable cell, and the reasons by index."""
        text = "\0".join(cells)
        if _PLAIN_CLOCKS.fullmatch(text + "\0") and text.count("\0") < len(cells):
            self._remarks.add_all(CLOCK_CONVERTED, places)
            return _plain_clock_seconds(text), {}
        if self._decimal is None and ("." in text or "," in text):
            self._decimal = self._settle_mark([cell.strip() for cell in cells], places)
        # Most batches are plain numbers. `float` would take "1_0" too, and "1.234" in any notation.
        if "_" not in text and not (self._decimal == "," and "." in text):
            plain = text.replace(",", ".").split("\0") if self._decimal == "," else cells
            if len(plain) == len(cells):
                with suppress(ValueError):
                    return np.fromiter(map(float, plain), np.float64, len(plain)), {}
        values = np.array(list(map(self._parse_cell, map(str.strip, cells), places)), np.float64)
        unread = map(int, np.flatnonzero(np.isnan(values)))
        return values, {index: _fault(cells[index].strip()) for index in unread}

    def _parse_cell(self, cell: str, place: int) -> float:
        mark = self._decimal or "."
        if number := NUMBER[mark].fullmatch(cell):
            if number["grouped"]:
                self._remarks.add("Thousands separators were ignored", place)
            return float(cell.translate(_TO_PYTHON[mark]))
        if clock := CLOCK.fullmatch(cell):
            self._remarks.add(CLOCK_CONVERTED, place)
            return _seconds(clock)
        if SHORT_CLOCK.fullmatch(cell):
            # Never dropped: if only short durations lack the hours, that would bias the mean.
            raise CorrqError(
                f"At {self._remarks.unit} {place}, {quoted(cell)} is ambiguous: it may be minutes "
                "and seconds, or hours and minutes. Write it as h:mm:ss or as a plain number."
            )
        return math.nan

    def _settle_mark(self, cells: list[str], places: Sequence[int]) -> Mark | None:
        marked = (i for i, c in enumerate(cells) if ("." in c or "," in c) and is_number(c))
        first = next(marked, None)
        if first is None:
            return None
        mark = prevailing_mark(cells) or self._presume_mark(cells, cells[first], places[first])
        if mark == ",":
            self._remarks.add("Commas were read as decimal marks")
        return mark

    def _presume_mark(self, cells: list[str], example: str, place: int) -> Mark:
        """Decide where every marked number has the form 1,234 or 1.234."""
        mark: Mark = "," if "," in example else "."
        # Whole numbers such as 987 beside them are what thousands separators would produce.
        among_whole = sum(map(str.isdigit, cells)) > 2
        plausible = mark == self._usual or (mark == "." and not among_whole)
        if not (mark == self._nearby if self._nearby else plausible):
            raise CorrqError(
                f"At {self._remarks.unit} {place}, {quoted(example)} is ambiguous: {mark!r} may be "
                "the decimal mark or separate thousands. To say which mark is the decimal one, "
                f"{SET_DECIMAL} to ',' or '.'."
            )
        if among_whole:
            self._remarks.add(
                f"In values such as {quoted(example)}, {mark!r} was read as the decimal mark: "
                f"if it separates thousands, {SET_DECIMAL} to the other mark"
            )
        return mark


def _seconds(clock: re.Match[str]) -> float:
    sign, days, hours, minutes, seconds, fraction = clock.groups("0")
    whole = ((int(days) * 24 + int(hours)) * 60 + int(minutes)) * 60 + int(seconds)
    return float(f"{sign}{whole}.{fraction}")


def _plain_clock_seconds(text: str) -> Floats:
    """Count whole microseconds, which are exact below 2**53, so that only the division rounds."""
    parts = np.array(text.replace("\0", ":").split(":"), np.float64).reshape(-1, 3)
    return np.asarray(np.rint(parts * (3600e6, 60e6, 1e6)).sum(axis=1) / 1e6)


def _fault(cell: str) -> str:
    return f"{quoted(cell)} {why_unreadable(cell)}" if cell else "the value is missing"
