"""Measure corrq's speed, and print the figures as Markdown. docs/speed.md gives the method."""

import argparse
import os
import shlex
import sys

from figures import Figures
from floor import measure_floor
from simulators import time_simulator
from whole_run import measure_run

from corrq.study.config.files import read_layer
from corrq.study.config.merging import effective_config
from corrq.workflow.location import ROOT
from corrq.workflow.plan import Plan

PARTS = ("simulators", "floor", "pipeline", "tenfold")
QUICK = {"simulation": {"replications": 2, "customers": 10_000}}


def main() -> None:
    options = parse_options()
    plan = Plan(effective_config(read_layer(ROOT / "config.yaml"), [QUICK] * options.quick))
    size, repeats = plan.config.simulation, 1 if options.quick else 5
    command = shlex.join(["./run", "benchmark", *sys.argv[1:]])
    figures = Figures(command, options.cores, size.values)

    if "simulators" in options.only:
        announce("the simulators")
        service, loads = plan.cases["tes"].model, plan.config.utilizations
        assert service
        short = size.customers // 100
        figures.timings = [
            time_simulator("corrq", service, loads, size.customers, repeats),
            time_simulator("corrq, with percentiles", service, loads, size.customers, repeats),
            time_simulator("corrq", service, loads[-1:], size.customers, repeats),
            time_simulator("SimPy", service, loads, short, repeats),
            time_simulator("Ciw", service, loads, short, repeats),
            time_simulator("Ciw", service, loads[-1:], short, repeats, servers=8),
            *(
                time_simulator("corrq", service, loads[-1:], size.customers, repeats, servers)
                for servers in (8, 100, 10_000)
            ),
        ]
    if "floor" in options.only:
        announce("the floor")
        figures.floor = measure_floor(plan, repeats)
    if {"pipeline", "tenfold"} & set(options.only):
        announce("the whole run")
        figures.default = measure_run(size.replications, size.customers, options.cores)
    if "tenfold" in options.only:
        announce("ten times the customers")
        figures.tenfold = measure_run(size.replications, 10 * size.customers, options.cores)
    print(figures.markdown())


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="./run benchmark", description=__doc__)
    parser.add_argument(
        "--only",
        nargs="+",
        choices=PARTS,
        default=PARTS,
        metavar="PART",
        help=f"some of {', '.join(PARTS)}; tenfold includes pipeline, and needs 5 GB in TMPDIR",
    )
    parser.add_argument("--cores", type=int, default=usable_cores(), help="default: all")
    parser.add_argument("--quick", action="store_true", help="tiny sizes, to check the script")
    return parser.parse_args()


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


def announce(part: str) -> None:
    print(f"Measuring {part}.", file=sys.stderr)


if __name__ == "__main__":
    main()
