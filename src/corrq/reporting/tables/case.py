"""The tables that any case can have. The paper's ten are these, with its choice of columns."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

from corrq.methods import EXACT, METHODS, SIMULATION
from corrq.queueing.quantities import MEAN_WAIT, quantity_named
from corrq.queueing.solution import Quantity
from corrq.reporting.findings.accuracy import relative_error, truth_for, worst_miss
from corrq.reporting.tables.sizing import sizing_tables
from corrq.reporting.tables.table import Column, Entry, Table
from corrq.reporting.words.names import arrivals_name, label_of
from corrq.reporting.words.numbers import bounds, within
from corrq.statistics.estimation import STATISTICS
from corrq.study.results import CaseResults
from corrq.study.rows import ESTIMATE, Row, Rows

_STATISTICS = {name: label_of(name) for name in STATISTICS}


def case_tables(results: CaseResults) -> dict[str, Table]:
    """By their names in `corrq.reporting.contents`."""
    tables = {"statistics": statistics_table(results)}
    if not results.values("mean_wait", SIMULATION):  # a log that is only replayed
        return tables | sizing_tables(results)
    tables |= {"waits": waits_table(results, [*METHODS, "implied"]), "tail": tail_table(results)}
    others = {
        "fit": (results.fit, forms_table),
        "arrivals": (results.arrivals, arrivals_table),
        "target": (results.arrival_laws("max_utilization"), target_table),
        "stock": (results.stock, stock_table),
    }
    tables |= sizing_tables(results)
    return tables | {name: build(results) for name, (has, build) in others.items() if has}


def statistics_table(results: CaseResults) -> Table:
    columns = [Column("quantity", "Statistic", [Entry(name) for name in _STATISTICS.values()])]
    for method, label in ((ESTIMATE, "From the trace"), (EXACT, "Exact")):
        entries = [interval_entry(results.row(quantity, method)) for quantity in _STATISTICS]
        columns.append(Column(method, label, entries))
    count = results.service.statistics.estimate.count
    caption = f"Service times, from {count:,} values, with 95% intervals."
    return Table(caption, columns).without_empty_columns()


def arrivals_table(results: CaseResults) -> Table:
    """The same statistics for each arrival process, on its own scale."""
    places = [(stream.name, quantity) for stream in results.arrivals for quantity in _STATISTICS]
    columns = [
        Column("arrivals", "Arrivals", [_arrivals(name) for name, _ in places]),
        Column("quantity", "Statistic", [Entry(_STATISTICS[quantity]) for _, quantity in places]),
    ]
    for method, label in ((ESTIMATE, "From the trace"), (EXACT, "Exact")):
        entries = [interval_entry(results.row(quantity, method, name)) for name, quantity in places]
        columns.append(Column(method, label, entries))
    caption = "Interarrival times, before rescaling, with 95% intervals."
    return Table(caption, columns).without_empty_columns()


def tail_table(results: CaseResults) -> Table:
    """The probability of waiting and each percentile, with a column for each method."""
    waits = results.values("mean_wait", SIMULATION)
    places = [replace(row, quantity=one.name) for row in waits for one in _of_tail(results)]
    columns = _index(places, ("arrivals", "rho"))
    columns.append(Column("quantity", "Quantity", [quantity_entry(p.quantity) for p in places]))
    for name, method in METHODS.items():
        entries = [Entry.of(results.row(p.quantity, name, *p.place)) for p in places]
        columns.append(Column(name, method.label, entries))
    return _table("The tail of the wait.", columns)


def percentiles_table(results: CaseResults, arrivals: str, with_mean: bool = False) -> Table:
    """Simulation's part of that, with a column for each quantity."""
    places = results.values("mean_wait", SIMULATION, arrivals)
    columns = _index(places, ["rho"])
    if with_mean:
        columns.append(
            Column("mean_wait", "Mean", _entries(results, places, "mean_wait", SIMULATION))
        )
    for one in _of_tail(results):
        entries = _entries(results, places, one.name, SIMULATION)
        columns.append(Column(one.name, one.long_label, entries, short_label=one.short_label))
    return _table(f"The wait{_under(arrivals)}, by simulation.", columns)


def target_table(results: CaseResults) -> Table:
    places = [r for r in results if (r.quantity, r.method) == ("max_utilization", SIMULATION)]
    columns = _index(places, ["arrivals"])
    for name, method in METHODS.items():
        columns.append(
            Column(name, method.label, _entries(results, places, "max_utilization", name))
        )
    return _table("The highest utilization at which the target is met.", columns)


def dispersion_table(results: CaseResults) -> Table:
    places = results.values("mean_wait", SIMULATION, "poisson")
    columns = _index(places, ["rho"])
    for method, label in (("implied", "Implied by Eq. 1"), ("fitted", "Fitted")):
        columns.append(Column(method, label, _entries(results, places, "dispersion", method)))
    return _table("I(ρ).", columns)


def forms_table(results: CaseResults) -> Table:
    """Each form of I(ρ), with its error on the points and on all the waits."""
    assert results.fit
    curves, used = results.fit.forms, results.fit.form
    parameters = [
        Row(case=results.name, quantity="fit_parameter", method=form, value=it.curve.parameter)
        for form, it in curves.items()
    ]
    left_out = [Entry(results.value("fit_error", form), is_percent=True) for form in curves]
    worst = [worst_miss(results, form.waits) for form in curves.values()]
    largest = [Entry(abs(miss.error) if miss else None, is_percent=True) for miss in worst]
    columns = [
        Column("form", "Form", [Entry(form) for form in curves]),
        Column("used", "Used", [Entry("yes" if form == used else "no") for form in curves]),
        Column("parameter", label_of("fit_parameter"), list(map(Entry.of, parameters))),
        Column("left_out_error", "Error in a Poisson wait left out of the fit", left_out),
        Column("worst_wait_error", "Largest error in any wait", largest),
    ]
    caption = "The forms of I(ρ). The first error is a root mean square over the utilizations."
    return Table(caption, columns).without_empty_columns()


def waits_table(
    results: Rows,
    methods: Iterable[str] = METHODS,
    arrivals: str | None = None,
    against: str | None = None,
) -> Table:
    """Mean waits for one arrival law or all, with errors against one method or the best there is.

    The method "implied" stands for I(ρ).
    """
    places = results.values("mean_wait", SIMULATION, arrivals)
    columns = _index(places, ("rho",) if arrivals else ("arrivals", "rho"))
    for method in methods:
        if method == "implied":
            entries = _entries(results, places, "dispersion", method)
            columns.append(Column("implied_dispersion", label_of("dispersion"), entries))
        else:
            entries = _entries(results, places, "mean_wait", method, against)
            columns.append(Column(method, METHODS[method].label, entries))
    return _table(f"Mean waits{_under(arrivals)}.", columns, against)


def stock_table(
    results: CaseResults,
    methods: Iterable[str] = METHODS,
    arrivals: str | None = None,
    against: str | None = None,
) -> Table:
    """S* and C(S*), in the manner of `waits_table`."""
    places = [r for r in results if (r.quantity, r.method) == ("cost", SIMULATION)]
    places = [row for row in places if arrivals in (None, row.arrivals)]
    columns = _index(places, ("backorder", "rho") if arrivals else ("arrivals", "backorder", "rho"))
    for method in methods:
        group = METHODS[method].label
        levels = _entries(results, places, "base_stock", method)
        costs = _entries(results, places, "cost", method, against)
        columns.append(Column(f"{method}_base_stock", label_of("base_stock"), levels, group))
        columns.append(Column(f"{method}_cost", label_of("cost"), costs, group))
    caption = (
        f"Base-stock levels and costs{_under(arrivals)}, for backorder cost b "
        f"and holding cost {results.stock[0].holding:g}."
    )
    return _table(caption, columns, against)


def _of_tail(results: Rows) -> list[Quantity]:
    """All that is read from a solution but the mean wait, which has a table of its own."""
    return [one for one in results.quantities if one != MEAN_WAIT]


def quantity_entry(name: str) -> Entry:
    return Entry(label_of(name), shown=(quantity_named(name).long_label, ""))


def interval_entry(row: Row | None) -> Entry:
    """With the interval for the process, if the value has one."""
    if row and row.interval and row.value is not None:
        shown = within(row.value, row.interval), bounds(row.interval, row.value)
        return replace(Entry.of(row), shown=shown)
    return Entry.of(row)


def _index(places: Sequence[Row], keys: Sequence[str]) -> list[Column]:
    labels = {"arrivals": "Arrivals", "backorder": "b", "rho": "ρ"}
    entry: dict[str, Callable[[Any], Entry]] = {"arrivals": _arrivals}
    return [
        Column(key, labels[key], [entry.get(key, Entry)(getattr(row, key)) for row in places])
        for key in keys
    ]


def _arrivals(name: str) -> Entry:
    return Entry(name, shown=(str(arrivals_name(name)), ""))


def _entries(
    results: Rows,
    places: Sequence[Row],
    quantity: str,
    method: str,
    against: str | None = None,
) -> list[Entry]:
    entries = []
    for place in places:
        entry = Entry.of(row := results.row(quantity, method, *place.place))
        if row and quantity in ("mean_wait", "cost") and not METHODS[method].is_reference:
            truth = (
                results.row(quantity, against, *place.place) if against else truth_for(results, row)
            )
            entry = replace(entry, error=relative_error(results, row, truth))
        entries.append(entry)
    return entries


def _under(arrivals: str | None) -> str:
    return f" with {arrivals_name(arrivals)} arrivals" if arrivals else ""


def _table(caption: str, columns: Sequence[Column], against: str | None = None) -> Table:
    return Table(caption, columns, asides=_asides(columns, against)).without_empty_columns()


def _asides(columns: Sequence[Column], against: str | None) -> str:
    """Say what stands in parentheses, and what the errors are measured against."""
    exact = [
        entry.value is not None
        for column in columns
        if column.key in (EXACT, f"{EXACT}_cost") and against != SIMULATION
        for entry in column.entries
    ]
    truth = "the exact value" if any(exact) else "simulation"
    if any(exact) and not all(exact):
        truth += ", or simulation where there is none"
    has_widths = any(entry.half_width is not None for c in columns for entry in c.entries)
    has_errors = any(
        entry.error is not None and entry.half_width is None for c in columns for entry in c.entries
    )
    parts = ["95% half-widths"] if has_widths else []
    if has_errors:
        parts.append(f"errors against {truth}")
    return ", and ".join(parts)
