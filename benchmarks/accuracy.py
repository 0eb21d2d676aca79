"""Measure the `spitzer` method against each of its targets, and print Markdown tables.

    python benchmarks/accuracy.py [TRACE ...] [--column NAME]

Each TRACE is a file of measured service times. The run takes a few minutes on one core.
"""

import argparse
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from corrq._support.arrays import Floats
from corrq._support.errors import Unavailable
from corrq._support.streams import random_stream
from corrq.data.options import Caller, Reading
from corrq.data.read import read_jobs
from corrq.methods.exact.choice import exact_solver
from corrq.methods.simulation.lindley import Run, simulate_occupancy
from corrq.methods.spitzer import Predictor
from corrq.models import ServiceProcess, parse_process
from corrq.models.laws import Deterministic, Distribution, Gamma, Hyperexponential, exponential
from corrq.queueing.occupancy import Occupancy
from corrq.queueing.stock import Costs, cost_curve, optimal_base_stock
from corrq.study.scoreboard.references import Reference, exact_waits, simulated_waits

Laws = dict[str, Distribution]
References = dict[str, list[Reference]]

CONFIG = yaml.safe_load((Path(__file__).parents[1] / "config.yaml").read_bytes())
UTILIZATIONS: list[float] = CONFIG["utilizations"]
CUSTOMERS, REPLICATIONS = 1_000_000, 20
WARMUP = 50_000
RUNS = 100  # of a million customers, in a simulated reference

PAPER_STREAMS = ("tes", "superposed", "mmpp", "suppliers", "failures")
SAWTOOTH = {"rising": (-0.1, 0.3), "falling": (-0.3, 0.1)}
SMOOTH: Laws = {"Poisson": exponential(), "Erlang-10": Gamma(1.0, 10)}
EXTREME: Laws = {"hyperexponential": Hyperexponential(1.0, 4), "deterministic": Deterministic(1.0)}
EVERY = SMOOTH | {"Erlang-4": Gamma(1.0, 4)} | EXTREME


def stream(case: str, purpose: str, replication: int = 0) -> np.random.Generator:
    return random_stream(CONFIG["seed"], case, f"accuracy {purpose}", replication)


@dataclass(frozen=True)
class Subject:
    """A model, with what the method makes of 20 replications and of the first alone."""

    name: str
    process: ServiceProcess
    trace: Floats
    many: Predictor
    one: Predictor

    @classmethod
    def draw(cls, name: str, settings: dict[str, Any]) -> "Subject":
        process = parse_process(settings)
        streams = (stream(name, "trace", index) for index in range(REPLICATIONS))
        traces = [process.sample(rng, CUSTOMERS, np.float32) for rng in streams]
        return cls(name, process, traces[0], Predictor(traces), Predictor(traces[:1]))

    def fresh_runs(self) -> Iterator[Run]:
        rng = stream(self.name, "reference")
        for _ in range(RUNS):
            trace = self.process.sample(rng, WARMUP + CUSTOMERS)
            yield Run(trace, self.process.mean, CUSTOMERS, WARMUP)

    def true_waits(self, laws: Laws) -> References:
        exact = {name: exact_waits(self.process, law, UTILIZATIONS) for name, law in laws.items()}
        known = {name: waits for name, waits in exact.items() if waits}
        if rest := {name: law for name, law in laws.items() if name not in known}:
            rng = stream(self.name, "arrivals")
            known |= simulated_waits(self.fresh_runs(), rest, UTILIZATIONS, rng)
        return known

    def true_occupancies(self, law: Distribution, rhos: Sequence[float]) -> list[Occupancy]:
        try:
            return [exact_solver(self.process, law)(rho).occupancy for rho in rhos]
        except Unavailable:
            rng = stream(self.name, "arrivals")
            runs = [simulate_occupancy(run, law, rhos, rng) for run in self.fresh_runs()]
            return [average(each) for each in zip(*runs, strict=True)]


def average(runs: Sequence[Occupancy]) -> Occupancy:
    length = max(len(run.excess) for run in runs)
    return Occupancy(np.mean([np.pad(r.excess, (0, length - len(r.excess))) for r in runs], axis=0))


def replayed_waits(name: str, trace: Floats, laws: Laws) -> References:
    run = Run.replay(trace.astype(float), 10 * CUSTOMERS, WARMUP)
    return simulated_waits([run] * (RUNS // 10), laws, UTILIZATIONS, stream(name, "replay"))


def worst(
    wait: Callable[[Distribution, float], float], laws: Laws, references: References, floor: float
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


def wait_rows(subject: Subject, laws: Laws, target: str, floor: float) -> None:
    true, replayed = subject.true_waits(laws), replayed_waits(subject.name, subject.trace, laws)
    floor *= subject.process.mean
    row(
        subject.name,
        "all five" if laws is EVERY else ", ".join(laws),
        target,
        worst(subject.many.plain_wait, laws, true, floor),
        worst(subject.many.mean_wait, laws, true, floor),
        worst(subject.one.mean_wait, laws, true, floor),
        worst(subject.one.mean_wait, laws, replayed, floor),
    )


def measured_row(path: Path, column: str | None) -> None:
    trace = read_jobs(path, Reading(column=column), Caller.PYTHON).durations
    predictor, replayed = Predictor([trace]), replayed_waits(path.name, trace, EVERY)
    waits = predictor.plain_wait, predictor.mean_wait
    errors = [worst(wait, EVERY, replayed, 0.01 * predictor.mean_service) for wait in waits]
    row(path.name, f"{len(trace):,}", "10%", *errors)


def stock_rows(subject: Subject) -> None:
    stock, law = CONFIG["cases"][subject.name]["stock"], Gamma(1.0, 2)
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

    sizes = "20 × 1 million", "1 million", "1 million, against its replay"
    header("Stream", "Arrivals", "Target", "Plain series", *sizes)
    for laws, target, floor in ((SMOOTH, "3%", 0.0), (EXTREME, "5%", 0.01)):
        for subject in paper:
            wait_rows(subject, laws, target, floor)
    for name, (low, high) in SAWTOOTH.items():
        settings = CONFIG["cases"]["tes"]["service"] | {"low": low, "high": high}
        wait_rows(Subject.draw(f"{name} sawtooth", settings), EVERY, "5%", 0.01)

    if arguments.traces:
        header("Trace", "Values", "Target", "Plain series", "`spitzer`")
        for path in arguments.traces:
            measured_row(path, arguments.column)

    header("Stream", "Data", "Error of the cost (target 3%)", "Excess cost of S (target 0.5%)")
    for subject in paper:
        if "stock" in CONFIG["cases"][subject.name]:
            stock_rows(subject)

    header("Stream", *(subject.name for subject in paper))
    row("Processor time (target about 1 s)", *(seconds(subject.trace) for subject in paper))


if __name__ == "__main__":
    main()
