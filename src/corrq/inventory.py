"""The make-to-stock queue of Section 3, where the shortfall from the base stock is N."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from corrq.arrays import Floats
from corrq.errors import Unavailable
from corrq.occupancy import TAIL, Occupancy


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


def aligned(replications: Sequence[Occupancy]) -> list[Occupancy]:
    """Simulated distributions, extended with zeros to the same length."""
    length = max(len(one.excess) for one in replications)
    return [Occupancy(np.pad(one.excess, (0, length - len(one.excess)))) for one in replications]


def pooled(replications: Sequence[Occupancy]) -> Occupancy:
    """The average of simulated distributions."""
    return Occupancy(np.mean([one.excess for one in aligned(replications)], axis=0))
