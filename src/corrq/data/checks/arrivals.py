"""Keep arrival times and the gaps between them from passing for each other."""

import re

import numpy as np

from corrq._support.errors import CorrqError
from corrq.data.context import Context, quoted
from corrq.data.log import RawLog

_GAP = re.compile(r"inter.?arriv|between|since.?(last|prev)|(?<![a-z])(gaps?|iat|delta)(?![a-z])")
_ROWS_TRIED = 20_000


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
    if "order_by" in times and (times["order_by"][1:] < times["order_by"][:-1]).any():
        if len(log) < rows:
            raise CorrqError(
                f"The gaps in {name} cannot be added up where rows are both left out and sorted. "
                "Sort the file by arrival first."
            )
        order = np.argsort(times["order_by"], kind="stable")
        gaps = np.diff(times["arrival"], prepend=0)
        times["arrival"][order] = np.cumsum(gaps[order])


def refuse_gaps_as_arrivals(log: RawLog, context: Context) -> None:
    """Numbers in no order are arrival times only if, sorted, they would make a plausible log."""
    if log.arrays["arrival"].dtype.kind == "M" or context.reading.time_format == "number":
        return
    top = {role: times[:_ROWS_TRIED] for role, times in log.arrays.items()}
    values, count = top["arrival"], len(top["arrival"])
    is_named = _GAP.search(log.fields["arrival"].label.lower())
    if count < 20 or (not is_named and np.count_nonzero(np.diff(values) < 0) < count / 5):
        return
    with np.errstate(all="ignore"):
        for other in (
            np.arange(count),
            *(top[x] for x in ("start", "end", "order_by") if x in top),
        ):
            if abs(np.corrcoef(values, other.astype(float))[0, 1]) > 0.8:
                return
    is_skewed = np.quantile(values, 0.5) < 0.4 * np.quantile(values, 0.95)
    in_service = top["column"].sum() / values.max() if "column" in top and values.max() else 0
    if is_named or (is_skewed and count >= 100) or in_service > max(10, np.sqrt(count)):
        raise CorrqError(
            f"The values of {quoted(log.fields['arrival'].label)} do not rise through the file, so "
            "they look like the times between arrivals, not the times of arrival. If they are, "
            f"{context.remedy(gap=log.option_value('arrival'))} instead. If they are times of "
            f"arrival, {context.remedy(time_format='number')}."
        )
