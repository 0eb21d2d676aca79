"""What the report and the terminal say of a sweep."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from corrq.methods import METHODS, RENEWAL, SHUFFLED, SIMULATION
from corrq.queueing.quantities import quantity_named
from corrq.reporting import contents
from corrq.reporting.findings.accuracy import truth_for
from corrq.reporting.findings.sweep import MEASURES, PointSummary, doubtful_replays
from corrq.reporting.shown_methods import main_methods
from corrq.reporting.tables.sweep import sweep_table
from corrq.reporting.tables.table import Table
from corrq.reporting.words.agreement import replay_warning
from corrq.reporting.words.names import describe
from corrq.reporting.words.numbers import number, share, within
from corrq.reporting.words.sweep_axes import Projection, is_heat_map
from corrq.statistics.jackknife import Interval
from corrq.study.config.model import Case
from corrq.study.config.sweeps import Sweep

_MOST_GAPS = 8
_CAPTIONS = {
    "waits": ("The mean wait", "Shading shows 95% intervals."),
    "errors": (
        "The error in the mean wait",
        "It is against the exact value, or else against simulation.",
    ),
    "stock": ("The best base stock and its cost", "Each is the method's own prediction."),
    "excess": (
        "What each method's base stock really costs, above the optimum",
        "That of Shuffled is the cost of ignoring autocorrelation.",
    ),
    "target": ("The highest utilization that meets the target", "Shading shows 95% intervals."),
    "loss": ("The share of the jobs that are lost", "Shading shows 95% intervals."),
    "abandonment": ("The share of the customers who give up", "Shading shows 95% intervals."),
    "capacity": ("The least capacity that meets the loss target", "Shading shows 95% intervals."),
    "lost_sales": (
        "The best base stock and its cost, if sales are lost",
        "Each is the method's own prediction.",
    ),
}


@dataclass(frozen=True)
class SweepSection:
    name: str
    title: str
    case: str
    keys: list[str]
    points: int
    warnings: list[str]
    findings: list[str]
    gaps: list[str]
    tables: dict[str, Table]
    figures: dict[str, tuple[str, str]]  # the two parts of each caption


def section_of(
    name: str,
    sweep: Sweep,
    case: Case,
    shown: Sequence[PointSummary],
    projections: Mapping[str, Projection],
) -> SweepSection:
    tabled = contents.sweep_tables([one.point for one in shown])
    return SweepSection(
        name=name,
        title=sweep.title or name,
        case=sweep.case,
        keys=sweep.keys,
        points=len(shown),
        warnings=list(dict.fromkeys(_warnings(shown, case)))[:_MOST_GAPS],
        findings=[*_findings(projections), *_doubts(shown)],
        gaps=_gaps(shown),
        tables={kind: sweep_table(kind, projections[kind]) for kind in tabled},
        figures={kind: _caption(kind, projection) for kind, projection in projections.items()},
    )


def _warnings(shown: Sequence[PointSummary], case: Case) -> Iterator[str]:
    for check in doubtful_replays(shown, case.server_count):
        if check.servers == case.server_count:
            yield replay_warning(check)
        else:
            yield (
                "No point's replay agrees with the log. To check that it is a first-come-"
                "first-served queue, include the number of servers that it had."
            )
    yield from (text for one in shown for text in one.warnings)


def _caption(kind: str, projection: Projection) -> tuple[str, str]:
    summary, text = _CAPTIONS[kind]
    if is_heat_map(kind, projection):
        where = projection.where(MEASURES[kind][-1].place)
        summary, text = f"{summary} ({where})" if where else summary, f"{text} Grey is no value."
    elif kind == "errors":
        text += " Shading shows the noise of simulation."
    if held := [axis.naming(axis.level_of[1]) for axis in projection.held]:
        text += f" Only the points with {' and '.join(held)} are drawn."
    return summary, text


def _findings(projections: Mapping[str, Projection]) -> Iterator[str]:
    for kind, subject in (
        ("capacity", "The capacity needed"),
        ("loss", "The share lost"),
        ("abandonment", "The share who give up"),
        ("lost_sales", "The best base stock with lost sales"),
    ):
        if projection := projections.get(kind):
            yield _range(subject, MEASURES[kind][0].quantity, MEASURES[kind][0].place, projection)
    projection = projections.get("lost_sales")
    if projection and (size := _worst(projection, "incurred_cost_lost_sales", SHUFFLED)):
        yield f"With lost sales, stock that ignores autocorrelation costs more by up to {size}."
    if projection := projections.get("waits"):
        yield _range("The mean wait", "mean_wait", "high", projection)
        if size := _worst(projection, "mean_wait", SHUFFLED):
            yield f"Ignoring autocorrelation misses a mean wait by up to {size}."
        if size := _worst(projection, "mean_wait", RENEWAL):
            yield f"The approximation misses by up to {size}."
    if projection := projections.get("stock"):
        yield _range("The best base stock", "base_stock", "stock", projection)
        if size := _worst(projection, "incurred_cost", SHUFFLED):
            yield f"Stock that ignores autocorrelation costs more than the optimum by up to {size}."
        if size := _worst(projection, "incurred_cost", RENEWAL):
            yield f"The approximation's stock costs more by up to {size}."
    if projection := projections.get("target"):
        yield _range(
            "The highest utilization for the target", "max_utilization", "target", projection
        )


def _range(subject: str, quantity: str, place: str, projection: Projection) -> str:
    rows = [(one.row(quantity, SIMULATION, place), one) for one in projection.shown]
    best = [(truth_for(one.results, row), one) for row, one in rows if row]
    found = [(row.value, row.interval, one) for row, one in best if row and row.value is not None]
    if not found:
        return f"{subject} has no value at any point."

    def stated(value: float, interval: Interval | None) -> str:
        if quantity_named(quantity).unit == "share":
            return share(value)
        return within(value, interval) if interval else number(value, 3)

    low, high = (
        f"{stated(value, interval)} ({projection.naming(one)})"
        for value, interval, one in (end(found, key=lambda it: it[0]) for end in (min, max))
    )
    where = projection.where(place)
    start = f"{subject} ({where})" if where else subject
    return f"{start} runs from {low} to {high}." if low != high else f"{start} is {low}."


def _worst(projection: Projection, quantity: str, method: str) -> str:
    if not (
        known := [(miss, it) for it in projection.shown if (miss := it.worst[quantity, method])]
    ):
        return ""
    miss, one = max(known, key=lambda pair: abs(pair[0].error))
    return f"{describe(miss)} at {projection.naming(one)}"


def _doubts(shown: Sequence[PointSummary]) -> Iterator[str]:
    if short := sum(one.is_unsettled for one in shown):
        yield (
            f"At {short:,} of the points the run is too short for some values, and their errors "
            "are not counted here."
        )


def _gaps(shown: Sequence[PointSummary]) -> list[str]:
    """Where a method declines, and why."""
    points: dict[tuple[str, str], dict[int, PointSummary]] = {}
    for one in shown:
        for row in one.results.rows:
            if row.value is None and row.method in main_methods():
                points.setdefault((row.method, row.reason), {})[one.point.number] = one
    sentences = []
    for (method, reason), found in list(points.items())[:_MOST_GAPS]:
        first = next(iter(found.values())).point
        where = f"{len(found):,} points, such as {first}," if len(found) > 1 else f"{first},"
        where = "any point," if len(found) == len(shown) else where
        sentences.append(f"{METHODS[method].label} has no value at {where} because {reason}.")
    return sentences
