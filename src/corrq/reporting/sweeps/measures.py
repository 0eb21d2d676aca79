"""What each figure of a sweep shows, by its name in `corrq.reporting.contents`."""

import math
from dataclasses import dataclass

from corrq.methods import METHODS
from corrq.reporting.errors import relative_error, truth_for
from corrq.reporting.sweeps.axes import Layout
from corrq.reporting.sweeps.shown import Shown

_LEFT_OUT = ("pk", "zhou_gans", "shuffled_service", "shuffled_arrivals")
SHOWN_METHODS = [name for name in METHODS if name not in _LEFT_OUT]
LOADS = ("low", "middle", "high")
_NONE = math.nan, math.nan, math.nan


@dataclass(frozen=True)
class Measure:
    label: str
    quantity: str
    place: str  # a key of `Shown.places`
    is_error: bool = False

    def at(self, shown: Shown, method: str) -> tuple[float, float, float]:
        """The value and the ends of its interval. What is missing is NaN."""
        row = shown.row(self.quantity, method, self.place)
        if row is None or row.value is None:
            return _NONE
        if not self.is_error:
            if ends := row.interval:
                return row.value, ends.low, math.inf if ends.high is None else ends.high
            width = math.nan if row.half_width is None else row.half_width
            return row.value, max(row.value - width, 0 * width), row.value + width
        truth = truth_for(shown.results, row)
        error = relative_error(shown.results, row, truth)
        if error is None or truth is None or not truth.value or METHODS[method].is_reference:
            return _NONE
        width = math.nan
        if self.quantity == "mean_wait" and (truth.half_width or row.half_width):
            width = math.hypot((1 + error) * (truth.half_width or 0), row.half_width or 0)
        width /= truth.value
        return 100 * error, 100 * (error - width), 100 * (error + width)


MEASURES = {
    "waits": [Measure("Mean wait", "mean_wait", place) for place in LOADS],
    "errors": [
        Measure("Error in the mean wait (%)", "mean_wait", place, is_error=True) for place in LOADS
    ],
    "stock": [
        Measure("Base stock S*", "base_stock", "stock"),
        Measure("Cost C(S*)", "cost", "stock"),
    ],
    "excess": [Measure("Cost above the optimum (%)", "incurred_cost", "stock", is_error=True)],
    "target": [Measure("Highest utilization", "max_utilization", "target")],
}


def is_heat_map(kind: str, layout: Layout) -> bool:
    """For errors, where a second axis has more levels than a row of panels can hold."""
    axes = layout.spanned
    return MEASURES[kind][0].is_error and len(axes) == 2 and len(axes[1].texts) > 3
