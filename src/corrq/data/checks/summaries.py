"""Find the totals and means that people add to a text or a sheet.

A label alone proves nothing, as an operator may be called Max. The value must agree too.
"""

import re
from collections.abc import Callable
from decimal import Decimal
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from corrq.data.context import Context
from corrq.data.log import RawLog
from corrq.data.table import Array, RowBatch, content, each_distinct

_FIGURES: dict[str, tuple[str, Callable[[Array], Any]]] = {
    "total": ("(?:sub)?totals?|sum|(?:gesamt)?(?:summe|ergebnis)|gesamt", np.sum),
    "mean": ("mean|average|avg", np.mean),
    "median": ("median", np.median),
    "minimum": ("min|minimum", np.min),
    "maximum": ("max|maximum", np.max),
    "count": ("count", len),
    "standard deviation": ("std|stdd?ev", lambda values: np.std(values, ddof=1)),
}
_WORDS = "|".join(f"({words})" for words, _ in _FIGURES.values())
_LABEL = re.compile(rf"\b(?:{_WORDS})\b", re.IGNORECASE)
_LONGEST_FOOTER = 15
_FEWEST_ABOVE = 50
_IN_FOOTER = "the row stands in the summary under the data"


def labels(batch: RowBatch, index: int) -> Array:
    """For each row, number the figure that a label beside column `index` names, or give 0."""
    codes = np.zeros(len(batch.places), np.int8)
    for cells in filter(None, map(batch.columns.get, range(min(index, 3)) or [1])):
        text = content(cells)
        has_letters = np.frombuffer(text, np.uint8).max(initial=0) >= ord("A")
        if has_letters and pc.match_substring_regex(pa.scalar(text), f"(?i){_WORDS}").as_py():
            codes = np.maximum(codes, each_distinct(cells, _code, np.int8))
    return codes


def _code(label: str) -> int:
    word = _LABEL.search(label)
    return (word and word.lastindex) or 0


def reject_summaries(log: RawLog, context: Context) -> RawLog:
    codes, places = log.arrays.pop("label"), log.arrays["place"]
    found = _find(log.arrays["column"], codes)
    if codes[-1] and len(log) - 1 not in found and np.count_nonzero(codes) < 10:
        remark = "The last row is labelled like a summary, but was read as a measurement"
        context.remark(remark, places[-1:])
    for index in sorted(found):
        context.reject([places[index]], found[index], "Delete")
    return log.take(np.delete(np.arange(len(log)), list(found))) if found else log


def _find(values: Array, codes: Array) -> dict[int, str]:
    """Say, by index, why each value is not a measurement."""
    found: dict[int, str] = {}
    if len(values) < _FEWEST_ABOVE + _LONGEST_FOOTER:
        return found
    with np.errstate(all="ignore"):
        for code, name in enumerate(_FIGURES, 1) if codes.any() else ():
            rows = _labelled(name, np.flatnonzero(codes == code), values, codes)
            found |= dict.fromkeys(rows, f"the row is a {name} (if not, change its label)")
        kept = np.delete(np.arange(len(values)), list(found)) if found else range(len(values))
        unlabelled = _unlabelled(values[kept] if found else values)
    found |= {int(kept[row]): fault for row, fault in unlabelled.items()}
    if found and min(found) >= len(values) - _LONGEST_FOOTER:
        for row in range(min(found), len(values)):
            found.setdefault(row, _IN_FOOTER)
    return found


def _unlabelled(values: Array) -> dict[int, str]:
    """Find a total or an exact mean among the last rows, or a total in the first."""
    size = len(values) - _LONGEST_FOOTER
    if size < _FEWEST_ABOVE:
        return {}
    body, footer = values[:size], values[size:].tolist()
    totals, largest = body.sum() + np.cumsum([0, *footer]), body[1:].max()
    if body[0] > 5 * max(largest, *footer) and _agrees(body[0], totals[-1] - body[0], 1e-4):
        return {0: "the value is the total of all those below it"}
    for row, value in enumerate(footer):
        for start in range(row, -1, -1):  # Other figures may stand between the data and the total.
            stands_out = value > 5 * max([largest, *footer[:start]]) > 0
            is_total = stands_out and _agrees(value, totals[start], 1e-4)
            is_mean = abs(value * (size + start) - totals[start]) < 1e-9 * totals[start]
            has_many_digits = float(f"{value:.6g}") != value
            if is_total or (is_mean and has_many_digits and value not in body):
                fault = f"the value is the {'total' if is_total else 'mean'} of those above it"
                found = dict.fromkeys(range(size + start, len(values)), _IN_FOOTER)
                return found | {size + row: fault}
    return {}


def _labelled(name: str, rows: Array, values: Array, codes: Array) -> list[int]:
    """Believe a word only if most rows with it hold the figure, of their group or of all."""
    plain = codes == 0
    if not 0 < len(rows) < len(values) / 3 or plain.sum() < _FEWEST_ABOVE:
        return []
    formula, whole = _FIGURES[name][1], values[plain]
    overall, largest = formula(whole), whole.max()
    slack = 1e-4 if name in ("total", "mean") else 0  # Sheets add values up before rounding them.
    holding, is_new = [], ~np.isin(values[rows], whole)
    for turn, (before, row) in enumerate(zip([0, *rows], rows, strict=False)):
        group, value = values[before:row][plain[before:row]], values[row]
        # A measurement often ties with the maximum, say, so a usual value needs a telling place.
        is_placed = row == len(values) - 1 or len({0, *codes[max(row - 1, 0) : row + 2]}) > 2
        is_telling = is_placed or is_new[turn] or (name == "total" and len(rows) > 2 and value > 0)
        is_stale = name == "total" and len(group) >= 10 and value > max(largest, group.sum() / 4)
        of_group = len(group) >= (2 if len(rows) > 2 else 10) and _agrees(
            value, formula(group), slack
        )
        of_all = row == rows[-1] and _agrees(value, overall, slack)
        if is_telling and (is_stale or of_group or of_all):
            holding.append(int(row))
        if turn >= 40 and 2 * len(holding) < turn:
            break
    return holding if 3 * len(holding) >= 2 * len(rows) else []


def _agrees(value: float, figure: float, slack: float) -> bool:
    """Is the value this figure, to its printed digits?"""
    digit = 10.0 ** min(int(Decimal(f"{value:.12g}").as_tuple().exponent), 0)
    return bool(abs(value - figure) <= 0.501 * digit + (slack + 1e-11) * value)
