"""A sweep's tables, with a row for each point."""

from dataclasses import replace

from corrq.methods import METHODS
from corrq.reporting.findings.accuracy import relative_error, truth_for
from corrq.reporting.findings.sweep import SHOWN_METHODS, PointSummary
from corrq.reporting.tables.case import interval_entry
from corrq.reporting.tables.table import Column, Entry, Table
from corrq.reporting.words.numbers import spread
from corrq.reporting.words.sweep_axes import Grid, as_number, short_texts
from corrq.study.config.sweeps import steps_of

MOST_ROWS = 30
_KINDS = {
    "waits": ("mean_wait", "high", "Mean waits", "95% intervals, and errors"),
    "stock": ("base_stock", "stock", "Base-stock levels S*", "what each costs above the optimum"),
    "target": ("max_utilization", "target", "The highest utilization", "95% intervals"),
}


def sweep_table(kind: str, grid: Grid) -> Table:
    """By its name in `corrq.reporting.contents`."""
    quantity, place, what, aside = _KINDS[kind]
    chosen = spread(range(len(grid.shown)), MOST_ROWS)
    shown, keys = [grid.shown[index] for index in chosen], grid.keys
    columns = []
    for key in keys:
        texts = short_texts(grid.shown, key)
        entries = [_setting(grid.shown[i].point.values[key], texts[i]) for i in chosen]
        columns.append(Column(key, key, entries))
    if any(steps_of(key)[0] == "service" for key in keys):
        for name, label in (("lag1", "Lag-1"), ("limit_dispersion", "I_x")):
            values = [one.service.get(label) for one in shown]
            columns.append(Column(name, label, [Entry(value, digits=3) for value in values]))
    for method in SHOWN_METHODS:
        entries = [_entry(one, quantity, method, place) for one in shown]
        columns.append(Column(method, METHODS[method].label, entries))
    where = grid.where(place)
    table = Table(f"{what}{f' with {where}' * bool(where)}. In parentheses: {aside}.", columns)
    remarks = []
    if any(entry.text.startswith("#") for column in columns for entry in column.entries):
        remarks.append("#1, #2 and so on are a key's values, in the order of the configuration.")
    if len(shown) < len(grid.shown):
        remarks.append(f"These are {len(shown)} of the {len(grid.shown):,} points.")
    return replace(table.without_empty_columns(), remarks=remarks)


def _setting(value: str, text: str) -> Entry:
    """A table's CSV file has the whole value."""
    number = as_number(value)
    return Entry(value if number is None else number, shown=(text, ""))


def _entry(shown: PointSummary, quantity: str, method: str, place: str) -> Entry:
    row = shown.row(quantity, method, place)
    judged = shown.row("incurred_cost", method, place) if quantity == "base_stock" else row
    if judged is None or quantity == "max_utilization" or METHODS[method].is_reference:
        return interval_entry(row)  # only a simulated value has an interval
    return Entry.of(row, relative_error(shown.results, judged, truth_for(shown.results, judged)))
