"""The tables of a log that has arrival times."""

from collections.abc import Sequence
from dataclasses import replace

from corrq.methods import METHODS, SIMULATION
from corrq.queueing.queue import LOGGED
from corrq.reporting.tables.table import Column, Entry, Table
from corrq.reporting.words.names import servers
from corrq.reporting.words.numbers import bounds
from corrq.study.results import CaseResults, Course
from corrq.study.rows import OBSERVED


def log_tables(results: CaseResults) -> dict[str, Table]:
    """By their names in `corrq.reporting.contents`."""
    if not results.course:
        return {}
    today = servers(results.servers)
    faster = f"The log on {today}, with all arrivals coming this many times as fast."
    return {
        "log": _as_it_happened(results, today),
        "traffic": _what_ifs(results, "traffic", faster),
        "servers": _what_ifs(
            results, "servers", "The log as it happened, on each number of servers."
        ),
        "load": _load(results.course),
    }


def _as_it_happened(results: CaseResults, today: str) -> Table:
    labels = {quantity.name: quantity.label for quantity in results.quantities}
    methods = {name: method.label for name, method in METHODS.items()}
    methods = {OBSERVED: "Observed", **methods, SIMULATION: "Replayed"}
    columns = [Column("quantity", "Quantity", [Entry(label) for label in labels.values()])]
    for method, label in methods.items():
        entries = [Entry.of(results.row(quantity, method, LOGGED)) for quantity in labels]
        entries = [x if x.half_width else replace(x, digits=3) for x in entries]
        columns.append(Column(method, label, entries))
    ends = [results.row(quantity, SIMULATION, LOGGED) for quantity in labels]
    spans = [Entry(bounds(x.interval, x.value)) if x and x.interval else Entry() for x in ends]
    is_range = any(row and row.interval and row.interval.is_range for row in ends)
    label = "Range over quarters" if is_range else "Process, 95%"
    columns.insert(3, Column("process", label, spans))
    caption = f"The log as it happened, on {today}."
    return Table(caption, columns, asides="95% half-widths").without_empty_columns()


def _what_ifs(results: CaseResults, key: str, caption: str) -> Table:
    places = results.what_ifs(key)

    def values(quantity: str) -> list[float | None]:
        return [results.value(quantity, SIMULATION, *place) for place in places]

    changes = [Entry(place.what_if.value) for place in places if place.what_if]
    columns = [Column(key, key.capitalize(), changes), _column("rho", "ρ", values("utilization"))]
    for one in results.quantities:
        column = _column(one.name, one.label, values(one.name))
        columns.append(replace(column, short_label=one.short_label))
    return Table(caption, columns).without_empty_columns()


def _load(course: Course) -> Table:
    periods = course.by_hour or course.timeline
    used = [i for i, count in enumerate(periods.jobs) if count]
    columns = [
        _column(
            "start", (periods.unit or "from").capitalize(), [periods.starts[i] for i in used], 6
        ),
        _column("jobs", "Jobs", [periods.jobs[i] for i in used]),
        _column("load", "Load", [periods.load[i] for i in used]),
        _column("observed", "Observed wait", [periods.observed[i] for i in used]),
        _column(SIMULATION, "Replayed wait", [periods.replayed[i] for i in used]),
    ]
    caption = (
        f"The load and mean wait, by the {periods.unit or 'period'} in which "
        "jobs arrived. The load is the work that arrives, as a share of what the servers can do."
    )
    return Table(caption, columns).without_empty_columns()


def _column(key: str, label: str, values: Sequence[float | None], digits: int = 3) -> Column:
    return Column(key, label, [Entry(value, digits=digits) for value in values])
