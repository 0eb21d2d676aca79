"""A user's program, written against release 0.2.0: every name, flag and column that it added.

Of corrq it imports only the public API, so that any later release can run it. From tests/:

    python -m release.v0_2.program > release/v0_2/answers.json

An answer of None says that the value must be there, and that later releases may improve it.
"""

import csv
import heapq
import json
import random
import subprocess
import sys
import warnings
from datetime import datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
import yaml
from matplotlib.figure import Figure
from release.program import TIMES, corrq_command

import corrq
from corrq import Queue, models

HERE = Path(__file__).resolve().parent
SIZES = {"replications": 3, "customers": 2000, "seed": 11}
STAMPS = {"arrival": "came", "start": "answered", "end": "ended", "time_format": "day-first"}


def write_data(folder):
    """Three days of two teams, each of two agents who serve their calls in order of arrival."""
    draw, calls = random.Random(1).random, []
    for team in ("east", "west"):
        free = [0, 0]
        for day in range(3):
            for second in sorted(int(25200 * draw()) for _ in range(130)):
                came, talk = 86400 * day + second, int(20 + 700 * draw() * draw())
                answered = max(came, heapq.heappop(free))
                heapq.heappush(free, answered + talk)
                calls.append((came, answered, talk, team, "answered"))
    calls += [(5000 * i, 5000 * i, 1, "east", "test") for i in range(5)]
    lines = ["came|answered|ended|queued|talk|team|outcome"]
    for came, answered, talk, *labels in sorted(calls):
        moments = (came, answered, answered + talk)
        stamps = [datetime(2026, 3, 2, 9) + timedelta(seconds=second) for second in moments]
        cells = [*(f"{x:%d/%m/%Y %H:%M:%S}" for x in stamps), answered - came, talk, *labels]
        lines.append("|".join(map(str, cells)))
    (folder / "calls.txt").write_text("\n".join(lines) + "\n")
    (folder / "gaps.csv").write_text("\n".join(map(str, ["gap", *TIMES[:600]])) + "\n")


def is_free_to_move(row):
    """The intervals for the process, and what a log would do under other traffic than its own."""
    is_scaled = row["arrivals"] == "logged" and (row["rho"] or row["quantity"] == "max_utilization")
    return row["method"] == "process" or bool(is_scaled)


def values_in(path):
    """The rows of results.csv or of a sweep. Those of a fitted model depend on its verdict."""
    with path.open(encoding="utf-8", newline="") as stream:
        rows = [row for row in csv.DictReader(stream) if row["method"] != "fitted_model"]
    values = {}
    for row in rows:
        names = list(row)
        key = ",".join(row[name] for name in names[: names.index("value")])
        numbers = [float(row[name]) for name in ("value", "half_width") if row[name]]
        values[key] = None if is_free_to_move(row) else numbers
    return values


def results_in(folder):
    results = folder / "results"
    columns = {}
    for path in sorted([*results.glob("*.csv"), *results.glob("[st]*/*.csv")]):
        header = path.read_text("utf-8").splitlines()[0].split(",")
        kept = [name for name in header if not name.startswith("fitted_model")]
        columns[path.relative_to(results).as_posix()] = ",".join(kept)
    sweeps = [path for path in results.glob("sweeps/*.csv") if ".notes" not in path.suffixes]
    return {
        "values": values_in(results / "results.csv"),
        "sweeps": {path.stem: values_in(path) for path in sorted(sweeps)},
        "columns": columns,
        "provenance": sorted(json.loads((results / "provenance.json").read_bytes())),
        "files": dict.fromkeys(sorted(path.name for path in results.glob("[!.]*.*"))),
        "figures": dict.fromkeys(sorted(path.name for path in results.glob("figures/*.svg"))),
    }


def use_models(folder):
    unit = models.Exponential(rate=1)
    distributions = [
        unit,
        models.Erlang(stages=3, rate=2),
        models.Deterministic(value=2),
        models.Uniform(low=1, high=4),
        models.Weibull(shape=1.5, scale=2),
        models.Weibull(shape=2, mean=3),
        models.Gamma(mean=2, scv=0.4),
        models.Lognormal(mean=1, scv=2),
        models.Hyperexponential(mean=1, scv=3),
    ]
    pair = [models.Deterministic(0.02), models.Erlang(5, 40)]
    processes = [
        *(models.Independent(distribution=one) for one in distributions),
        models.TES(low=-0.1, high=0.3, marginal=unit),
        models.Superposition(streams=[models.Streams(count=2, distribution=distributions[1])]),
        models.MMPP(generator=[[-0.1, 0.1], [0.3, -0.3]], rates=[1, 5]),
        models.MMPP([[-0.2, 0.2], [0.3, -0.3]], [1, 4]),
        models.MAP(d0=[[-1.1, 0.05], [0.1, -4.3]], d1=[[1, 0.05], [0.2, 4]]),
        models.ARTA(coefficients=[0.5, 0.2], marginal=unit),
        models.Switching(transitions=[[0.85, 0.15], [0.15, 0.85]], distributions=pair),
        models.Failures(processing=unit, time_to_failure=distributions[5], repair=distributions[3]),
    ]
    return {
        "means": [one.mean for one in processes],
        "samples": [one.sample(rng=np.random.default_rng(1), size=4).tolist() for one in processes],
        "kinds": [isinstance(unit, models.Distribution), isinstance(processes[0], models.Process)],
    }


def ask(queue, method=None):
    return {
        "mean_wait": queue.mean_wait(method=method),
        "tail": [queue.wait_percentile(percent=90, method=method), queue.delay_probability(method)],
    }


def use_queues(folder):
    spells, unit = models.MMPP([[-0.1, 0.1], [0.3, -0.3]], rates=[1, 5]), models.Exponential(1)
    modelled = Queue(service=spells, rho=0.6, arrivals="erlang:2", servers=1)
    measured = Queue(TIMES, 0.6, arrivals=models.Gamma(mean=1, scv=0.5))
    stock = modelled.base_stock(backorder=20, holding=2, method="exact")
    fitted = corrq.fit_model(times=pd.DataFrame({"job": 1, "time": TIMES[:300]}), column="time")
    interval = corrq.wait_interval(
        times=pd.DataFrame({"time": TIMES}), rho=0.5, column="time", arrivals="erlang:2", servers=2
    )
    assert interval == (interval.estimate, interval.low, interval.high)
    assert 0 <= interval.low < interval.high
    assert len(corrq.estimate(TIMES).limit_dispersion_interval) == 2
    assert isinstance(fitted, models.MAP)
    return {
        "exact": ask(modelled) | {"stock": [stock.level, stock.cost]},
        "both dependent": ask(Queue(spells, 0.7, arrivals=spells), "exact"),
        "several servers": ask(Queue(unit, 0.8, servers=8)),
        "spitzer": ask(measured) | {"stock": list(measured.base_stock(20, 2))},
        "formulas": [Queue(spells, 0.5).mean_wait(method) for method in ("independent", "pk")],
        "default run length": [
            corrq.predict_wait(TIMES, 0.6, method="shuffled"),
            Queue(unit, 0.5, arrivals=TIMES).mean_wait(),
        ],
        "arrivals": [
            corrq.simulate(TIMES, 0.5, arrivals=arrivals, **SIZES)["mean_wait"].item()
            for arrivals in (spells, TIMES[:500], unit)
        ],
        "fitted": models.MAP(fitted.d0, fitted.d1).mean == fitted.mean,
        "fitted mean": round(fitted.mean / float(np.mean(TIMES[:300])), 2),
    }


def use_readers(folder):
    write_data(folder)
    path, where = folder / "calls.txt", ["outcome!=test", "talk>0", "team~^[ew]", "team!~x"]
    log = corrq.read_log(path=path, where=where, by="team", separator="|", **STAMPS)
    waited = corrq.read_log(
        path, "talk:s", arrival="came", wait="queued:s", time_format="day-first", where="team=west"
    )
    times = corrq.read_trace(
        path, start="answered", end="ended", order_by="ended", time_format="day-first"
    )
    table = pd.DataFrame({"time": TIMES})
    table.to_parquet(folder / "times.parquet")
    table.to_json(folder / "times.jsonl", orient="records", lines=True)
    table.to_csv(folder / "times.csv.zip", index=False)
    return {
        "names": dict.fromkeys(log.columns),
        "log": [len(log), float(log["duration"].sum()), float(log["wait"].sum())],
        "stamps": [str(waited[name].iloc[7]) for name in ("arrival", "start", "end")],
        "read_trace": times[:20].tolist(),
        "formats": [
            corrq.read_trace(folder / f"times.{ending}").tolist() == TIMES
            for ending in ("parquet", "jsonl", "csv.zip")
        ],
    }


def use_analysis(folder):
    write_data(folder)
    calls = corrq.read_log(folder / "calls.txt", where=["outcome=answered", "team=east"], **STAMPS)
    found = corrq.analyze(
        data=calls, servers=2, target=(0.8, 60), percentiles=[80], utilizations=[0.3], **SIZES
    )
    report = found.save(folder=folder / "saved")
    assert report == folder / "saved" / "results" / "report.html"
    assert found.summary.strip()
    assert found._repr_html_()
    assert len(found.results) >= len(values_in(report.with_name("results.csv")))
    tables, numbers = found.tables, ["rho", "mean_wait", "wait_p80", "within_target"]
    groups = corrq.analyze(
        folder / "calls.txt",
        column="talk",
        by="team",
        where="outcome=answered",
        arrivals=["erlang:2"],
        utilizations=[0.5],
        holding=2,
        backorder=[15],
        fit="interpolate",
        fit_model=False,
        cores=1,
        **SIZES,
    )
    levels = groups.results.query("quantity == 'base_stock' and method == 'simulation'")
    return results_in(folder / "saved") | {
        "frames": [list(found.results.columns[:8]), list(found.notes.columns[:7])],
        "tables": dict.fromkeys([*tables, *groups.tables]),
        "drawn": {name: isinstance(figure, Figure) for name, figure in found.figures.items()},
        "today": tables["traffic"].set_index("traffic").loc[1.0, numbers].tolist(),
        "three servers": tables["servers"].set_index("servers").loc[3, numbers].tolist(),
        "groups": dict(zip(levels["case"], levels["value"], strict=True)),
    }


def use_flags(folder):
    write_data(folder)
    flags = "--arrival came --start answered --end ended --wait queued:s --order-by came"
    flags += " --separator | --time-format day-first --where outcome=answered --where team=west"
    flags += " --by team --servers 2 --percentiles 60 95 --target 0.9 120 --fit-model"
    flags += " --utilizations 0.3 --replications 3 --customers 2000"
    command = [sys.executable, "-P", "-m", "corrq", "analyze", "-", *flags.split()]
    with (folder / "calls.txt").open() as stream:
        subprocess.run(command, cwd=folder, stdin=stream, capture_output=True, check=True)
    model = yaml.safe_load((folder / "results" / "model.yaml").read_bytes())
    kinds = [case["service"]["kind"] for case in model["cases"].values()]
    return results_in(folder) | {"model": kinds}


def use_as_a_module(folder):
    """In a workflow of the user's own, with a trace that `by` makes into two cases."""
    write_data(folder)
    trace = {"kind": "trace", "path": "calls.txt", "column": "talk", "by": "team"}
    settings = {"select": ["calls"], "cases": {"calls": {"service": trace}}}
    (folder / "Snakefile").write_text(
        "module corrq:\n"
        f"    snakefile: {str(Path(corrq.__file__).parents[2] / 'Snakefile')!r}\n"
        f"    config: {settings!r}\n"
        "    prefix: 'queues'\n\n"
        "use rule * from corrq as corrq_*\n"
    )
    targets = [f"queues/results/tables/calls-{team}-waits.csv" for team in ("east", "west")]
    command = [sys.executable, "-m", "snakemake", *targets, "--dry-run", "--logger", "corrq"]
    return subprocess.run(command, cwd=folder, capture_output=True).returncode


USES = {
    "models": use_models,
    "queues": use_queues,
    "readers": use_readers,
    "analysis": use_analysis,
    "flags": use_flags,
    "module": use_as_a_module,
}


def run_stored(folder):
    corrq_command(folder, "run", "--configfile", HERE / "stored.yaml", "--verbose")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    given = {}
    for name, use in USES.items():
        with TemporaryDirectory() as empty:
            given[name] = use(Path(empty))
    print(json.dumps(given, separators=(",", ":")).replace('],"', '],\n"'))
