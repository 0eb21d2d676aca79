"""Say when a run or a trace is too short for a utilization."""

import math
from typing import NamedTuple

MAX_CUSTOMERS = 50_000_000  # in one replication, which a job holds in memory

#: With fewer relaxation times than this, a mean wait is skewed and its interval too narrow.
RELAXATIONS = 50
_START_BIAS = 0.005
FEWEST_DELAYS = 100
FEWEST_SPELLS = 10  # of long waits, each of which lasts about one relaxation time


class Caution(NamedTuple):
    """One thing to beware of in a value."""

    kind: str  # those of one kind differ only in their numbers
    text: str
    is_unsettled: bool = False  # the value rests on a run too short to judge a method by


Cautions = tuple[Caution, ...]


def as_note(cautions: Cautions) -> str:
    return " ".join(caution.text for caution in cautions)


def relaxation_time(rho: float, arrival_scv: float, dispersion: float) -> float:
    """The number of customers over which the queue forgets its state, in heavy traffic."""
    return 2 * (arrival_scv + dispersion) / (1 - rho) ** 2


def trace_cautions(values: int, needed: float, subject: str) -> Cautions:
    """For any prediction from a measured trace of this many values."""
    if values >= needed:
        return ()
    text = (
        f"{subject} is too short for this utilization: it would take about {round_up(needed):,} "
        "values, and another stretch of the same process may give a very different result."
    )
    return (Caution(f"{subject} is short", text),)


def run_cautions(customers: int, warmup: int, relaxation: float, delayed: float | None) -> Cautions:
    """For a simulated value, given how many customers waited in all."""
    found = {}
    if customers < (needed := RELAXATIONS * relaxation):
        remedy = _use(needed, "customers")
        found["short run"] = f"The run is too short for this utilization: {remedy}."
    # Reflected Brownian motion from zero misses a quarter relaxation time of its mean.
    if relaxation and relaxation / 4 * math.exp(-warmup / relaxation) > _START_BIAS * customers:
        found["short warm-up"] = (
            "The warm-up is too short for this utilization, so the value is biased low: "
            f"{_use(3 * relaxation, 'customers of warm-up')}."
        )
    if delayed == 0:
        found["no wait"] = "No customer waited, so any mean wait is too small for this run to see."
    elif delayed is not None and delayed < FEWEST_DELAYS:
        found["few waits"] = f"The run is too short: only {delayed:.0f} of its customers waited."
    return tuple(Caution(kind, text, is_unsettled=True) for kind, text in found.items())


def filling_cautions(warmup: int, filling: float) -> Cautions:
    """For an overloaded queue, given how many customers it takes to fill."""
    if warmup >= filling:
        return ()
    text = (
        "The queue is overloaded and was still filling, so its waits and losses are too low: "
        f"{_use(2 * filling, 'customers of warm-up')}."
    )
    return (Caution("still filling", text, is_unsettled=True),)


def percentile_cautions(customers: int, percent: float, relaxation: float) -> Cautions:
    """For a simulated percentile, given the customers of all replications."""
    beyond = customers * (1 - percent / 100)
    if beyond >= max(FEWEST_DELAYS, FEWEST_SPELLS * relaxation):
        return ()
    text = (
        f"Too few customers lie beyond this percentile: about {beyond:,.0f}, and long waits come "
        "in spells. Simulate more."
    )
    return (Caution("few beyond in the run", text, is_unsettled=True),)


def unserved_cautions(count: int) -> Cautions:
    """For the simulated share of some customers who leave unserved, given their number."""
    if count >= FEWEST_DELAYS:
        return ()
    text = f"The run is too short for so small a share: it saw {count} such customers."
    return (Caution("few unserved", text, is_unsettled=True),)


def trace_percentile_cautions(values: int, percent: float | None) -> Cautions:
    if percent is None or values * (1 - percent / 100) >= FEWEST_SPELLS - 1e-9:
        return ()
    text = f"Too few customers lie beyond this percentile: the trace has only {values:,} in all."
    return (Caution("few beyond in the trace", text),)


def _use(count: float, what: str) -> str:
    if count > MAX_CUSTOMERS:
        return f"it would take {round_up(count):,} {what}, more than a replication can hold"
    return f"use {round_up(count):,} {what}"


def round_up(count: float) -> int:
    """To two digits."""
    unit: int = 10 ** max(math.floor(math.log10(max(count, 1))) - 1, 0)
    return math.ceil(count / unit) * unit
