"""The floor: the time that NumPy takes just to draw the pipeline's random numbers."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, cast

import numpy as np

from corrq._support.streams import random_stream
from corrq.models.laws import exponential
from corrq.simulator.driver import after_warmup, drawn_from, simulate
from corrq.workflow.plan import Plan

POISSON = exponential()


@dataclass(frozen=True)
class Floor:
    numbers: float
    seconds: float  # on one core


class TimedGenerator:
    """Stands in for a generator, and adds up what is drawn and the time spent inside NumPy."""

    def __init__(self, rng: np.random.Generator) -> None:
        self._rng = rng
        self.numbers = 0
        self.seconds = 0.0

    def __getattr__(self, method: str) -> Callable[..., Any]:
        def draw(*args: Any, **kwargs: Any) -> Any:
            started = time.perf_counter()
            drawn = getattr(self._rng, method)(*args, **kwargs)
            self.seconds += time.perf_counter() - started
            self.numbers += np.size(drawn)
            return drawn

        return draw


def measure_floor(plan: Plan, replications: int) -> Floor:
    """Draw some replications of every case by the pipeline's own code, and scale up to all."""
    simulation = plan.config.simulation
    timed = TimedGenerator(random_stream(plan.config.seed, "", "floor", 0))
    rng = cast(np.random.Generator, timed)
    for name in list(plan.cases) * replications:
        service, questions = plan.cases[name].model, plan.questions(name)
        assert service
        service.sample(rng, simulation.warmup + simulation.customers)
        steps = after_warmup(simulation.customers, simulation.warmup)
        for arrivals in questions.waits.arrivals + questions.stock.arrivals:
            simulate([], drawn_from(arrivals.law or POISSON, rng), steps)
    scale = simulation.replications / replications
    return Floor(scale * timed.numbers, scale * timed.seconds)
