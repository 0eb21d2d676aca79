"""A sweep's tables, with a row for each point."""

from dataclasses import replace

from corrq.methods import METHODS
from corrq.reporting.findings.accuracy import relative_error, truth_for
from corrq.reporting.findings.sweep import PointSummary
from corrq.reporting.shown_methods import main_methods
from corrq.reporting.tables.case import interval_entry
from corrq.reporting.tables.table import Column, Entry, Table
from corrq.reporting.words.numbers import spread
from corrq.reporting.words.sweep_axes import (
    Projection,
    as_number,
    is_numbered,
    short_texts,
    statistic_label,
)
from corrq.study.config.sweeps import steps_of

MOST_ROWS = 30
_KINDS = {
    "waits": ("mean_wait", "high", "Mean waits", "95% intervals, and errors"),
    "stock": ("base_stock", "stock", "Base-stock levels S*", "what each costs above the optimum"),
    "target": ("max_utilization", "target", "The highest utilization", "95% intervals"),
    "loss": ("loss_probability", "leading", "The share lost", "95% intervals, and errors"),
    "abandonment": (
        "abandon_probability",
        "leading",
        "The share who give up",
        "95% intervals, and errors",
    ),
    "capacity": ("capacity_needed", "leading", "The capacity needed", "95% intervals, and errors"),
    "lost_sales": (
        "base_stock_lost_sales",
        "lost_sales",
        "Base-stock levels S* for lost sales",
        "what each costs above the optimum",
    ),
}
_INCURRED = {"base_stock": "incurred_cost", "base_stock_lost_sales": "incurred_cost_lost_sales"}


def sweep_table(kind: str, projection: Projection) -> Table:
    """By its name in `corrq.reporting.contents`."""
    quantity, place, what, aside = _KINDS[kind]
    chosen = spread(range(len(projection.shown)), MOST_ROWS)
    shown, keys = [projection.shown[index] for index in chosen], projection.keys
    columns = []
    for key in keys:
        texts = short_texts(projection.shown, key)
        entries = [_setting(projection.shown[i].point.values[key], texts[i]) for i in chosen]
        columns.append(Column(key, key, entries))
    if any(steps_of(key)[0] == "service" for key in keys):
        for name in ("lag1", "limit_dispersion"):
            entries = [Entry(one.service.get(name), digits=3) for one in shown]
            columns.append(Column(name, statistic_label(name), entries))
    for method in main_methods():
        entries = [_entry(one, quantity, method, place) for one in shown]
        columns.append(Column(method, METHODS[method].label, entries))
    where = projection.where(place)
    table = Table(f"{what} with {where}." if where else f"{what}.", columns, asides=aside)
    remarks = []
    if any(is_numbered(projection.shown, key) for key in keys):
        remarks.append("#1, #2 and so on are a key's values, in the order of the configuration.")
    if len(shown) < len(projection.shown):
        remarks.append(f"These are {len(shown)} of the {len(projection.shown):,} points.")
    return replace(table.without_empty_columns(), remarks=remarks)


def _setting(value: str, text: str) -> Entry:
    """A table's CSV file has the whole value."""
    number = as_number(value)
    return Entry(value if number is None else number, shown=(text, ""))


def _entry(shown: PointSummary, quantity: str, method: str, place: str) -> Entry:
    row = shown.row(quantity, method, place)
    judged = shown.row(_INCURRED.get(quantity, quantity), method, place)
    if judged is None or quantity == "max_utilization" or METHODS[method].is_reference:
        return interval_entry(row)  # only a simulated value has an interval
    return Entry.of(row, relative_error(shown.results, judged, truth_for(shown.results, judged)))
