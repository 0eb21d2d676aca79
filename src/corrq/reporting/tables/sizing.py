"""The tables of a queue that loses customers."""

import math
from collections.abc import Sequence
from dataclasses import replace

from corrq.methods import METHODS, SIMULATION
from corrq.queueing.quantities import ABANDONMENT, LOSS, quantity_named
from corrq.reporting.tables.table import Column, Entry, Table
from corrq.reporting.words.names import arrivals_name, label_of
from corrq.reporting.words.numbers import bounds, number, setting, share
from corrq.study.rows import Row, Rows

_ALL = tuple(METHODS)


def sizing_tables(results: Rows, methods: Sequence[str] = _ALL) -> dict[str, Table]:
    """By their names in `corrq.reporting.contents`."""
    lost_sales = ("base_stock_lost_sales", "cost_lost_sales", "incurred_cost_lost_sales")
    asked = {row.quantity for row in results}  # and not only drawn, as a loss target's losses are
    tables = {
        "capacity": _table(
            results,
            methods,
            ("capacity_needed", "incurred_loss"),
            "The capacity that each method chooses for the loss target, and what it really loses.",
        ),
        "lost_sales": _table(
            results,
            methods,
            lost_sales if methods == _ALL else lost_sales[::2],
            "The base stock that each method chooses if sales are lost, and what it really costs.",
        ),
        "unserved": _table(
            results,
            methods,
            [one.name for one in (LOSS, ABANDONMENT) if one.name in asked],
            "The share of all arrivals that are not served.",
        ),
    }
    return {name: table for name, table in tables.items() if table}


def _table(
    results: Rows, methods: Sequence[str], quantities: Sequence[str], caption: str
) -> Table | None:
    places = [r.place for r in results if r.quantity in quantities[:1] and r.method == SIMULATION]
    if not places:
        return None
    laws = [Entry(p.arrivals, shown=(str(arrivals_name(p.arrivals)), "")) for p in places]
    loads = [Entry(p.rho, shown=(setting(p.rho) if p.rho else "As logged", "")) for p in places]
    columns = [
        Column("arrivals", "Arrivals", laws),
        Column("lost_sale", "Lost sale", [Entry(place.backorder) for place in places]),
        Column("rho", "ρ", loads),
    ]
    for method in methods:
        for name in quantities:
            entries = [_entry(results.row(name, method, *place)) for place in places]
            columns.append(
                Column(f"{method}_{name}", label_of(name), entries, METHODS[method].label)
            )
    rows = [entry.row for column in columns for entry in column.entries if entry.row]
    asides = "95% half-widths" if any(row.half_width for row in rows) else ""
    if any(row.interval for row in rows):
        asides = "95% intervals for the process behind the data, or with ± a simulation's noise"
    return Table(caption, columns, asides=asides).without_empty_columns()


def _entry(row: Row | None) -> Entry:
    """A decision as a whole number, and a share as a percentage."""
    entry = Entry.of(row)
    if row is None or row.value is None:
        return entry
    unit, ends, width = quantity_named(row.quantity).unit, row.interval, row.half_width
    text, aside = number(row.value, 4), f"±{width:.2g}" if width else ""
    if unit == "count":
        text, aside = f"{row.value:,.0f}", f"±{math.ceil(width)}" if width else ""
    if ends:
        aside = bounds(ends, row.value)
    if unit == "share":
        text, aside = (
            share(row.value, 2 if ends else 3),
            f"±{share(width, digits=1)}" if width else "",
        )
        if ends:
            aside = (
                f"{share(ends.low)} {'or more' if ends.high is None else 'to ' + share(ends.high)}"
            )
    return replace(entry, shown=(text, aside))
