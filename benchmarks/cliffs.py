"""Ordinary questions that could take far longer than their neighbours, each as a ratio."""

import json
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from subprocess import check_output
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np
from checkout import Checkout, timed

import corrq

BOOTH = Path(__file__).resolve().parents[1] / "tests/reading/inputs/logs/minute_stamps_booth.csv"
AS_LOG = "--arrival arrived --wait wait_s --column service_s --target 0.8 30"


class Cliff(NamedTuple):
    question: str
    neighbour: str
    ratio: float  # of their times


def measure_cliffs(checkout: Checkout, repeats: int, *flags: str) -> list[Cliff]:
    """The calls in Python are measured by this file, in the checkout's own interpreter."""
    with TemporaryDirectory(prefix="corrq-benchmark-") as place:
        of_commands = list(_analyses(checkout, Path(place), repeats, flags))
    of_calls = json.loads(check_output([checkout.python, "-W", "ignore", __file__]))
    return of_commands + [Cliff(*cliff) for cliff in of_calls]


def _analyses(
    checkout: Checkout, folder: Path, repeats: int, flags: Sequence[str]
) -> Iterator[Cliff]:
    rng = np.random.default_rng(2009)
    steady, varied = folder / "steady.csv", folder / "varied.csv"
    np.savetxt(steady, rng.gamma(100, 0.01, 3000))
    np.savetxt(varied, rng.gamma(2, 0.5, 3000))

    def seconds(file: Path, options: str) -> float:
        return timed([*checkout.corrq, "analyze", file, *options.split(), *flags], cwd=folder)

    for question, file, plain, options in (
        ("3,000 times of c² = 0.01, with lognormal arrivals", steady, "", "--arrivals lognormal:2"),
        ("A log of 1,030 jobs, with a target", BOOTH, "--column service_s", AS_LOG),
        (
            "3,000 times on three servers, with patience and a target",
            varied,
            "",
            "--servers 3 --patience exponential:2 --target 0.8 0.5",
        ),
    ):
        ratios = [seconds(file, options) / seconds(file, plain) for _ in range(repeats)]
        yield Cliff(question, "A plain analysis of the same times", float(np.median(ratios)))


def _calls() -> Iterator[Cliff]:
    from threadpoolctl import threadpool_limits

    def processor_seconds(call: Callable[[], object]) -> float:
        started = time.process_time()
        call()
        return time.process_time() - started

    def finite_queue() -> float:
        constant = corrq.models.Deterministic(value=1)
        return corrq.Queue(constant, 0.8, servers=3, capacity=6).mean_wait()

    mmpp = corrq.models.MMPP(generator=[[-0.03, 0.03], [0.16, -0.16]], rates=[0.2, 4])
    for method in ("simulation", "renewal"):  # the first calls load the kernels and fit I(ρ)
        corrq.Queue(mmpp, 0.5).mean_wait(method)
    queue = corrq.Queue(mmpp, 0.7)
    simulation = processor_seconds(lambda: queue.mean_wait("simulation"))
    again = processor_seconds(lambda: queue.wait_percentile(90, "simulation"))
    approximation = processor_seconds(lambda: corrq.Queue(mmpp, 0.6).mean_wait("renewal"))
    yield Cliff("The approximation at a second ρ", "A simulation", approximation / simulation)
    yield Cliff("A second question to a simulated `Queue`", "The first", again / simulation)

    finite_queue()
    with threadpool_limits(1):
        alone = processor_seconds(finite_queue)
    ratio = processor_seconds(finite_queue) / alone
    yield Cliff("M/D/3/6 with the default BLAS threads", "With one thread", ratio)


if __name__ == "__main__":
    json.dump(list(_calls()), sys.stdout)
