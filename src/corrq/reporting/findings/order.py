"""Whether autocorrelation matters: the waits in order against those of the same times shuffled."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from corrq.methods import DAILY_PATTERN, SIMULATION
from corrq.queueing.quantities import quantity_named
from corrq.study.results import OrderEffect
from corrq.study.rows import Rows

#: Autocorrelation matters where shuffling moves some mean wait by more than this share.
MATTERS = 0.10
#: A summary counts a wait only above this share of a service time. Below, no one would care.
NEGLIGIBLE_WAIT = 0.01
_NEGLIGIBLE_SHARE = 1e-4  # of the customers, who are lost or give up


@dataclass(frozen=True)
class OrderFinding:
    """`effect` is the one that decides it, and is None only if none could be judged."""

    verdict: Literal["unknown", "little", "chance", "daily peak", "autocorrelation"]
    effect: OrderEffect | None
    judged: list[OrderEffect]

    @property
    def matters(self) -> bool:
        return self.verdict in ("daily peak", "autocorrelation")


def order_finding(
    results: Rows, effects: Iterable[OrderEffect], of_replay: bool = False
) -> OrderFinding:
    """Over all the utilizations, or else of a log as it happened.

    Waits that are negligible either way are left out, and so are runs too short to judge by.
    """
    least = {"time": negligible_wait(results), "share": _NEGLIGIBLE_SHARE}
    judged = [
        effect
        for effect in effects
        if (effect.place.rho is None) == of_replay
        and max(effect.ordered, effect.shuffled) >= least[quantity_named(effect.quantity).unit]
        and not effect.is_unsettled
    ]
    if not judged:
        return OrderFinding("unknown", None, judged)
    large = [effect for effect in judged if effect.size > MATTERS]
    real = [effect for effect in large if effect.is_beyond_chance]
    supported = [effect for effect in real or large if _is_supported(results, effect)]
    effect = max(supported or real or judged, key=lambda effect: effect.size)
    if not real:
        return OrderFinding("chance" if effect.size > MATTERS else "little", effect, judged)
    is_daily = of_replay and _is_daily(results, effect)
    return OrderFinding("daily peak" if is_daily else "autocorrelation", effect, judged)


def negligible_wait(results: Rows) -> float:
    return NEGLIGIBLE_WAIT * (results.statistic("mean") or 0)


def _is_supported(results: Rows, effect: OrderEffect) -> bool:
    row = results.row(effect.quantity, SIMULATION, *effect.place)
    return row is not None and not row.cautions


def _is_daily(results: Rows, effect: OrderEffect) -> bool:
    """Whether the jobs' hours of the day alone give over half of the longer wait's excess."""
    daily = results.value("mean_wait", DAILY_PATTERN, *effect.place) or 0
    excess = effect.ordered - effect.shuffled
    return excess > 0 and daily - effect.shuffled > excess / 2
