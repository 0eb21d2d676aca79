"""Measure corrq's speed, and print the tables of benchmarks/README.md."""

import argparse
import shlex
import sys
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from analysis import ANALYSES, measure_analyses
from checkout import Checkout
from cliffs import measure_cliffs
from figures import Figures
from floor import measure_floor
from map_m_c import measure_exact
from peers import PEERS
from set_up import measure_first_run
from simulators import measure_simulators
from whole_run import measure_run

from corrq._support.process import usable_cores
from corrq.study.config.files import read_layer
from corrq.study.config.merging import effective_config
from corrq.workflow.location import ROOT
from corrq.workflow.plan import Plan

T = TypeVar("T")

MAIN_PARTS = ("simulators", "exact", "floor", "pipeline", "analyze", "cliffs", "sweep", "set_up")
LONG_PARTS = ("tenfold", "large_sweep")
QUICK = {"simulation": {"replications": 2, "customers": 10_000}}


def main() -> None:
    options = parse_options()
    overlays = [QUICK] if options.quick else []
    plan = Plan(effective_config(read_layer(ROOT / "config.yaml"), overlays))
    size, parts = plan.config.simulation, set(options.only)
    repeats, cores = 1 if options.quick else 5, ("--cores", str(options.cores))
    checkouts = [Checkout(ROOT, sys.executable), *filter(None, [options.beside])]
    command = shlex.join(["./run", "benchmark", *sys.argv[1:]])
    figures = Figures(command, options.cores, size.values, [one.name for one in checkouts])
    if parts & {"pipeline", "analyze", "cliffs", "sweep", *LONG_PARTS}:
        for checkout in checkouts:
            checkout.precompile()

    def of_each(name: str, measure: Callable[..., T], *arguments: object) -> list[T]:
        print(f"Measuring: {name}.", file=sys.stderr)
        return [measure(checkout, *arguments) for checkout in checkouts]

    def run(key: str, name: str, overlay: dict[str, Any], *flags: str) -> None:
        """Each checkout's run of the middle time."""
        rounds = [
            of_each(name, measure_run, overlay, *cores, *flags) for _ in range(options.rounds)
        ]
        by_time = (sorted(runs, key=lambda one: one.seconds) for runs in zip(*rounds, strict=True))
        figures.runs[key] = name, [runs[len(runs) // 2] for runs in by_time]

    if "simulators" in parts:
        print("Measuring: the simulators.", file=sys.stderr)
        if "cimba" not in PEERS:
            print("cimba is not installed, and is left out.", file=sys.stderr)
        service, loads = plan.cases["tes"].model, plan.config.utilizations
        assert service
        figures.timings = measure_simulators(service, loads, size.customers, repeats)
    if "exact" in parts:
        figures.exact = measure_exact(repeats)
    if "floor" in parts:
        figures.floor = measure_floor(plan, repeats)
    paper = {"simulation": {"replications": size.replications, "customers": size.customers}}
    if parts & {"pipeline", "tenfold"}:
        run("paper", "The paper", paper)
    flags = [*cores, "--replications=2", "--customers=1e4"] if options.quick else cores
    if "analyze" in parts:
        for name in ANALYSES:
            print(f"Measuring: the {name}.", file=sys.stderr)
            figures.analyses[name] = measure_analyses(checkouts, name, repeats, *flags)
    if "cliffs" in parts:
        figures.cliffs = of_each("slow questions", measure_cliffs, options.rounds, *flags)
    points, customers = (2 if options.quick else 100), size.customers // 10
    if parts & {"sweep", "large_sweep"}:
        run("sweep", f"A sweep of {points} points", sweep(points, customers))
    if "set_up" in parts:
        figures.first_runs = of_each("a fresh clone", measure_first_run, paper, options.cores)
    if "tenfold" in parts:
        longer = {"simulation": paper["simulation"] | {"customers": 10 * size.customers}}
        run("tenfold", "The paper, with ten times the customers", longer)
    if "large_sweep" in parts:
        run("large_sweep", f"A sweep of {10 * points:,} points", sweep(10 * points, customers))
        name, overlay = f"A dry run of {100 * points:,} points", sweep(100 * points, customers)
        run("dry_sweep", name, overlay, "--dry-run")
    print(figures.markdown())


def sweep(points: int, customers: int) -> dict[str, Any]:
    """Every method on the paper's TES+ case, with no two points sharing a simulation."""
    vary = {"service.high": np.linspace(0.1, 0.5, points).tolist()}
    return {
        "select": [],
        "simulation": {"replications": 5, "customers": customers},
        "sweeps": {"steps": {"case": "tes", "vary": vary}},
    }


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="./run benchmark", description=__doc__)
    parser.add_argument(
        "--rounds",
        type=int,
        choices=(1, 3, 5),
        default=1,
        help="repeat each run of the pipeline and each slow question, and show the median",
    )
    parser.add_argument(
        "--only",
        nargs="+",
        choices=MAIN_PARTS + LONG_PARTS,
        default=MAIN_PARTS,
        metavar="PART",
        help=f"some of {', '.join(MAIN_PARTS)}, which are the default, or of "
        f"{', '.join(LONG_PARTS)}; tenfold needs 5 GB in TMPDIR",
    )
    parser.add_argument(
        "--beside",
        type=Checkout.at,
        metavar="PATH",
        help="another checkout, set up, whose commands are measured too",
    )
    parser.add_argument("--cores", type=int, default=usable_cores(), help="default: all")
    parser.add_argument("--quick", action="store_true", help="tiny sizes, to check the script")
    return parser.parse_args()


if __name__ == "__main__":
    main()
