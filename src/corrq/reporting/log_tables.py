"""The tables of a log that has arrival times."""

from collections.abc import Sequence
from dataclasses import replace

from corrq.methods import METHODS
from corrq.queueing.queue import LOGGED
from corrq.reporting.log_findings import servers
from corrq.reporting.numbers import bounds
from corrq.reporting.table import Column, Entry, Table
from corrq.reporting.tables import tail_labels
from corrq.study.log_results import Replay, WhatIf
from corrq.study.results import CaseResults, Rows


def log_tables(results: CaseResults) -> dict[str, Table]:
    """By their names in `corrq.reporting.contents`."""
    if not (results.log and (replay := results.log.replay)):
        return {}
    today = servers(results.log.servers)
    traffic = Column("traffic", "Traffic", [Entry(one.traffic) for one in replay.traffic])
    counts = Column("servers", "Servers", [Entry(one.servers) for one in replay.staffing])
    return {
        "log": _as_it_happened(results, replay, today),
        "traffic": Table(
            f"The log on {today}, with all arrivals coming this many times as fast.",
            [traffic, *_what_ifs(results, replay, replay.traffic)],
        ).without_empty_columns(),
        "servers": Table(
            "The log as it happened, on each number of servers.",
            [counts, *_what_ifs(results, replay, replay.staffing)],
        ).without_empty_columns(),
        "load": _load(results, replay),
    }


def _as_it_happened(results: CaseResults, replay: Replay, today: str) -> Table:
    rows, labels = Rows(results.name, results.log_rows), {"mean_wait": "Mean wait"}
    labels |= tail_labels(results)
    methods = {"observed": "Observed", "simulation": "Replayed"}
    methods |= {name: METHODS[name].label for name in replay.shuffled}
    columns = [Column("quantity", "Quantity", [Entry(label) for label in labels.values()])]
    for method, label in methods.items():
        entries = [Entry.of(rows.row(quantity, method, LOGGED)) for quantity in labels]
        entries = [x if x.half_width else replace(x, digits=3) for x in entries]
        columns.append(Column(method, label, entries))
    ends = [rows.row(quantity, "simulation", LOGGED) for quantity in labels]
    spans = [Entry(bounds(x.interval, x.value)) if x and x.interval else Entry() for x in ends]
    is_range = any(row and row.interval and row.interval.is_range for row in ends)
    label = "Range over quarters" if is_range else "Process, 95%"
    columns.insert(3, Column("process", label, spans))
    caption = f"The log as it happened, on {today}. In parentheses: 95% half-widths."
    return Table(caption, columns).without_empty_columns()


def _what_ifs(results: CaseResults, replay: Replay, cases: Sequence[WhatIf]) -> list[Column]:
    assert results.log
    loads = [replay.rho * one.traffic * results.log.servers / one.servers for one in cases]
    tails = zip(
        *([one.waits.delay_probability, *one.waits.percentiles] for one in cases), strict=True
    )
    columns = [
        _column("rho", "ρ", loads),
        _column("mean_wait", "Mean wait", [one.waits.mean for one in cases]),
        *(_column(*named, x) for named, x in zip(tail_labels(results).items(), tails, strict=True)),
    ]
    return [*columns, _column("within_target", "In target", [x.waits.within_target for x in cases])]


def _load(results: CaseResults, replay: Replay) -> Table:
    periods = replay.by_hour or replay.timeline
    used = [i for i, count in enumerate(periods.jobs) if count]
    columns = [
        _column(
            "start", (periods.unit or "from").capitalize(), [periods.starts[i] for i in used], 6
        ),
        _column("jobs", "Jobs", [periods.jobs[i] for i in used]),
        _column("load", "Load", [periods.load[i] for i in used]),
        _column("observed", "Observed wait", [periods.observed[i] for i in used]),
        _column("simulation", "Replayed wait", [periods.replayed[i] for i in used]),
    ]
    caption = (
        f"The load and mean wait, by the {periods.unit or 'period'} in which "
        "jobs arrived. The load is the work that arrives, as a share of what the servers can do."
    )
    return Table(caption, columns).without_empty_columns()


def _column(key: str, label: str, values: Sequence[float | None], digits: int = 3) -> Column:
    return Column(key, label, [Entry(value, digits=digits) for value in values])
