"""A user's program, written against release 0.1.0: every public name, flag and configuration key.

It imports nothing but the public API, so that any release can run it.

    python program.py > answers.json
"""

import csv
import json
import subprocess
import sys
import warnings
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import openpyxl
import pandas as pd

import corrq

HERE = Path(__file__).resolve().parent
TIMES = [round(1 + (i // 9 % 3) * (i * 37 % 11) / 4 + i * i % 7 / 8, 3) for i in range(1500)]
SIZES = {"replications": 3, "customers": 4000, "seed": 11}
METHODS = ("spitzer", "renewal", "independent", "simulation")


def write_data(folder):
    """The same times as Russian text with decimal commas, and as the second sheet of a workbook."""
    lines = [f"{job};{time}".replace(".", ",") for job, time in enumerate(TIMES, 1)]
    (folder / "times.csv").write_bytes("\n".join(["№;время", *lines, "0;n/a"]).encode("cp1251"))
    book = openpyxl.Workbook()
    for sheet, values in ((book.active, TIMES[::-1]), (book.create_sheet("June"), TIMES)):
        for value in ["time", *values]:
            sheet.append([value])
    book.save(folder / "times.xlsx")


def corrq_command(folder, *arguments):
    command = [sys.executable, "-P", "-m", "corrq", *map(str, arguments)]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def read_rows(path, keys):
    """The other cells of each row, by column, under the row's first so many cells."""
    with path.open(encoding="utf-8", newline="") as stream:
        header, *rows = csv.reader(stream)
    return {",".join(row[:keys]): dict(zip(header[keys:], row[keys:], strict=True)) for row in rows}


def results_in(folder):
    """Every value of results.csv, and the columns of every other CSV file."""
    results = folder / "results"
    rows = read_rows(results / "results.csv", keys=6)
    tables = [*results.glob("*.csv"), *results.glob("tables/*.csv"), *results.glob("scoreb*/*.csv")]
    return {
        "values": {key: [float(x) for x in row.values() if x] for key, row in rows.items()},
        "columns": {
            path.relative_to(results).as_posix(): path.read_text("utf-8").splitlines()[0]
            for path in sorted(tables)
        },
        "provenance": sorted(json.loads((results / "provenance.json").read_bytes())),
    }


def use_the_api(folder):
    write_data(folder)
    options = {"drop_invalid": True, "decimal": ",", "encoding": "cp1251"}
    times = corrq.read_trace(folder / "times.csv", "время", **options)
    sheet = corrq.read_trace(path=str(folder / "times.xlsx"), column=1, sheet="June")
    frame = pd.DataFrame({"job": np.arange(len(times)), "time": times})
    found = corrq.estimate(frame, column="time")
    statistics = ("count", "mean", "scv", "lag1", "limit_dispersion", "half_widths", "character")
    curves = ("autocorrelation", "block_lengths", "dispersion_curve")
    waits = corrq.simulate(frame, [0.4, 0.8], column="time", arrivals="erlang:2", **SIZES)
    answers = {
        "read_trace": [times.tolist() == TIMES, sheet.tolist() == TIMES],
        "estimate": {name: getattr(found, name) for name in statistics + curves},
        "simulate": {name: waits[name].tolist() for name in ("rho", "mean_wait", "half_width")},
        "notes": [bool(note) for note in waits["note"]],
    }
    for form in ("auto", "power", "log", "interpolate", "anchored"):
        curve = corrq.fit(frame, utilizations=[0.3, 0.5, 0.7], column="time", form=form, **SIZES)
        points = list(curve.utilizations), list(curve.implied)
        answers[f"fit {form}"] = [curve.form, curve.parameter, *points, curve(0.6)]
    for method in METHODS:
        queue = {"column": "time", "arrivals": {"kind": "gamma", "scv": 0.4}, "method": method}
        queue["curve"] = curve if method == "renewal" else None
        stock = corrq.base_stock(frame, rho=0.6, backorder=30, holding=2, **queue)
        answers[method] = [corrq.predict_wait(frame, rho=0.6, **queue), stock.level, stock.cost]
    answers["defaults"] = [
        corrq.predict_wait(TIMES, 0.5),
        corrq.predict_wait(times=times, rho=0.5, method="renewal"),
        *corrq.base_stock(pd.Series(times), 0.5, backorder=10),
        *corrq.simulate(times)["mean_wait"],
        corrq.fit(times)(0.45),
    ]
    try:
        corrq.predict_wait(times, 1.5)
    except corrq.CorrqError as error:
        answers["CorrqError"] = isinstance(error, ValueError)
    return answers


def use_analyze(folder):
    write_data(folder)
    flags = "--column время --drop-invalid --decimal , --encoding cp1251 --arrivals erlang:3"
    flags += " --arrivals deterministic,uniform --utilizations 0.5 0.75 --holding 2"
    flags += " --backorder 5 40 --fit anchored --replications 3 --customers 4e3 --seed 7 --cores 2"
    corrq_command(folder, "analyze", "times.csv", *flags.split(), "--out", "text")
    corrq_command(folder, "analyze", "times.xlsx", "--sheet", "June", "--customers", "3000")
    assert (folder / "results" / "report.html").exists()
    return {"text": results_in(folder / "text"), "workbook": results_in(folder)}


def use_run(folder):
    write_data(folder)
    assert corrq_command(folder, "--version") == f"corrq {corrq.__version__}\n"
    flags = ["--configfile", HERE / "every_key.yaml", "--config", "simulation.warmup=300"]
    flags += ["--directory", "study", "--cores", "2", "--workflow-profile", "local"]
    targets = ["results/results.csv", "results/comparison.csv", "results/provenance.json"]
    targets += [f"results/tables/{name}.csv" for name in ("table07", "table08", "cycle-stock")]
    corrq_command(folder, "run", *targets, *flags, "--dry-run")
    assert not (folder / "study" / "results" / "results.csv").exists()
    corrq_command(folder, "run", *targets, "scoreboard", *flags)
    errors = read_rows(folder / "study" / "results" / "scoreboard" / "errors.csv", keys=5)
    scores = {key: float(row["wait"]) for key, row in errors.items() if row["wait"]}
    return results_in(folder / "study") | {"scoreboard": scores}


USES = {"api": use_the_api, "analyze": use_analyze, "run": use_run}

if __name__ == "__main__":
    warnings.simplefilter("ignore")
    given = {}
    for name, use in USES.items():
        with TemporaryDirectory() as empty:
            given[name] = use(Path(empty))
    print(json.dumps(given, separators=(",", ":")).replace('],"', '],\n"'))
