"""The kind of dependence in a sequence of times, in words, with the numbers that show it."""

from corrq.reporting.findings.dependence import hidden_extreme, kind_of_dependence
from corrq.reporting.words.intervals import WIDENED, stated
from corrq.reporting.words.numbers import number
from corrq.statistics.jackknife import Interval
from corrq.study.results import Description

_CHARACTERS = {
    "constant": "The {times} are constant",
    "independent": "The {times} are nearly independent",
    "positive": "The {times} are positively autocorrelated",
    "negative": "The {times} are negatively autocorrelated",
    "periodic": "The {times} have a periodic pattern",
}
_WITHOUT_LIMIT = {
    "drifting": (
        "The trace drifts, or its memory is as long as the trace itself",
        "I_x does not exist for it",
    ),
    "periodic": (
        "The {times} have a periodic pattern, of which the trace holds few cycles",
        "the trace gives no I_x",
    ),
    "positive": (
        "The {times} are positively autocorrelated, and the trace is too short to show "
        "where their memory ends, or to rule out a drift",
        "it gives no I_x",
    ),
}


def character(stream: Description, times: str = "service times") -> str:
    estimate = stream.statistics.estimate
    if stream.statistics.exact or not estimate.long_memory or estimate.drifts_for_certain:
        return _dependence(stream, times)
    return f"{_dependence(stream, times)} {WIDENED}"


def _dependence(stream: Description, times: str) -> str:
    estimate, exact = stream.statistics.estimate, stream.statistics.exact
    (_, scv, limit), kind = stream.statistics.moments, kind_of_dependence(stream)
    if scv and stream.statistics.upstream_curve:
        return _of_departures(stream, times)
    curve = estimate.dispersion_curve
    growth = (
        f"the index of dispersion climbs from {number(curve[0], 3)} to {number(curve[-1], 3)} "
        f"at blocks of {estimate.block_lengths[-1]:,} values, the longest that can be measured"
    )
    if limit is None:
        cause, effect = _WITHOUT_LIMIT[kind]
        return f"{cause.format(times=times)}: {growth}. So {effect}, and no fit is anchored on one."

    sentence = _CHARACTERS[kind].format(times=times)
    lag1 = (exact.lag1 if exact and exact.lag1 is not None else estimate.lag1) or 0
    if (kind, lag1 > 0) in (("negative", True), ("positive", False)) and abs(lag1) > 0.1:
        sentence += f" in sum, though the autocorrelation at lag 1 is {number(lag1, 3)}"
    if scv == 0:
        return f"{sentence}."
    ends = None if exact else estimate.limit_dispersion_interval
    value = stated(limit, ends and Interval.of_limit_dispersion(*ends))
    sentence += f": I_x is {value} against c² = {number(scv, 3)}."
    if estimate.limit_dispersion is None:
        sentence += f" The run is too short to show that: {growth}."
    elif not exact and kind == "independent" and estimate.count < 2000:
        sentence += f" With {estimate.count:,} values, only strong dependence would show."
    return sentence


def _of_departures(stream: Description, times: str) -> str:
    """Their I_x is that of the line's own arrivals, so it cannot tell their character."""
    _, scv, limit = stream.statistics.moments
    assert limit is not None
    sentence = (
        f"The {times} are an earlier station's departures, with c² = {number(scv, 3)}. Their I_x "
        f"of {number(limit, 3)} is that of the line's own arrivals, whatever the stations do."
    )
    if not (extreme := hidden_extreme(stream)):
        return sentence
    length, dispersion = extreme
    hidden, moves = ("bursts", "rises") if dispersion > scv else ("regularity", "falls")
    return (
        f"{sentence} It hides their {hidden}: the index of dispersion {moves} to "
        f"{number(dispersion, 3)} in blocks of {length:,} values."
    )
