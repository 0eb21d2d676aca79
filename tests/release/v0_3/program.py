"""A user's program, written against release 0.3.0: every name, flag and column that it added.

Of corrq it imports only the public API, so that any later release can run it. From tests/:

    python -m release.v0_3.program > release/v0_3/answers.json

An answer of None says that the value must be there, and that later releases may improve it.
"""

import heapq
import json
import random
import warnings
from datetime import datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from release.program import TIMES, corrq_command
from release.v0_2 import program as earlier

import corrq
from corrq import Queue, models

HERE = Path(__file__).resolve().parent
SHORT = ["--replications", "3", "--customers", "3000", "--seed", "11"]


def write_data(folder):
    """Four days of two agents, whose callers give up after up to ten minutes."""
    draw, lines = random.Random(2).random, ["came,wait_s,talk_s,outcome"]
    for day in range(4):
        free = [0, 0]
        for came in sorted(int(14400 * draw()) for _ in range(110)):
            talk, patience = int(20 + 600 * draw() * draw()), int(1 + 600 * draw())
            wait = max(free[0] - came, 0)
            if wait > patience:
                cells = f"{patience},0,left"
            else:
                heapq.heapreplace(free, came + wait + talk)
                cells = f"{wait},{talk},answered"
            stamp = datetime(2026, 3, 2, 9) + timedelta(days=day, seconds=came)
            lines.append(f"{stamp:%y-%m-%d %H:%M:%S},{cells}")
    (folder / "desk.csv").write_text("\n".join(lines) + "\n")
    rows = (f"{2 * gap},{time},east" for gap, time in zip(TIMES[::-1], TIMES[:600], strict=False))
    (folder / "gaps.csv").write_text("\n".join(["gap,time,line", *rows]) + "\n")


def results_in(folder):
    """Of a log with shifts, only what was observed is fixed: its replay rests on fitted parts."""
    found = earlier.results_in(folder)
    for key in found["values"]:
        is_observed = key.endswith(",observed") and "server_hours" not in key
        if ",logged," in key and not is_observed:
            found["values"][key] = None
    return found


def use_queues(folder):
    spells, unit = models.MMPP([[-0.1, 0.1], [0.3, -0.3]], rates=[1, 5]), models.Exponential(1)
    finite = Queue(spells, 0.8, capacity=8)
    erlang_a = Queue(unit, 1.1, servers=4, patience="exponential:2")
    line = models.Departures(service="erlang:2", rho=0.7, arrivals="poisson", servers=1)
    stock = Queue(spells, 0.7).base_stock(lost_sale=40, holding=2, method="exact")
    answers = Queue(unit, 0.5, capacity=3).answers()
    exact = answers[answers["method"] == "exact"].set_index("quantity")["value"]
    return {
        "finite": [
            finite.loss_probability(),
            finite.mean_wait(),
            finite.capacity_needed(loss=0.01),
        ],
        "approximation": finite.loss_probability(method="independent"),
        "erlang_a": [erlang_a.abandon_probability(method="exact"), erlang_a.mean_wait()],
        "patience": Queue(unit, 0.9, patience=models.Exponential(0.5)).abandon_probability(),
        "M/G/1/K": Queue(models.Deterministic(1), 0.9, capacity=4).loss_probability("exact"),
        "M/M/c/K": Queue(unit, 1.0, servers=3, capacity=5).loss_probability("exact"),
        "MAP/M/c": Queue(unit, 0.7, arrivals=spells, servers=3).mean_wait("exact"),
        "lost sales": [stock.level, stock.cost],
        "line": line.mean,
        "answers": [list(answers.columns[:5]), exact.to_dict()],
    }


def use_readers(folder):
    write_data(folder)
    calls = corrq.read_log(
        folder / "desk.csv",
        "talk_s",
        arrival="came",
        wait="wait_s",
        abandoned="outcome=left",
        time_format="year-first",
    )
    jobs = corrq.read_log(folder / "gaps.csv", "time", gap="gap")
    return {
        "names": dict.fromkeys(calls.columns),
        "calls": [len(calls), int(calls["abandoned"].sum()), str(calls["arrival"].iloc[3])],
        "gaps": jobs["arrival"].diff().iloc[1:6].tolist(),
    }


def use_flags_of_a_buffer(folder):
    write_data(folder)
    flags = "--column time --by line --capacity 5 --loss-target 0.05 --patience exponential:6"
    flags += " --lost-sale 20 --utilizations 0.6 --percentiles 90"
    corrq_command(folder, "analyze", "gaps.csv", *flags.split(), *SHORT)
    return results_in(folder)


def use_flags_of_a_log(folder):
    write_data(folder)
    flags = "--arrival came --wait wait_s --column talk_s --time-format year-first"
    flags += " --abandoned outcome=left --servers 09:00=2,14:00=0"
    corrq_command(folder, "analyze", "desk.csv", *flags.split(), *SHORT)
    return results_in(folder)


USES = {
    "queues": use_queues,
    "readers": use_readers,
    "buffer": use_flags_of_a_buffer,
    "log": use_flags_of_a_log,
}


def run_stored(folder):
    corrq_command(folder, "run", "--configfile", HERE / "stored.yaml")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    given = {}
    for name, use in USES.items():
        with TemporaryDirectory() as empty:
            given[name] = use(Path(empty))
    print(json.dumps(given, separators=(",", ":")).replace('],"', '],\n"'))
