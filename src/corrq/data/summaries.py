"""Find the totals, means and other summaries among the values of a column.

Labels alone prove nothing: an operator may be called Max. Without a label, the agreement must be
too close for chance, as no option keeps a row that is taken for a summary.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from corrq.data.figures import Floats, Group
from corrq.data.labels import FIGURES, Labels

_LONGEST_FOOTER = 15
_LONGEST_GROUP = 100_000
_FEWEST_ABOVE = 50
_ROWS_TRIED = 40

Mask = NDArray[np.bool_]


class Summaries(NamedTuple):
    """By index: why a value is not a measurement, and a remark on one that might not be."""

    faults: dict[int, str]
    doubts: dict[int, str]


def find_summaries(values: Floats, labels: Labels) -> Summaries:
    found = Summaries({}, {})
    if len(values) > _FEWEST_ABOVE + _LONGEST_FOOTER:
        with np.errstate(all="ignore"):
            _add_labelled(found, values, labels)
            _add_subtotals(found, values)
            _add_footer(found, values)
            _add_ends(found, values)
    for index in found.faults:
        found.doubts.pop(index, None)
    return found


def without(values: Floats, faults: dict[int, str]) -> Floats:
    return np.delete(values, list(faults)) if faults else values


def _add_labelled(found: Summaries, values: Floats, labels: Labels) -> None:
    """Believe a word only if most of the rows that bear it hold the figure that it names."""
    plain = labels == 0
    for code, name in enumerate(FIGURES[1:], 1):
        rows = np.flatnonzero(labels == code)
        if not len(rows):
            continue
        whole = Group(values[plain])
        tried = zip(rows[:_ROWS_TRIED], _fits(name, rows, values, plain, whole), strict=False)
        telling = [size > 1 and _is_telling(row, values, labels, whole) for row, size in tried]
        if 2 * sum(telling) >= len(telling):
            for row, size in zip(rows, _fits(name, rows, values, plain, whole), strict=True):
                if size:
                    found.faults[int(row)] = f"the row is a {name} (if not, change its label)"
        plain[rows] = True
        plain[list(found.faults)] = False
        if len(rows) < len(values) / 5:  # A commoner label is plainly a category.
            remark = f"Rows whose label suggests a {name} hold none, and were read as measurements"
            found.doubts.update(dict.fromkeys(rows.tolist(), remark))


def _fits(
    name: str, rows: NDArray[np.intp], values: Floats, plain: Mask, whole: Group
) -> Iterator[int]:
    """Yield for each row the size of the group that it sums up: above, below or all. Else 0."""
    for turn, row in enumerate(rows):
        above = slice(rows[turn - 1] if turn else 0, row)
        below = slice(row, rows[turn + 1] if turn + 1 < len(rows) else None)
        groups = [Group(values[part][plain[part]]) for part in (above, below)]
        # One or two rows may match a handful of values by chance.
        groups = [group for group in (*groups, whole) if len(rows) > 2 or len(group.values) >= 10]
        value = values[row]
        yield next(
            (
                len(group.values)
                for group in groups
                if group.has(name, value) or (name == "total" and _is_stale(value, group, whole))
            ),
            0,
        )


def _is_stale(total: float, group: Group, whole: Group) -> bool:
    """Recognise by its size a total of rows that have since been edited, filtered or dropped."""
    return (
        len(group.values) >= 10
        and total > group.figure("total")[0] / 4
        and total > whole.figure("maximum")[0]
    )


def _is_telling(row: int, values: Floats, labels: Labels, whole: Group) -> bool:
    """A measurement often ties with the maximum, say, so a usual value needs a telling place."""
    if row == len(values) - 1 or FIGURES[labels[row]] == "total":
        return bool(values[row] > 0 or FIGURES[labels[row]] != "total")
    beside = set(labels[max(row - 1, 0) : row + 2].tolist()) - {0}
    return len(beside) > 1 or values[row] not in whole.values


def _add_subtotals(found: Summaries, values: Floats) -> None:
    """Find totals that each close a group, whatever their label."""
    rows = list(_closing_totals(values, found.faults))
    distinct = len(set(values[rows].tolist()))  # A periodic series repeats its coincidence.
    if distinct > 2 or (distinct == len(rows) == 2 and rows[-1] > _FEWEST_ABOVE):
        found.faults.update(dict.fromkeys(rows, "the value is the total of the rows above it"))
    elif rows and rows[0] > _FEWEST_ABOVE:
        remark = "A value equals the total of those above it, and was read as a measurement"
        found.doubts[rows[0]] = remark


def _closing_totals(values: Floats, known: dict[int, str]) -> Iterator[int]:
    limit = 1.01 * values.max() + 1
    group: list[float] = []
    total = largest = 0.0
    for index, value in enumerate(map(float, values)):
        if index in known:
            continue
        if value > 3 * largest > 0 and Group(np.array(group)).has("total", value):
            yield index
            group, total, largest = [], 0.0, 0.0
            continue
        group.append(value)
        total, largest = total + value, max(largest, value)
        if total > limit or len(group) > _LONGEST_GROUP:
            return


def _add_footer(found: Summaries, values: Floats) -> None:
    """Find the block of figures under the last measurement."""
    rest = without(values, found.faults)
    first_known = min(found.faults, default=None)
    for start in range(len(values) - _LONGEST_FOOTER, len(values)):
        footer = range(start, len(values))
        size = len(rest) - sum(index not in found.faults for index in footer)
        if size < _FEWEST_ABOVE:
            continue
        body, rows = Group(rest[:size]), values[start:].tolist()
        # A weaker figure opens the block if the total or the mean below leaves it out.
        opens = (
            start == first_known
            or _has_plain_figure(body, rows[:1])
            or (
                _has_plain_figure(body, rows[1:])
                and not _has_plain_figure(Group(rest[: size + 1]), rows[1:])
            )
        )
        if opens and (name := body.name_of(rows[0])):
            found.faults.setdefault(start, f"the value is the {name} of all those above it")
            for index in footer:
                found.faults.setdefault(index, "the row stands in the summary under the data")
            return


def _has_plain_figure(body: Group, rows: Sequence[float]) -> bool:
    return any(body.is_plainly_total(value) or body.is_plainly_mean(value) for value in rows)


def _add_ends(found: Summaries, values: Floats) -> None:
    """Find a total above the data, and remark on a last value that may be the mean."""
    rest = without(values, found.faults)
    if len(rest) < _FEWEST_ABOVE:
        return
    if 0 not in found.faults and Group(rest[1:]).is_plainly_total(rest[0]):
        found.faults[0] = "the value is the total of all those below it"
    if Group(rest[:-1]).is_plainly_mean(rest[-1], chance=1e-3):
        last = next(index for index in reversed(range(len(values))) if index not in found.faults)
        found.doubts[last] = "The last value equals the mean, and was read as a measurement"
