"""Measure the `spitzer` method against long simulations and exact values, as Markdown.

    python -m benchmarks.accuracy [TRACE ...] [--column NAME]

Each TRACE is a file of measured service times. The run takes a few minutes on one core.
"""

import argparse
import math
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from corrq import read_trace
from corrq._support.arrays import Floats
from corrq._support.errors import Unavailable
from corrq._support.streams import random_stream
from corrq.methods import exact
from corrq.methods.spitzer.predictor import Predictor
from corrq.models import Process
from corrq.models.laws import Law
from corrq.queueing.occupancy import Occupancy
from corrq.queueing.queue import QueueingSystem
from corrq.queueing.stock import Costs, cost_curve, optimal_base_stock
from corrq.queueing.times import ModelTimes
from corrq.simulator.driver import after_warmup, drawn_from, simulate
from corrq.simulator.occupancy import OccupancyCounter
from corrq.study.config.arrivals import Arrivals
from corrq.study.config.model import Case
from scoreboard.references import Reference, Run, at_loads, exact_waits, simulated_waits

Laws = dict[str, Law]
References = dict[str, list[Reference]]

CONFIG = yaml.safe_load((Path(__file__).parents[1] / "config.yaml").read_bytes())
UTILIZATIONS: list[float] = CONFIG["utilizations"]
CUSTOMERS, REPLICATIONS = 1_000_000, 20
WARMUP = 50_000
RUNS = 100  # of a million customers, in a simulated reference

PAPER_STREAMS = ("tes", "superposed", "mmpp", "suppliers", "failures")
SAWTOOTH = {"rising": (-0.1, 0.3), "falling": (-0.3, 0.1)}
_SHORT_FORMS = {"Poisson": "poisson", "Erlang-2": "erlang:2", "Erlang-4": "erlang:4"}
_SHORT_FORMS |= {"Erlang-10": "erlang:10", "hyperexponential": "hyperexponential:4"}
_SHORT_FORMS |= {"deterministic": "deterministic"}
ARRIVALS = {name: Arrivals.model_validate(short) for name, short in _SHORT_FORMS.items()}


def laws_named(*names: str) -> Laws:
    return {name: law for name in names if (law := ARRIVALS[name].law)}


SMOOTH, EXTREME = (
    laws_named("Poisson", "Erlang-10"),
    laws_named("hyperexponential", "deterministic"),
)
EVERY = SMOOTH | laws_named("Erlang-4") | EXTREME


def stream(case: str, purpose: str, replication: int = 0) -> np.random.Generator:
    return random_stream(CONFIG["seed"], case, f"accuracy {purpose}", replication)


@dataclass(frozen=True)
class Subject:
    """A model, with what the method makes of 20 replications and of the first alone."""

    name: str
    process: Process
    trace: Floats
    many: Predictor
    one: Predictor

    @classmethod
    def draw(cls, name: str, settings: dict[str, Any]) -> "Subject":
        process = Case.model_validate({"service": settings}).model
        assert process
        streams = (stream(name, "trace", index) for index in range(REPLICATIONS))
        traces = [process.sample(rng, CUSTOMERS, np.float32) for rng in streams]
        return cls(name, process, traces[0], Predictor(traces), Predictor(traces[:1]))

    def fresh_runs(self) -> Iterator[Run]:
        rng = stream(self.name, "reference")
        for _ in range(RUNS):
            trace = self.process.sample(rng, WARMUP + CUSTOMERS)
            yield Run(trace, self.process.mean, CUSTOMERS, WARMUP)

    def true_waits(self, laws: Laws) -> References:
        solved = {n: exact_waits(self.process, ARRIVALS[n].times(), UTILIZATIONS) for n in laws}
        known = {name: waits for name, waits in solved.items() if waits}
        if rest := {name: law for name, law in laws.items() if name not in known}:
            rng = stream(self.name, "arrivals")
            known |= simulated_waits(self.fresh_runs(), rest, UTILIZATIONS, rng)
        return known

    def true_occupancies(self, law: Law, rhos: Sequence[float]) -> list[Occupancy]:
        try:
            service, arrivals = ModelTimes("", self.process), ARRIVALS["Erlang-2"].times()
            return [exact.solve(QueueingSystem(service, arrivals, rho)).occupancy for rho in rhos]
        except Unavailable:
            rng = stream(self.name, "arrivals")
            runs = []
            for run in self.fresh_runs():
                counter = OccupancyCounter(run.trace, run.mean, at_loads(rhos))
                simulate([counter], drawn_from(law, rng), after_warmup(run.customers, run.warmup))
                runs.append([tally.occupancy for tally in counter.tallies()])
            return [Occupancy.average(each) for each in zip(*runs, strict=True)]


def own_waits(name: str, trace: Floats, laws: Laws) -> References:
    trace, cycles = trace.astype(float), math.ceil(10 * CUSTOMERS / len(trace))
    run = Run(trace, float(trace.mean()), cycles * len(trace), max(WARMUP, len(trace)))
    return simulated_waits([run] * (RUNS // 10), laws, UTILIZATIONS, stream(name, "replay"))


def worst(
    wait: Callable[[Law, float], float], laws: Laws, references: References, floor: float
) -> str:
    """The largest error among the waits over `floor`, with its reference's 95% half-width."""
    error, true = max(
        (
            (abs(wait(law, rho) / true.wait - 1), true)
            for name, law in laws.items()
            for rho, true in zip(UTILIZATIONS, references[name], strict=True)
            if true.wait > floor
        ),
        key=lambda pair: pair[0],
    )
    noise = (true.half_width or 0) / true.wait
    return f"{error:.1%}" + (f" ± {noise:.1%}" if noise >= 5e-4 else "")


def row(*cells: str) -> None:
    print("|", " | ".join(cells), "|", flush=True)


def header(*cells: str) -> None:
    print()
    row(*cells)
    row(*["---"] * len(cells))


def wait_rows(subject: Subject, laws: Laws, floor: float) -> None:
    true, replayed = subject.true_waits(laws), own_waits(subject.name, subject.trace, laws)
    floor *= subject.process.mean
    row(
        subject.name,
        "all five" if laws is EVERY else ", ".join(laws),
        worst(subject.many.plain_wait, laws, true, floor),
        worst(subject.many.mean_wait, laws, true, floor),
        worst(subject.one.mean_wait, laws, true, floor),
        worst(subject.one.mean_wait, laws, replayed, floor),
    )


def measured_row(path: Path, column: str | None) -> None:
    trace = read_trace(path, column)
    predictor, replayed = Predictor([trace]), own_waits(path.name, trace, EVERY)
    waits = predictor.plain_wait, predictor.mean_wait
    errors = [worst(wait, EVERY, replayed, 0.01 * predictor.mean_service) for wait in waits]
    row(path.name, f"{len(trace):,}", *errors)


def stock_rows(subject: Subject) -> None:
    stock, law = CONFIG["cases"][subject.name]["stock"], laws_named("Erlang-2")["Erlang-2"]
    truths = subject.true_occupancies(law, stock["utilizations"])
    for label, predictor in (("20 × 1 million", subject.many), ("1 million", subject.one)):
        errors, regrets = [], []
        for rho, truth in zip(stock["utilizations"], truths, strict=True):
            predicted = predictor.occupancy(law, rho)
            for backorder in stock["backorder"]:
                costs = Costs(stock["holding"], backorder)
                level, true_costs = optimal_base_stock(predicted, costs), cost_curve(truth, costs)
                errors.append(abs(cost_curve(predicted, costs)[level] / true_costs.min() - 1))
                regrets.append(true_costs[level] / true_costs.min() - 1)
        row(subject.name, label, f"{max(errors):.1%}", f"{max(regrets):.2%}")


def seconds(trace: Floats) -> str:
    """With the kernels loaded: the least of three times, from the trace to eight waits."""
    times = []
    for _ in range(3):
        start = time.process_time()
        predictor = Predictor([trace])
        for rho in UTILIZATIONS:
            predictor.mean_wait(SMOOTH["Erlang-10"], rho)
        times.append(time.process_time() - start)
    return f"{min(times):.2f} s"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("traces", nargs="*", type=Path, metavar="TRACE")
    parser.add_argument("--column")
    arguments = parser.parse_args()
    paper = [Subject.draw(name, CONFIG["cases"][name]["service"]) for name in PAPER_STREAMS]

    sizes = "20 × 1 million", "1 million", "1 million, against its own simulation"
    header("Stream", "Arrivals", "Plain series", *sizes)
    for laws, floor in ((SMOOTH, 0.0), (EXTREME, 0.01)):
        for subject in paper:
            wait_rows(subject, laws, floor)
    for name, (low, high) in SAWTOOTH.items():
        settings = CONFIG["cases"]["tes"]["service"] | {"low": low, "high": high}
        wait_rows(Subject.draw(f"{name} sawtooth", settings), EVERY, 0.01)

    if arguments.traces:
        header("Trace", "Values", "Plain series", "`spitzer`")
        for path in arguments.traces:
            measured_row(path, arguments.column)

    header("Stream", "Data", "Error of the cost", "Excess cost of S")
    for subject in paper:
        if "stock" in CONFIG["cases"][subject.name]:
            stock_rows(subject)

    header("Stream", *(subject.name for subject in paper))
    row("Processor time", *(seconds(subject.trace) for subject in paper))


if __name__ == "__main__":
    main()
