"""The make-to-stock queue of Section 3, where the shortfall from the base stock is N."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from corrq._support.arrays import Floats
from corrq._support.errors import Unavailable
from corrq.queueing.occupancy import TAIL, Occupancy


@dataclass(frozen=True)
class Costs:
    """Costs for one unit and one unit of time."""

    holding: float
    backorder: float

    @property
    def stockout_target(self) -> float:
        """1 - b / (h + b)."""
        return self.holding / (self.holding + self.backorder)


def cost_curve(occupancy: Occupancy, costs: Costs) -> Floats:
    """Eq. 9, C(S) = h E[(S - N)+] + b E[(N - S)+], for S = 0, 1, 2, ..."""
    backorders = occupancy.excess
    on_hand = np.arange(len(backorders)) - occupancy.mean + backorders
    return np.asarray(costs.holding * on_hand + costs.backorder * backorders)


def optimal_base_stock(occupancy: Occupancy, costs: Costs) -> int:
    """Eq. 10, S* = min{n : F(n) > b / (h + b)}."""
    enough = np.flatnonzero(occupancy.survival < costs.stockout_target)
    if costs.stockout_target < 100 * TAIL or not len(enough):
        raise Unavailable(
            f"S* lies beyond the computed tail at b/h = {costs.backorder / costs.holding:g}; "
            "lower the backorder cost or the utilization"
        )
    return int(enough[0])


def cost_at(occupancy: Occupancy, costs: Costs, level: int) -> float:
    """Eq. 9 at one level, which may lie past the end of a curve whose tail has run out."""
    backorders = float(occupancy.excess[min(level, len(occupancy.excess) - 1)])
    return costs.holding * (level - occupancy.mean + backorders) + costs.backorder * backorders


@dataclass(frozen=True)
class SimulatedStock:
    """Eqs. 9 and 10 on replications of a simulation."""

    replications: Sequence[Occupancy]

    @cached_property
    def _curves(self) -> Floats:
        length = max(len(one.excess) for one in self.replications)
        return np.array([np.pad(o.excess, (0, length - len(o.excess))) for o in self.replications])

    @cached_property
    def occupancy(self) -> Occupancy:
        """The average over replications."""
        return Occupancy(self._curves.mean(axis=0))

    def cost_curves(self, costs: Costs) -> Floats:
        """C(S) in each replication, one to a row."""
        return np.array([cost_curve(Occupancy(curve), costs) for curve in self._curves])

    def has_seen_beyond(self, level: int) -> bool:
        """Whether enough replications ran short at this level for their tail to mean something."""
        return int(np.count_nonzero(self._curves[:, level])) >= min(5, len(self.replications))
