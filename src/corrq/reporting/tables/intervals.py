"""Tables for the process behind measured times: intervals, and only the digits they support."""

import math
from dataclasses import replace

from corrq.methods import SIMULATION
from corrq.reporting.findings.stock import costs_at_ends
from corrq.reporting.tables.table import Column, Entry, Table
from corrq.reporting.words.intervals import meaning, open_end
from corrq.reporting.words.names import arrivals_name
from corrq.reporting.words.numbers import bounds, number, within
from corrq.statistics.jackknife import Interval
from corrq.statistics.run_length import Caution
from corrq.study.results import CaseResults, StockCurves
from corrq.study.rows import Row, Rows

_ENDS = {"low": "lower", "high": "upper"}


def for_process(table: Table, results: Rows) -> Table:
    """The table with the process's intervals in place of half-widths and errors, if it has any."""
    found = [e.row.interval for row in table.rows for e in row if e.row and e.row.interval]
    if not found:
        return table
    most = max(interval.needed or 0 for interval in found)
    unbounded = Interval(0, None, most, has_long_memory=any(one.has_long_memory for one in found))
    why_open = Caution("open interval", open_end(unbounded, "these"))
    columns = [
        replace(
            column, entries=[_for_process(entry, results, why_open) for entry in column.entries]
        )
        for column in table.columns
    ]
    return replace(table, columns=columns, asides=meaning(found))


def _for_process(entry: Entry, results: Rows, why_open: Caution) -> Entry:
    row = entry.row
    if row is None or row.value is None:
        return entry
    simulated = results.row(row.quantity, SIMULATION, *row.place)
    interval = simulated and simulated.interval
    if not (interval and simulated and simulated.value is not None):
        return replace(entry, cautions=(), shown=(number(row.value, 2), ""))
    text = within(row.value, interval, simulated.value)
    text = entry.text if row.quantity == "base_stock" else text  # a decision, and no estimate
    if row.interval is None:
        return replace(entry, cautions=(), shown=(text, ""))
    ends = bounds(interval, row.value)
    cautions = entry.cautions if row.is_unsettled else ()
    if interval.high is None:
        cautions = (why_open,)
    return replace(entry, cautions=cautions, shown=(text, "" if ends == text else ends))


def recommendation_table(results: CaseResults, arrivals: str) -> Table:
    """One base stock for each setting, and what it costs if the truth lies at either end."""
    settings = [one for one in results.stock if one.place.arrivals == arrivals]
    settings = sorted(filter(lambda one: _decided(results, one), settings), key=_by_cost)
    pairs = [pair for one in settings if (pair := _decided(results, one))]
    ends = [costs_at_ends(one, *pair) for one, pair in zip(settings, pairs, strict=True)]
    columns = [
        Column("backorder", "b", [Entry(one.place.backorder) for one in settings]),
        Column("rho", "ρ", [Entry(one.place.rho) for one in settings]),
        Column("base_stock", "Base stock S*", [Entry.of(level) for level, _ in pairs]),
        Column("cost", "Least cost", [Entry.of(cost) for _, cost in pairs]),
    ]
    for end, name in enumerate(("low", "high")):
        entries = [
            Entry(pair[end], shown=(within(pair[end] or 0, cost.interval, cost.value), ""))
            if pair[end] is not None and cost.interval
            else Entry(math.inf, shown=("unbounded", ""))
            for pair, (_, cost) in zip(ends, pairs, strict=True)
        ]
        columns.append(Column(f"cost_if_{name}", f"Cost at the {_ENDS[name]} end", entries))
    caption = (
        f"The base stock to hold with {arrivals_name(arrivals)} arrivals "
        f"and holding cost {results.stock[0].holding:g}, and the cost of that S* if the process "
        "lies at either end of its interval."
    )
    return for_process(Table(caption, columns), results)


def _decided(results: CaseResults, curves: StockCurves) -> tuple[Row, Row] | None:
    level, cost = (results.row(name, SIMULATION, *curves.place) for name in ("base_stock", "cost"))
    return (level, cost) if level and cost and level.interval and cost.interval else None


def _by_cost(curves: StockCurves) -> tuple[float, float]:
    return curves.place.backorder or 0, curves.place.rho or 0
