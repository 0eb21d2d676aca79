"""Say whether a value is the total, the mean or another figure of a group of values."""

import math
from collections.abc import Callable
from decimal import Decimal
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

_FORMULAS: dict[str, Callable[[Floats], list[float]]] = {
    "total": lambda x: [x.sum()],
    "mean": lambda x: [x.mean()],
    "count": lambda x: [len(x)],
    "minimum": lambda x: [x.min()],
    "maximum": lambda x: [x.max()],
    "standard deviation": lambda x: [x.std(), x.std(ddof=min(1, len(x) - 1))],
    "variance": lambda x: [x.var(), x.var(ddof=min(1, len(x) - 1))],
    "median": lambda x: [float(np.median(x))],
    "percentile": lambda x: np.percentile(x, [25, 75, 90, 95, 99]).tolist(),
}


def last_digit(value: float) -> float:
    """Return the place value of the last digit: 0.01 for 3.25, and 1 for a whole number."""
    exponent = Decimal(f"{value:.12g}").as_tuple().exponent
    return 10.0 ** min(int(exponent), 0)


class Group:
    """Measurements, whose figures are computed on demand because there may be millions."""

    def __init__(self, values: Floats) -> None:
        self.values = values
        self._figures: dict[str, list[float]] = {}

    def figure(self, name: str) -> list[float]:
        if name not in self._figures:
            self._figures[name] = _FORMULAS[name](self.values)
        return self._figures[name]

    def has(self, name: str, value: float) -> bool:
        """Is the value this figure, to its printed digits?"""
        if not len(self.values):
            return False
        tolerance = 0.501 * last_digit(value) + 1e-11 * value
        if name in ("total", "mean"):
            # A spreadsheet adds up the values before it rounds them for export.
            error = self._last_digit * len(self.values) ** (0.5 if name == "total" else -0.5)
            tolerance += min(max(error, 1e-6 * value), 0.005 * value)
        return any(abs(value - figure) <= tolerance for figure in self.figure(name))

    def name_of(self, value: float) -> str | None:
        return next((name for name in _FORMULAS if self.has(name, value)), None)

    def is_plainly_total(self, value: float) -> bool:
        return self.has("total", value) and value > 5 * self.figure("maximum")[0]

    def is_plainly_mean(self, value: float, chance: float = 1e-6) -> bool:
        """Is it the mean, to so many digits that a measurement would match only by this chance?"""
        digit = last_digit(value)
        return (
            math.isclose(value, self.figure("mean")[0], rel_tol=1e-11, abs_tol=0.501 * digit)
            and digit < max(chance * self.values[-1000:].std(), self._last_digit / 50)
            and (chance > 1e-6 or value not in self.values)
        )

    @cached_property
    def _last_digit(self) -> float:
        return min(map(last_digit, self.values[-30:].tolist()))
