"""Answers for the process behind measured times: intervals, and only the digits they support."""

import math
from dataclasses import replace

import numpy as np

from corrq.reporting.tables.table import Column, Entry, Table
from corrq.reporting.words.intervals import meaning, open_end
from corrq.reporting.words.names import arrivals_name
from corrq.reporting.words.numbers import bounds, number, within
from corrq.statistics.jackknife import Interval
from corrq.study.results import CaseResults, StockCurves
from corrq.study.rows import Row, Rows


def for_process(table: Table, results: Rows) -> Table:
    """The table with the process's intervals in place of half-widths and errors, if it has any."""
    found = [e.row.interval for row in table.rows for e in row if e.row and e.row.interval]
    if not found:
        return table
    most = max(interval.needed or 0 for interval in found)
    why_open = open_end(Interval(0, None, most), "these")
    columns = [
        replace(
            column, entries=[_for_process(entry, results, why_open) for entry in column.entries]
        )
        for column in table.columns
    ]
    caption = f"{table.caption.partition(' In parentheses')[0]} In parentheses: {meaning(found)}."
    return replace(table, caption=caption, columns=columns)


def _for_process(entry: Entry, results: Rows, why_open: str) -> Entry:
    row = entry.row
    if row is None or row.value is None:
        return entry
    simulated = results.row(row.quantity, "simulation", *row.place)
    interval = simulated and simulated.interval
    if not (interval and simulated and simulated.value is not None):
        return replace(entry, note="", shown=(number(row.value, 2), ""))
    text = within(row.value, interval, simulated.value)
    text = entry.text if row.quantity == "base_stock" else text  # a decision, and no estimate
    if row.interval is None:
        return replace(entry, note="", shown=(text, ""))
    ends = bounds(interval, row.value)
    note = why_open if interval.high is None else entry.note * row.is_unsettled
    return replace(entry, note=note, shown=(text, "" if ends == text else ends))


def recommendation_table(results: CaseResults, arrivals: str) -> Table:
    """One base stock for each setting, and what it costs if the truth lies at either end."""
    settings = [one for one in results.stock if one.place.arrivals == arrivals]
    settings = sorted(filter(lambda one: _decided(results, one), settings), key=_by_cost)
    pairs = [pair for one in settings if (pair := _decided(results, one))]
    ends = [costs_at_ends(one, *pair) for one, pair in zip(settings, pairs, strict=True)]
    columns = [
        Column("backorder", "b", [Entry(one.place.backorder) for one in settings]),
        Column("rho", "ρ", [Entry(one.place.rho) for one in settings]),
        Column("base_stock", "Hold S*", [Entry.of(level) for level, _ in pairs]),
        Column("cost", "Best cost", [Entry.of(cost) for _, cost in pairs]),
    ]
    for end, name in enumerate(("low", "high")):
        entries = [
            Entry(pair[end], shown=(within(pair[end] or 0, cost.interval, cost.value), ""))
            if pair[end] is not None and cost.interval
            else Entry(math.inf, shown=("unbounded", ""))
            for pair, (_, cost) in zip(ends, pairs, strict=True)
        ]
        columns.append(Column(f"cost_if_{name}", f"Its cost if {name}", entries))
    caption = (
        f"The base stock to hold with {arrivals_name(arrivals)} arrivals "
        f"and holding cost {results.stock[0].holding:g}, and what it costs if the truth lies at "
        "the low or the high end."
    )
    return for_process(Table(caption, columns), results)


def costs_at_ends(curves: StockCurves, level: Row, cost: Row) -> tuple[float | None, float | None]:
    """At an end, the trace's number in the system is stretched to give that end's S*."""
    assert level.interval
    assert cost.interval
    curve, held = curves.costs["simulation"], level.value or 0

    def at(best_level: float | None, best_cost: float | None) -> float | None:
        if best_level is None or best_cost is None:
            return None
        stretched = (held + 0.5) ** 2 / (best_level + 0.5) - 0.5
        paid = float(np.interp(stretched, range(len(curve)), curve))
        paid += curves.holding * max(stretched - len(curve) + 1, 0)
        return best_cost * paid / cost.value if cost.value else best_cost

    return at(level.interval.low, cost.interval.low), at(level.interval.high, cost.interval.high)


def _decided(results: CaseResults, curves: StockCurves) -> tuple[Row, Row] | None:
    level, cost = (
        results.row(name, "simulation", *curves.place) for name in ("base_stock", "cost")
    )
    return (level, cost) if level and cost and level.interval and cost.interval else None


def _by_cost(curves: StockCurves) -> tuple[float, float]:
    return curves.place.backorder or 0, curves.place.rho or 0
