"""One make-to-stock setting, decided by every method."""

from collections.abc import Iterator, Mapping

import numpy as np

from corrq._support.errors import Unavailable
from corrq.queueing.occupancy import Occupancy
from corrq.queueing.stock import Costs, SimulatedStock, cost_at, cost_curve, optimal_base_stock
from corrq.statistics.intervals import half_width, half_widths
from corrq.study.results import Row
from corrq.study.stages.queues import Queue

_UNSEEN_TAIL = "The run is too short to see the tail at this level, which may be too low."


class Decision:
    """`curves` holds each other method's E[(N - n)+], or its reason for having none."""

    def __init__(
        self,
        queue: Queue,
        costs: Costs,
        simulated: SimulatedStock,
        curves: Mapping[str, list[float] | str],
    ) -> None:
        self._queue, self._costs, self._simulated = queue, costs, simulated
        self._reasons = {name: text for name, text in curves.items() if isinstance(text, str)}
        self._occupancies = {"simulation": simulated.occupancy} | {
            name: Occupancy(np.array(c)) for name, c in curves.items() if name not in self._reasons
        }
        self._levels = {}
        for method, occupancy in self._occupancies.items():
            try:
                self._levels[method] = optimal_base_stock(occupancy, costs)
            except Unavailable as reason:
                self._reasons[method] = str(reason)
        self._shown = 2 * max(self._levels.values(), default=0) + 8  # levels kept for figures

    def rows(self) -> Iterator[Row]:
        """S*, its predicted cost, and its cost under the exact or else the simulated queue."""
        truth = self._occupancies["exact" if "exact" in self._levels else "simulation"]
        for method, reason in self._reasons.items():
            yield self._row("base_stock", method).skipped(reason)
            yield self._row("cost", method).skipped(reason)
        for method, level in self._levels.items():
            cost = cost_at(self._occupancies[method], self._costs, level)
            width, note = self._uncertainty(level, cost) if method == "simulation" else (None, "")
            yield self._row("base_stock", method).having(level, note=note)
            yield self._row("cost", method).having(cost, width, note)
            yield self._row("incurred_cost", method).having(cost_at(truth, self._costs, level))

    def _uncertainty(self, level: int, cost: float) -> tuple[float | None, str]:
        width = half_width(self._simulated.cost_curves(self._costs)[:, level])
        is_certain = width is not None and width <= 1e-9 * cost
        return width, "" if is_certain or self._simulated.has_seen_beyond(level) else _UNSEEN_TAIL

    def cost_curves(self) -> dict[str, list[float] | None]:
        """C(S) by method, and the half-width of the simulated C(S) - C(S*)."""
        curves: dict[str, list[float] | None] = {
            method: cost_curve(occupancy, self._costs)[: self._shown].tolist()
            for method, occupancy in self._occupancies.items()
        }
        each = self._simulated.cost_curves(self._costs)[:, : self._shown]
        widths = half_widths(each - each[:, [self._levels.get("simulation", 0)]])
        return curves | {"regret_half_width": None if widths is None else widths.tolist()}

    def probabilities(self) -> dict[str, list[float]]:
        """P(N = n) by method."""
        return {
            name: n.probabilities[: self._shown].tolist() for name, n in self._occupancies.items()
        }

    def _row(self, quantity: str, method: str) -> Row:
        return self._queue.row(quantity, method, self._costs.backorder)
