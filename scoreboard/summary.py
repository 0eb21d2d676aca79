"""The scoreboard's tables: how large each method's errors are, and where they are largest."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from corrq.methods import METHODS, RENEWAL, SPITZER
from scoreboard.layout import error_table, grouped, markdown_table, percent
from scoreboard.pairs import PairScore
from scoreboard.scoring import RUNS, SHORTEST_WAIT, Score

#: An error larger than this, or no answer, counts as a failure.
FAILURE = 0.10

_ERRORS: dict[str, Callable[[Score], float | None]] = {
    "model": lambda score: score.error,
    "replay": lambda score: score.replay_error,
}
_GROUPINGS: dict[str, Callable[[Score], str]] = {
    "all": lambda _: "all",
    "family": lambda score: score.family,
    "arrivals": lambda score: score.arrivals,
    "rho": lambda score: f"{score.rho:g}",
}


@dataclass(frozen=True)
class Line:
    """One method's absolute relative errors, over one group of queues."""

    against: str
    grouping: str
    group: str
    method: str
    queues: int
    unanswered: int
    failures: int
    median: float | None
    percentile95: float | None
    worst: float | None
    worst_at: str


def summarize(scores: Sequence[Score]) -> list[Line]:
    """A line for each reference, group and method."""
    by_method = grouped(scores, lambda score: score.method)
    return [
        _line(against, grouping, group, members)
        for against in _ERRORS
        for grouping, key in _GROUPINGS.items()
        for method in sorted(by_method, key=_position)
        for group, members in grouped(by_method[method], key).items()
    ]


def markdown(scores: Sequence[Score]) -> str:
    """The whole scoreboard, as a page."""
    lines = summarize(scores)
    queues = {(s.model, s.arrivals, s.rho): s for s in scores}.values()
    exact = sum(score.reference_half_width is None for score in queues)
    noise = np.percentile([(s.replay_half_width or 0) / s.replay for s in queues], [50, 95])
    sections = [
        "# Scoreboard",
        f"The absolute error of the mean wait in {len(queues):,} queues of "
        f"{len({score.model for score in queues})} models. Waits under "
        f"{SHORTEST_WAIT:.0%} of a mean service time are left out. A failure is an error over "
        f"{FAILURE:.0%}, or no answer. `pk` and `zhou_gans` take only Poisson arrivals. The "
        "rank goes by the share of failures, and then by the median.",
        "## Against the model",
        f"The reference is exact for {exact:,} queues, and otherwise simulated on {RUNS} fresh "
        "traces. These errors include the sampling error of the one trace that the methods see.",
        _overall(lines, "model"),
        "### With Poisson arrivals",
        _overall(lines, "model", "poisson"),
        "## Against simulation of the same trace",
        f"The reference serves that trace {RUNS} times, and its own 95% half-width has "
        f"a median of {percent(noise[0])} and a 95th percentile of {percent(noise[1])}.",
        _overall(lines, "replay"),
        "## Where each method fails",
        "The 95th percentile of the error against the model.",
        *(_breakdown(lines, grouping) for grouping in ("family", "arrivals", "rho")),
    ]
    return "\n\n".join(sections) + "\n"


def pairs_markdown(scores: Sequence[PairScore]) -> str:
    """The section on autocorrelated arrivals."""
    papers = [score for score in scores if score.method == RENEWAL]
    sections = [
        "## Autocorrelated arrivals",
        f"The absolute error of the mean wait for {len({s.pair for s in scores})} random pairs of "
        "a service process and an arrival process. The error of `shuffled` is that of ignoring the "
        "order alone.",
        error_table("Method", scores, lambda score: score.method),
        "Where `renewal` fails:",
        error_table(
            "ρ", sorted(papers, key=lambda score: score.rho), lambda score: f"{score.rho:g}"
        ),
        error_table("Service", papers, lambda score: score.service),
        error_table("Arrivals", papers, lambda score: score.arrivals),
    ]
    return "\n\n".join(sections) + "\n"


def _position(method: str) -> float:
    """In the order of the registry, with the plain series just before its method."""
    if method == "plain series":
        return _position(SPITZER) - 0.5
    return list(METHODS).index(method.split()[0])


def _line(against: str, grouping: str, group: str, scores: Sequence[Score]) -> Line:
    answered = [(abs(e), score) for score in scores if (e := _ERRORS[against](score)) is not None]
    errors = [error for error, _ in answered]
    unanswered = len(scores) - len(errors)
    failures = unanswered + sum(error > FAILURE for error in errors)
    head = (against, grouping, group, scores[0].method, len(scores), unanswered, failures)
    if not errors:
        return Line(*head, None, None, None, "")
    median, high, worst = np.percentile(errors, [50, 95, 100]).tolist()
    _, at = max(answered, key=lambda pair: pair[0])
    place = f"model {at.model} ({at.family}), {at.arrivals}, ρ = {at.rho:g}"
    return Line(*head, median, high, worst, place)


def _overall(lines: Sequence[Line], against: str, group: str = "all") -> str:
    header = ["Method", "Queues", "Median", "95th percentile", "Worst", "Failures", "Worst at"]
    overall = [line for line in lines if (line.against, line.group) == (against, group)]
    ranked = sorted(overall, key=lambda line: (line.failures / line.queues, line.median or 0))
    rows = [
        [
            line.method,
            f"{line.queues:,}",
            *map(percent, (line.median, line.percentile95, line.worst)),
            f"{line.failures:,}",
            line.worst_at,
            str(ranked.index(line) + 1),
        ]
        for line in overall
    ]
    return markdown_table([*header, "Rank"], rows)


def _breakdown(lines: Sequence[Line], grouping: str) -> str:
    chosen = [line for line in lines if (line.against, line.grouping) == ("model", grouping)]
    cells = {(line.group, line.method): percent(line.percentile95) for line in chosen}
    groups = dict.fromkeys(line.group for line in chosen)
    names = dict.fromkeys(line.method for line in chosen)
    rows = [[group, *(cells.get((group, name), "") for name in names)] for group in groups]
    return markdown_table(["ρ" if grouping == "rho" else grouping.capitalize(), *names], rows)
