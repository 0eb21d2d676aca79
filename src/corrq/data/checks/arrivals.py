"""Keep arrival times and the gaps between them from passing for each other."""

import re

import numpy as np

from corrq._support.errors import CorrqError
from corrq.data.context import Context, quoted
from corrq.data.log import RawLog

_GAP = re.compile(r"inter.?arriv|between|since.?(last|prev)|(?<![a-z])(gaps?|iat|delta)(?![a-z])")
_ROWS_TRIED = 20_000
_LONGEST_CLOCKED_GAP = 2 * 3600  # Clocks that often show more are times of day.


def arrivals_from_gaps(log: RawLog, rows: int, context: Context) -> None:
    """`gap` holds the sums of the gaps, over all `rows` of the file in its own order."""
    times, name = log.arrays, quoted(log.fields["gap"].label)
    times["arrival"] = times.pop("gap")
    for role in ("start", "end"):
        if role in times and (times[role].dtype.kind == "M" or role in log.clocks):
            raise CorrqError(
                f"The gaps in {name} do not say when the first job arrived by the clock of "
                f"{quoted(log.fields[role].label)}. In place of that stamp, "
                f"{context.remedy(column=None)}, and {context.remedy(wait=None)} if it is known."
            )
    gaps = np.diff(times["arrival"], prepend=0)
    if len(gaps) >= 50 and np.count_nonzero(np.diff(gaps) > 0) > 0.8 * len(gaps):
        context.warnings.append(
            f"The gaps in {name} keep growing. If they are times of arrival, "
            f"{context.remedy(arrival=log.option_value('gap'))} instead."
        )
    if "order_by" in times and (times["order_by"][1:] < times["order_by"][:-1]).any():
        if len(log) < rows:
            raise CorrqError(
                f"The gaps in {name} cannot be added up where rows are both left out and sorted. "
                "Sort the file by arrival first."
            )
        order = np.argsort(times["order_by"], kind="stable")
        times["arrival"][order] = np.cumsum(gaps[order])


def refuse_gaps_as_arrivals(log: RawLog, context: Context) -> None:
    role = "arrival" if "arrival" in log.fields else "start"
    if role not in log.fields or "gap" in log.fields or log.arrays[role].dtype.kind == "M":
        return
    if context.reading.time_format != "number" and _look_like_gaps(log, role):
        raise CorrqError(
            f"The values of {quoted(log.fields[role].label)} do not rise through the file, so "
            "they look like the times between arrivals, not the times of arrival. If they are, "
            f"{context.remedy(gap=log.option_value(role))} instead. If they are times of "
            f"arrival, {context.remedy(time_format='number')}."
        )


def _look_like_gaps(log: RawLog, role: str) -> bool:
    """Numbers in no order are arrival times only if, sorted, they would make a plausible log."""
    top = {name: times[:_ROWS_TRIED] for name, times in log.arrays.items()}
    values = top.pop(role)
    count = len(values)
    orders = [np.arange(count), *(top[x] for x in ("start", "end", "order_by") if x in top)]
    with np.errstate(all="ignore"):
        if count < 20 or any(np.corrcoef(values, x.astype(float))[0, 1] ** 2 > 0.6 for x in orders):
            return False
    if _GAP.search(log.fields[role].label.lower()):
        return True
    low, median, high, near_top = np.quantile(values, [0.25, 0.5, 0.75, 0.95])
    is_time_of_day = role in log.clocks and near_top > _LONGEST_CLOCKED_GAP
    if is_time_of_day or np.count_nonzero(np.diff(values) < 0) < count / 5:
        return False
    # Times of arrival spread over their range, and gaps gather near their least or their mean.
    is_peaked = high - low < 0.3 * np.ptp(values) and values.min() < high / 2
    if count >= 100 and (is_peaked or median < 0.3 * near_top):
        return True
    return "column" in top and top["column"].sum() > max(10, np.sqrt(count)) * values.max()
