"""A service level, and the highest utilization that meets it."""

import math
from collections.abc import Callable
from functools import cache
from typing import Annotated

from pydantic import AfterValidator, Field

from corrq._support.schema import Number, Spec
from corrq.queueing.search import root

#: The search stays between these utilizations, unless customers can leave.
LIGHTEST, HEAVIEST = 1e-4, 0.999


def _possible_share(share: float) -> float:
    if not 0 < share <= 0.999999:
        raise ValueError(
            "must be a share above 0 and at most 0.999999, such as 0.9 for 90%; "
            "with random times, no queue keeps every wait short"
        )
    return share


class Target(Spec):
    """This `share` of the customers are to wait no longer than `within`."""

    share: Annotated[Number, AfterValidator(_possible_share)]
    within: Annotated[Number, Field(ge=0, le=1e15)]

    def highest_utilization(self, late: Callable[[float], float], can_leave: bool = False) -> float:
        """`late` gives P(W > within) at a utilization. The answer is 0 if none is low enough."""
        from scipy.optimize import brentq

        @cache
        def excess(log_odds: float) -> float:
            return late(1 / (1 + math.exp(-log_odds))) - (1 - self.share)

        step = 1.0 if excess(0.0) <= 0 else -1.0
        bound = HEAVIEST if step > 0 else LIGHTEST
        last, near = math.log(bound / (1 - bound)), 0.0
        while near != last:
            far = step * min(abs(near) + 1.5, abs(last))
            if (excess(far) <= 0) != (step > 0):
                return 1 / (1 + math.exp(-brentq(excess, near, far, xtol=1e-5)))
            near = far
        if step > 0 and can_leave:  # at most the share 1 / ρ is served, which bounds the search
            served = root(lambda x: 1 - self.share - late(1 / x), self.share, 1 / HEAVIEST, 1e-6)
            return 1 / served
        return HEAVIEST if step > 0 else 0.0
