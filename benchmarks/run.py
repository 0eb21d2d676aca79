"""Measure corrq's speed, and print the figures of docs/background/speed.md as Markdown."""

import argparse
import os
import shlex
import sys
from typing import Any

import numpy as np
from analysis import measure_analysis
from figures import Figures
from floor import measure_floor
from simulators import time_simulator
from whole_run import measure_run

from corrq.study.config.files import read_layer
from corrq.study.config.merging import effective_config
from corrq.workflow.location import ROOT
from corrq.workflow.plan import Plan

PARTS = ("simulators", "floor", "pipeline", "analyze", "sweep", "tenfold", "large_sweep")
QUICK = {"simulation": {"replications": 2, "customers": 10_000}}


def main() -> None:
    options = parse_options()
    plan = Plan(effective_config(read_layer(ROOT / "config.yaml"), [QUICK] * options.quick))
    size, repeats = plan.config.simulation, 1 if options.quick else 5
    command = shlex.join(["./run", "benchmark", *sys.argv[1:]])
    figures, parts, cores = (
        Figures(command, options.cores, size.values),
        options.only,
        options.cores,
    )
    service, loads = plan.cases["tes"].model, plan.config.utilizations
    assert service

    if "simulators" in parts:
        print("Measuring: the simulators.", file=sys.stderr)
        short = size.customers // 100
        figures.timings = [
            time_simulator("corrq", service, loads, size.customers, repeats),
            time_simulator("corrq", service, loads[-1:], size.customers, repeats),
            time_simulator("SimPy", service, loads, short, repeats),
            time_simulator("Ciw", service, loads, short, repeats),
            time_simulator("Ciw", service, loads[-1:], short, repeats, servers=8),
            *(
                time_simulator("corrq", service, loads[-1:], size.customers, repeats, servers)
                for servers in (8, 100, 10_000)
            ),
        ]
    if "floor" in parts:
        figures.floor = measure_floor(plan, repeats)
    if {"pipeline", "tenfold"} & set(parts):
        overlay = {"simulation": size.model_dump()}
        figures.default = measure_run("The paper", overlay, cores)
    if "analyze" in parts:
        figures.analysis = measure_analysis(service, size.customers // 10, cores, repeats)
    points, customers = (2 if options.quick else 100), size.customers // 10
    if {"sweep", "large_sweep"} & set(parts):
        figures.sweep = measure_run(f"A sweep of {points} points", sweep(points, customers), cores)
        name, overlay = f"A dry run of {100 * points:,} points", sweep(100 * points, customers)
        figures.dry_sweep = measure_run(name, overlay, cores, "--dry-run")
    if "tenfold" in parts:
        overlay = {"simulation": size.model_dump() | {"customers": 10 * size.customers}}
        figures.tenfold = measure_run("The paper, with ten times the customers", overlay, cores)
    if "large_sweep" in parts:
        name, overlay = f"A sweep of {10 * points:,} points", sweep(10 * points, customers)
        figures.large_sweep = measure_run(name, overlay, cores)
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
        "--only",
        nargs="+",
        choices=PARTS,
        default=PARTS,
        metavar="PART",
        help=f"some of {', '.join(PARTS)}; tenfold needs 5 GB in TMPDIR",
    )
    parser.add_argument("--cores", type=int, default=usable_cores(), help="default: all")
    parser.add_argument("--quick", action="store_true", help="tiny sizes, to check the script")
    return parser.parse_args()


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


if __name__ == "__main__":
    main()
