"""A fitted model and its check, in words."""

from corrq.queueing.solution import Declined
from corrq.reporting.words.names import where
from corrq.reporting.words.numbers import bounds, number
from corrq.statistics.fitted import FittedModel
from corrq.statistics.hidden_erlang import MOST_VALUES
from corrq.study.rows import Place


def describe_fit(found: FittedModel | Declined, count: int) -> str:
    """`count` is the length of the trace."""
    if isinstance(found, Declined):
        return f"No model was fitted, because {found.reason}."
    states, phases = len(found.stages), sum(found.stages)
    kind = "independent times" if found.is_independent or states == 1 else "a MAP"
    model = f"The fitted model ({kind} with {_count(states, 'state')} and {_count(phases, 'phase')}"
    model += f", from the first {MOST_VALUES:,} values)" if count > MOST_VALUES else ")"
    if found.is_inconclusive:
        return (
            f"{model} is not confirmed, because its check is inconclusive: {_weakness(found)}. "
            "Go by the trace's intervals, or fit a longer trace."
        )
    if found.passes:
        of_them = f" ({found.open_checks} of them open)" if found.open_checks else ""
        verdict = f"{model} passes its check: all {len(found.checks)} of its mean waits lie within"
        return f"{verdict} the trace's intervals{of_them}."
    worst = found.failures[0]
    return (
        f"{model} fails its check, so do not rely on it: {len(found.failures)} of its "
        f"{len(found.checks)} mean waits lie outside the trace's intervals, such as "
        f"{number(worst.wait, 4)} against {bounds(worst.interval)} "
        f"({where(Place(worst.arrivals, worst.rho))}, one server)."
    )


def _weakness(found: FittedModel) -> str:
    if not found.unconfirmed:
        return f"{found.open_checks} of the trace's {len(found.checks)} intervals have no upper end"
    worst = found.unconfirmed[0]
    return (
        f"the trace's intervals are so wide that they admit its mean wait of "
        f"{number(worst.wait, 3)} where the trace gives {number(worst.estimate or 0, 3)} "
        f"({where(Place(worst.arrivals, worst.rho))}, one server)"
    )


def _count(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count} {noun}s"
