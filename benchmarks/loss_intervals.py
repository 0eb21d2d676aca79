"""How often the intervals for losses hold the exact value, as docs/background/intervals.md says.

.venv/bin/python -m benchmarks.loss_intervals [SEED]
"""

import sys
from collections.abc import Iterator
from dataclasses import replace
from statistics import fmean

from corrq._support.errors import Unavailable
from corrq.data.traces import Sampling
from corrq.methods import EXACT, METHODS, SIMULATION
from corrq.queueing.quantities import LOSS
from corrq.queueing.queue import QueueingSystem
from corrq.queueing.stock import LostSales
from corrq.queueing.times import POISSON, MeasuredTimes, ModelTimes
from corrq.statistics.jackknife import Interval
from corrq.study.capacities import Capacities
from corrq.study.rows import Rows
from corrq.study.stages.intervals import find_intervals
from corrq.study.stages.sizing import size
from scoreboard.models import sampled_model

MODELS, TARGET = 50, 0.02
TRACES = ((2_000, 0.6), (5_000, 0.8), (20_000, 0.9))  # values, and the utilization


def trials(seed: int, number: int) -> Iterator[tuple[str, float, Interval]]:
    model = sampled_model(seed, number).process
    costs = LostSales(1, 100 * model.mean)
    for values, rho in TRACES:
        exact = Capacities(METHODS[EXACT], QueueingSystem(ModelTimes("", model), POISSON, rho))
        capacity, level = int(exact.least_for(TARGET).value), exact.cheapest(costs)
        sampling = Sampling(seed, f"losses {number} of {values}", 1, 2, 50_000, 0)
        trace = model.sample(sampling.stream("service", 1), values)
        queue = QueueingSystem(MeasuredTimes("", [trace], sampling), POISSON, rho)
        rows = Rows("", size([queue], [queue], TARGET, [costs]).rows)
        for name, truth in (
            ("capacity_needed", capacity),
            ("base_stock_lost_sales", level),
            ("cost_lost_sales", exact.cost(level, costs).value),
        ):
            yield from (
                (name, truth, r.interval) for r in rows.values(name, SIMULATION) if r.interval
            )
        for one in find_intervals([replace(queue, capacity=capacity)], [], [], None, []):
            if one.quantity == LOSS.name:
                yield LOSS.name, exact.loss(capacity).value, one.interval


def main(seed: int) -> None:
    found: dict[str, list[tuple[float, Interval]]] = {}
    solved = number = 0
    while solved < MODELS:
        try:
            for name, truth, interval in list(trials(seed, number)):
                found.setdefault(name, []).append((truth, interval))
            solved += 1
        except Unavailable:  # the model has no exact solution
            pass
        number += 1
    print("| Quantity | Intervals | Cover | Too low | Open |\n|---|--:|--:|--:|--:|")
    for name, pairs in found.items():
        too_low = fmean(ends.high is not None and ends.high < truth for truth, ends in pairs)
        covers = 1 - too_low - fmean(ends.low > truth for truth, ends in pairs)
        is_open = fmean(ends.high is None for _, ends in pairs)
        print(f"| `{name}` | {len(pairs)} | {covers:.0%} | {too_low:.0%} | {is_open:.0%} |")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 2009)
