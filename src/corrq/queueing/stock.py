"""The make-to-stock queue of Section 3, where the shortfall from the base stock is N."""

from dataclasses import dataclass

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


@dataclass(frozen=True)
class LostSales:
    """The cost of one unit in stock for one unit of time, and that of each sale that is lost.

    A demand that finds no stock leaves, so N is the number in a queue whose capacity is S.
    """

    holding: float
    lost_sale: float

    def at(self, level: int, rho: float, mean_service: float, loss: float, wait: float) -> float:
        """h E(S - N) + cost × λ × P(loss), with E(N) by Little's law."""
        rate = rho / mean_service
        in_system = rate * (1 - loss) * (wait + mean_service)
        return self.holding * max(level - in_system, 0.0) + self.lost_sale * rate * loss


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
