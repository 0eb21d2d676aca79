"""The `corrq` command. It imports little until it has parsed its arguments."""

import argparse
import gc
import io
import sys
from collections.abc import Sequence
from pathlib import Path

from corrq import __version__
from corrq._support.errors import plain_errors
from corrq._support.process import tune_process

_RUN_HELP = """\
Run the pipeline: with no arguments, reproduce the paper into ./results.

  --configfile FILE        settings to merge over the defaults
  --config KEY=VALUE       one setting, such as simulation.customers=1e5
  --directory DIR          write to DIR/results
  --cores N                default: all
  --dry-run                list the jobs, and run none
  --detailed-summary       list each file with the command that made it
  --verbose                Snakemake's own account, in place of the progress bar
  --workflow-profile NAME  local (the default), slurm, or a folder
  TARGET                   one file, such as results/tables/table08.csv, or scoreboard

Any other argument goes to Snakemake: see `snakemake --help`."""


def main(arguments: Sequence[str] | None = None) -> None:
    is_command = arguments is None  # and not a call from a program that goes on afterwards
    arguments = sys.argv[1:] if arguments is None else arguments
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # for terminals that have no ρ
    with plain_errors():
        if arguments[:1] == ["run"] and not {"-h", "--help", "--version"} & set(arguments):
            from corrq.cli.launch import run

            run(arguments[1:])
        elif (flags := _parser().parse_args(arguments)).command == "diff":
            from corrq.cli.diff import diff

            diff(flags.before, flags.after, flags.out)
        else:
            _analyze(flags, is_command)


def _analyze(flags: argparse.Namespace, is_command: bool) -> None:
    if is_command:
        tune_process()
    from corrq.cli.analyze import analyze

    analyze(flags)
    gc.freeze()


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="corrq", description="Waits and stock levels when service times are autocorrelated."
    )
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    run = commands.add_parser(
        "run",
        help="reproduce the paper, or run your own configuration",
        usage="corrq run [TARGET ...] [Snakemake arguments]",
        description=_RUN_HELP,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    analyze = commands.add_parser(
        "analyze",
        help="analyse measured service times, or a log of jobs",
        usage="corrq analyze FILE [options]",
        description="Find out whether autocorrelation matters in measured service times, the "
        "waits to expect at each utilization, and how much stock to hold.",
    )
    _add_analyze_options(analyze)
    diff = commands.add_parser(
        "diff",
        help="show what changed between two runs",
        description="Show the settings, code and data that differ between two results folders, "
        "and the values that moved by more than their noise.",
    )
    diff.add_argument("before", type=Path, metavar="BEFORE", help="a folder that holds results")
    diff.add_argument("after", type=Path, metavar="AFTER", help="another")
    diff.add_argument("--out", type=Path, metavar="FILE.csv", help="every value, with its verdict")
    for each in (parser, run, analyze, diff):
        each.add_argument("--version", action="version", version=f"corrq {__version__}")
    return parser


def _add_analyze_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        type=Path,
        metavar="FILE",
        help="durations or a log of jobs, or - for standard input",
    )
    parser.add_argument(
        "--out", type=Path, default=Path(), metavar="DIR", help="write to DIR/results (default: .)"
    )
    add = parser.add_argument_group("the file").add_argument
    add("--column", metavar="NAME", help="the durations. A column is a name, or a position from 1")
    add("--start", metavar="NAME", help="when each service began")
    add("--end", metavar="NAME", help="when it ended")
    add("--arrival", metavar="NAME", help="when the job joined the queue; the log is then replayed")
    add("--gap", metavar="NAME", help="the time since the previous arrival, in place of --arrival")
    add("--wait", metavar="NAME", help="the observed wait, where there is no start")
    add(
        "--where",
        action="append",
        metavar="TEST",
        help="keep the rows with COLUMN=VALUE, or !=, <, >, ~REGEX or !~REGEX; may be repeated",
    )
    add(
        "--abandoned",
        action="append",
        metavar="TEST",
        help="the rows that left unserved, as in outcome=abandoned; may be repeated for others",
    )
    add("--order-by", metavar="NAME", help="default: arrival, then start, then the file's order")
    add("--by", metavar="NAME", help="analyse each value of this column by itself")
    add("--sheet", metavar="NAME", help="in a workbook: a name, or a position from 1")
    add("--drop-invalid", action="store_true", help="drop and count bad rows, instead of stopping")
    add("--decimal", choices=[".", ","], metavar="MARK", help=". or , where the file is ambiguous")
    add("--separator", metavar="MARK", help="tab, space or a mark, where the guess is wrong")
    add(
        "--time-format",
        metavar="FORM",
        help="day-first, month-first, year-first, s, ms, us, ns, excel, number, "
        "or as in %%d/%%m/%%Y",
    )
    add("--encoding", metavar="NAME", help="such as cp1251, where the guess is wrong")

    add = parser.add_argument_group("the queue").add_argument
    add(
        "--arrivals",
        nargs="+",
        action="extend",
        metavar="LAW",
        help="poisson (the default), erlang:STAGES, deterministic, uniform, gamma:SCV, "
        "lognormal:SCV, hyperexponential:SCV or weibull:SHAPE",
    )
    add(
        "--utilizations",
        nargs="+",
        action="extend",
        metavar="RHO",
        help="default: 0.2 to 0.9 for waits, and 0.7 0.8 0.9 for stock",
    )
    add(
        "--servers",
        metavar="N",
        help="default: 1. For a log also a schedule such as 08:00=3,17:00=0, the file of one, or "
        "observed, which is the default if one server cannot explain its waits",
    )
    add(
        "--capacity",
        metavar="N",
        help="the most jobs in the system; one that finds it full is lost",
    )
    add("--loss-target", metavar="SHARE", help="find the least capacity that loses at most this")
    add(
        "--patience",
        metavar="LAW",
        help="how long a job waits before it gives up: a law as above and then its mean, "
        "as in exponential:90 or erlang:2:90",
    )
    add("--percentiles", nargs="+", action="extend", metavar="P", help="default: 50 90 99")
    add(
        "--target",
        nargs=2,
        metavar=("SHARE", "WITHIN"),
        help="this share is to wait no longer, as in 0.9 20: find the highest utilization, and for "
        "a log the servers for each hour",
    )
    add("--holding", metavar="COST", help="of one unit in stock for one unit of time (default: 1)")
    add(
        "--backorder",
        nargs="+",
        action="extend",
        metavar="COST",
        help="of one unit short for one unit of time (default: 10 80)",
    )
    add(
        "--lost-sale",
        nargs="+",
        action="extend",
        metavar="COST",
        help="of each demand that finds no stock and leaves",
    )

    add = parser.add_argument_group("the method").add_argument
    add("--fit", metavar="FORM", help="auto (the default), power, log, anchored or interpolate")
    add(
        "--plugin",
        action="append",
        metavar="FILE",
        help="a Python file with a process, form or method of your own; may be repeated",
    )
    add("--fit-model", action="store_true", help="fit a MAP, check it, and write model.yaml")
    add("--replications", metavar="N", help="default: 20")
    add(
        "--customers",
        metavar="N",
        help="in each replication (default: as many as the answers need)",
    )
    add("--seed", metavar="N", help="default: 2009")
    add("--cores", type=int, metavar="N", help="default: all that it may use")
