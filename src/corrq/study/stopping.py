"""Simulate measured times only for as long as their answers need.

The trace is one sample, so its answers are uncertain however long they are simulated. A run is long
enough when its own noise is small beside that. The rule looks only at results, so it stops at the
same length on any number of cores.
"""

from collections.abc import Iterator, Mapping

from corrq.methods import SIMULATION
from corrq.queueing.quantities import ABANDONMENT, LOSS, MEAN_WAIT
from corrq.queueing.queue import LOGGED
from corrq.statistics.jackknife import NOISE_SHARE
from corrq.statistics.run_length import FEWEST_DELAYS, RELAXATIONS, relaxation_time, round_up
from corrq.study.case import Data, Reusable, run_case
from corrq.study.config.model import Config, Simulation
from corrq.study.results import CaseResults

_CYCLES = 100  # of a trace in all replications, which is enough for most
_LOG_JOBS = 2_000_000  # in all replications
_FEWEST = 20_000  # customers in a replication
_WATCHED = (MEAN_WAIT.name, LOSS.name, ABANDONMENT.name, "cost", "cost_lost_sales")
_SMALLEST = 1e-3  # in service times for a wait, and else as it stands: less is of no interest


def replications_for_log(jobs: int) -> int:
    """The default, or fewer for a long log, whose answers chance hardly moves."""
    return min(Simulation().replications, max(_LOG_JOBS // jobs, 3))


def run_long_enough(
    config: Config, data: Mapping[str, Data], cores: int
) -> tuple[Config, dict[str, CaseResults]]:
    """Up to the configuration's run length. The one that is returned states the length used."""
    most, customers = config.simulation.customers, max(_first_lengths(config, data))
    reusable: dict[str, Reusable] = {name: {} for name in data}
    while True:
        simulation = config.simulation.model_copy(update={"customers": min(customers, most)})
        shorter = config.model_copy(update={"simulation": simulation})
        results = {
            name: run_case(shorter, name, data[name], cores, reusable[name]) for name in data
        }
        shortfall = max((x for one in results.values() for x in _shortfalls(one)), default=0)
        if shortfall <= 1 or customers >= most:
            return shorter, results
        customers = round_up(2 * shortfall * customers)


def _first_lengths(config: Config, data: Mapping[str, Data]) -> Iterator[int]:
    replications = config.simulation.replications
    yield _FEWEST
    for name, case in config.selected.items():
        yield from (
            round_up(_CYCLES * len(x.jobs.durations) / replications) for x in data[name].values()
        )
        if case.loss_target:
            yield round_up(10 * FEWEST_DELAYS / case.loss_target / replications)
        questions = config.questions(name)
        loads = questions.waits.utilizations + questions.stock.utilizations
        yield from (round_up(RELAXATIONS * relaxation_time(rho, 2, 0)) for rho in loads if rho < 1)


def _shortfalls(results: CaseResults) -> Iterator[float]:
    """How many times as long each value's run should be. A log is served once, whatever that is."""
    for row in results:
        if row.method != SIMULATION or row.arrivals == LOGGED or not (row.value and row.interval):
            continue
        scale = results.service.statistics.moments.mean if row.quantity == MEAN_WAIT.name else 1
        if row.quantity not in _WATCHED or row.value < _SMALLEST * scale:
            continue
        allowed = NOISE_SHARE * (row.value - row.interval.low)
        if row.is_unsettled or row.half_width is None or not allowed:
            yield 10
        else:
            yield (row.half_width / allowed) ** 2
