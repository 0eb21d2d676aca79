"""Time the reader on large generated files beside `pandas.read_csv`.

python benchmarks/reading.py [ROWS]
"""

import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

REPEATS = 3
CHUNK = 250_000
STAMPS = {"arrival": "arrival", "start": "start", "end": "end"}
FILES: dict[str, tuple[list[str], dict[str, str]]] = {
    "One column, 3 decimals": (["rounded"], {}),
    "One column, 17 digits": (["duration"], {}),
    "Id, label and value": (["id", "desk", "rounded"], {"column": "rounded"}),
    "Three ISO stamps": (list(STAMPS), STAMPS),
}
# Each reading has a process of its own, so that its peak memory can be told.
PROGRAM = """
import resource, sys, time
import pandas
from corrq.data.options import Caller, Reading
from corrq.data.read import read_jobs
path, began = sys.argv[1], time.perf_counter()
{call}
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(time.perf_counter() - began, peak / (1e6 if sys.platform == "darwin" else 1e6 / 1024))
"""


def generated(rows: int) -> Iterator[dict[str, Any]]:
    rng = np.random.default_rng(1)
    for first in range(0, rows, CHUNK):
        ids = np.arange(first, min(first + CHUNK, rows))
        durations = rng.lognormal(size=len(ids))
        arrivals = np.datetime64("2025-01-01", "ms") + 2000 * ids + rng.integers(0, 3000, len(ids))
        starts = arrivals + rng.integers(0, 5000, len(ids))
        yield {
            "id": ids,
            "desk": pc.take(["north", "south", "east"], rng.integers(0, 3, len(ids))),
            "duration": durations,
            "rounded": durations.round(3),
            "arrival": arrivals,
            "start": starts,
            "end": starts + (1000 * durations).astype(int),
        }


def write(path: Path, names: list[str], rows: int) -> None:
    with path.open("wb") as stream:
        stream.write(",".join(names).encode() + b"\n")
        for columns in generated(rows):
            table = pa.table({name: columns[name] for name in names})
            csv.write_csv(
                table, stream, csv.WriteOptions(include_header=False, quoting_style="none")
            )


def measure(call: str, path: Path, repeats: int) -> tuple[float, float]:
    """Return the seconds and the peak megabytes of the quickest run."""
    command = [sys.executable, "-c", PROGRAM.format(call=call), str(path)]
    outputs = [subprocess.check_output(command, text=True).split() for _ in range(repeats)]
    return min((float(seconds), float(peak)) for seconds, peak in outputs)


def main(rows: int) -> None:
    print(f"| {rows:,} rows | Size | corrq | Peak memory | `pandas.read_csv` | Ratio |")
    print("|---|---|---|---|---|---|")
    with TemporaryDirectory() as folder:
        path = Path(folder) / "jobs.csv"
        for title, (names, options) in FILES.items():
            write(path, names, rows)
            dates = names if options is STAMPS else None
            repeats = 1 if dates else REPEATS
            ours, peak = measure(
                f"read_jobs(path, Reading(**{options}), Caller.PYTHON)", path, repeats
            )
            theirs, _ = measure(f"pandas.read_csv(path, parse_dates={dates})", path, repeats)
            print(
                f"| {title} | {path.stat().st_size / 1e6:.0f} MB | {ours:.2f} s | {peak:.0f} MB "
                f"| {theirs:.2f} s | {ours / theirs:.2f} |",
                flush=True,
            )


if __name__ == "__main__":
    main(int(float(sys.argv[1])) if sys.argv[1:] else 10_000_000)
