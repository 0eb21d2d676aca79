"""The rows that answer a `target`."""

from dataclasses import replace
from statistics import fmean

from corrq.methods import METHODS
from corrq.queueing.queue import Queue
from corrq.queueing.solution import Declined
from corrq.queueing.target import HEAVIEST, LIGHTEST
from corrq.statistics.intervals import half_width
from corrq.statistics.run_length import Caution
from corrq.study.results import Row


def limit_row(queue: Queue, method: str, limits: list[float] | Declined) -> Row:
    """`limits` has a value for each replication, or one for a method that draws no numbers."""
    row = replace(Row.at(queue, "max_utilization", method), rho=None)
    if isinstance(limits, Declined):
        return row.skipped(limits.reason)
    if min(limits) == 0:
        return row.skipped(f"the target is missed even at ρ = {LIGHTEST:g}")
    rho = float(f"{fmean(limits):.12g}")
    note = f"The search ends at ρ = {HEAVIEST}, where the target is still met." * (rho == HEAVIEST)
    caution = Caution()
    if METHODS[method].work == "simulated":
        caution = METHODS[method].solve(replace(queue, rho=rho)).caution()
    return row.having(rho, half_width(limits), note).cautioned(caution)
