"""Read the date of a stamp, and find out in which order a log writes day, month and year."""

import datetime as dt
import re
from collections.abc import Iterable
from contextlib import suppress

import pyarrow.compute as pc

from corrq._support.errors import CorrqError
from corrq.data.context import Context, quoted
from corrq.data.table import Cells, as_text

YEARS = range(1900, 2190)  # Differences within these fit 64 bits of nanoseconds.
#: The start of a stamp whose date does not show its order.
OPEN_DATE = r"^\[?(?:[A-Za-z]+,? )?(?P<date>\d\d?[-/.]\d\d?[-/.]\d{2,4})"

_FORMS = {
    "day-first": ("%d %m %Y", "%d %m %y", "%d %b %y"),
    "month-first": ("%m %d %Y", "%m %d %y", "%d %b %y"),
    "year-first": ("%y %m %d", "%y %b %d"),
}
_DAY_AND_MONTH = {"day-first": (0, 1), "month-first": (1, 0), "year-first": (2, 1)}
_PLAIN_FORMS = ("%Y %m %d", "%Y%m%d", "%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y", "%Y %b %d")


def parse_date(text: str, order: str) -> dt.datetime | None:
    words = re.sub("[-/., ]+", " ", re.sub(r"(?i)sept\b", "Sep", text))
    for form in (*_FORMS[order], *_PLAIN_FORMS):
        with suppress(ValueError):
            date = dt.datetime.strptime(words, form)
            return date if date.year in YEARS else None
    return None


def find_date_order(columns: Iterable[Cells], context: Context) -> str:
    """Read dates such as 03/04/2025 or 25-04-14 until they show their order."""
    dates: dict[str, list[int]] = {}
    for cells in columns:
        texts = pc.extract_regex(as_text(cells), OPEN_DATE).drop_null().field("date")
        dates |= {x: list(map(int, re.split("[-/.]", x))) for x in texts.unique().to_pylist()}
        if len(orders := _orders(dates, is_complete=False)) == 1:
            break
    else:
        orders = _orders(dates, is_complete=True)
    if not dates:
        return "day-first"
    example = next((date for date, (one, two, _) in dates.items() if one != two), next(iter(dates)))
    if "year-first" in orders and len(orders) > 1 and len(dates) == 1:
        orders.remove("year-first")  # On a single day, no time depends on it.
    if len({tuple(parse_date(date, order) for date in dates) for order in orders}) > 1:
        remedies = " or ".join(context.remedy(time_format=order) for order in orders)
        raise CorrqError(
            f"The date {quoted(example)} is ambiguous, and no other shows which of its parts comes "
            f"first. To say which, {remedies}."
        )
    other = "day-first" if orders[0] == "year-first" else "year-first"
    date, alternative = parse_date(example, orders[0]), parse_date(example, other)
    if date and alternative and date != alternative:
        context.remark(
            f"The date {quoted(example)} was read as {date.day} {date:%B %Y}. "
            f"If it is not, {context.remedy(time_format=other)}"
        )
    return orders[0]


def _orders(dates: dict[str, list[int]], is_complete: bool) -> list[str]:
    """Return the orders that these dates leave open."""
    year_last = ["day-first", "month-first"]
    for date, (one, two, _) in dates.items():
        if max(one, two) > 12 or "." in date:  # With points, the day comes first by custom.
            year_last = ["day-first" if two <= 12 else "month-first"]
            break
    if_first = _share_valid(dates, "year-first")
    if_last = max(_share_valid(dates, order) for order in year_last)
    if min(if_first, if_last) <= 0.5:
        return ["year-first"] if if_first > 0.5 else year_last
    # Days change more often than years, so the year is the end of the date that varies less.
    firsts, lasts = ({parts[end] for parts in dates.values()} for end in (0, -1))
    as_first = (len(firsts), max(firsts) - min(firsts), -if_first)
    as_last = (len(lasts), max(lasts) - min(lasts), -if_last)
    if as_first == as_last or (not is_complete and abs(len(firsts) - len(lasts)) < 2):
        return [*year_last, "year-first"]
    return ["year-first"] if as_first < as_last else year_last


def _share_valid(dates: dict[str, list[int]], order: str) -> float:
    day, month = _DAY_AND_MONTH[order]
    valid = sum(1 <= parts[day] <= 31 and 1 <= parts[month] <= 12 for parts in dates.values())
    return valid / max(len(dates), 1)
