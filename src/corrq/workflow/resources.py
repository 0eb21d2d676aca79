"""What a job asks a cluster for. It is generous, since a job that overruns is lost."""

import math
from pathlib import Path

from corrq.data.traces import Sampling
from corrq.study.config.model import Case, Simulation
from corrq.study.config.questions import Questions

SPARE_MINUTES = 5
_BASE_MB = 800  # of which Snakemake takes about 320 in a cluster job
_MOST_VALUES = 20_000_000  # in a data file


def memory_mb(case: Case, size: Simulation) -> int:
    streams = len(case.streams) + (2 if case.steps.replay_log else 1)
    length = _trace_length(case, size.customers + size.warmup)
    return _BASE_MB + math.ceil(40 * streams * length / 1e6)


def simulation_minutes(case: Case, questions: Questions, sampling: Sampling) -> float:
    """At two microseconds for each customer, arrival law and eight utilizations."""
    length, grid = _trace_length(case, sampling.customers + sampling.warmup), questions.waits
    passes = len(grid.arrivals) * math.ceil(len(grid.utilizations) / 8)
    passes *= math.ceil(math.log2(2 * grid.servers))
    return 2e-6 * len(sampling.replications) * length * passes / 60


def solver_minutes(questions: Questions) -> int:
    """A queue at the size limit can take a minute."""
    grids = questions.waits, questions.stock
    searches = 15 * len(questions.waits.arrivals) if questions.target else 0
    return searches + sum(len(grid.arrivals) * len(grid.utilizations) for grid in grids)


def _trace_length(case: Case, drawn: int) -> int:
    """The length of one replication, or a bound on that of the longest measured trace."""
    paths = (Path(trace.path) for trace in case.traces.values())
    sizes = (path.stat().st_size if path.exists() else _MOST_VALUES for path in paths)
    return max([drawn, *(min(4 * size, _MOST_VALUES) for size in sizes)])
