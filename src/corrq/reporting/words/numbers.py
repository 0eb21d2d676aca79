"""Numbers as a reader wants them: no more digits than they have."""

import math
from collections.abc import Sequence
from typing import TypeVar

from corrq.statistics.jackknife import Interval

T = TypeVar("T")
DIGITS = 5


def number(value: float, digits: int = DIGITS) -> str:
    """So many significant digits, with an exponent only for the very large and the very small."""
    if float(value).is_integer() and abs(value) < 1e7:
        return f"{value:.0f}".replace("-", "−") if value else "0"
    if not 1e-5 <= abs(value) < 1e7:
        return f"{value:.{digits - 1}e}".replace("-", "−")
    decimals = max(digits - 1 - _magnitude(float(f"{value:.{digits}g}")), 0)
    return f"{value:.{decimals}f}".replace("-", "−")


def setting(value: float) -> str:
    """A number that the user chose, such as a utilization."""
    return f"{value:.10g}".replace("-", "−")


def measured(value: float, half_width: float | None) -> tuple[str, str]:
    """A value and "±" its half-width, both down to its first digit, or its second after a 1."""
    if not half_width or half_width < 1e-9 * abs(value):
        return number(value), "" if half_width is None else "±0"
    width_digits = 2 if f"{half_width:.1e}".startswith("1") else 1
    decimals = width_digits - 1 - _magnitude(float(f"{half_width:.{width_digits}g}"))
    if -5 <= decimals <= 6:
        shown, width = (f"{round(x, decimals):.{max(decimals, 0)}f}" for x in (value, half_width))
        return shown.replace("-", "−"), f"±{width}"
    digits = _magnitude(value) + decimals + 1 if value else 1
    return number(value, min(max(digits, 2), DIGITS + 1)), f"±{number(half_width, width_digits)}"


def within(value: float, interval: Interval, centre: float | None = None) -> str:
    """Down to the digit that the interval around `centre` leaves in doubt, or to two digits."""
    centre = value if centre is None else centre
    return _rounded(value, centre - interval.low or (interval.high or centre) - centre)


def bounds(interval: Interval, centre: float | None = None) -> str:
    """For example "16 to 25", or "52 or more"."""
    centre = (interval.low + (interval.high or 2 * interval.low)) / 2 if centre is None else centre
    low = within(interval.low, interval, centre)
    if interval.high is None:
        return f"{low} or more"
    high = _rounded(interval.high, max((interval.high - centre) / 4, centre - interval.low))
    return low if low == high else f"{low} to {high}"


def _rounded(value: float, spread: float) -> str:
    if (value == round(value) and abs(value) < 100) or spread <= 1e-9 * abs(value):
        return number(value, 3)
    decimals = max(-_magnitude(spread / 1.5), 1 - _magnitude(value))
    if decimals > 6 or abs(value) >= 1e7:
        return number(value, _magnitude(value) + decimals + 1)
    return f"{round(value, decimals):.{max(decimals, 0)}f}"


def percent(fraction: float, signed: bool = True) -> str:
    return f"{hundredths(fraction, signed)}%"


def hundredths(fraction: float, signed: bool = True) -> str:
    """A relative error in per cent, with one decimal below 10."""
    size = abs(100 * fraction)
    text = f"{size:.1f}" if size < 9.95 else f"{size:,.0f}" if size < 1e6 else f"{size:.0e}"
    sign = "" if not signed or text == "0.0" else "+" if fraction > 0 else "−"
    return f"{sign}{text}"


def share(fraction: float, digits: int = 2) -> str:
    """As a percentage, which may be a tiny one, or nearly all."""
    if 0.99 < fraction < 1:
        digits += 1
    return f"{number(float(f'{100 * fraction:.{digits}g}'), digits)}%"


def spread(items: Sequence[T], most: int) -> list[T]:
    """All the items, or as many as there is room for, evenly spaced."""
    if len(items) <= most:
        return list(items)
    return [items[round(i * (len(items) - 1) / (most - 1))] for i in range(most)]


def _magnitude(value: float) -> int:
    return math.floor(math.log10(abs(value)))
