"""The tables of a log that has arrival times."""

from collections.abc import Sequence
from dataclasses import replace

from corrq.methods import METHODS, SHUFFLED_SERVICE, SIMULATION
from corrq.queueing.queue import LOGGED
from corrq.queueing.roster import EVERY_DAY, hourly
from corrq.reporting.tables.case import quantity_entry
from corrq.reporting.tables.table import Column, Entry, Table
from corrq.reporting.words.names import servers
from corrq.reporting.words.numbers import bounds, number, setting, share
from corrq.study.results import CaseResults, LogResults, Staffing
from corrq.study.rows import ERLANG_C, OBSERVED, Row

_SHORT_LABELS = {"abandon_probability": "Give up"}


def log_tables(results: CaseResults) -> dict[str, Table]:
    """By their names in `corrq.reporting.contents`."""
    if not (log := results.log):
        return {}
    is_constant = log.setup.servers == "constant"
    today = servers(results.servers) if is_constant else "today's servers"
    how = "its jobs at each time of day" if log.setup.keeps_clock else "its rate of arrivals"
    others = "with servers added to each period that has any, and their mean number"
    others = "on each number of servers" if is_constant else others
    tables = {
        "log": _as_it_happened(results, today),
        "traffic": _what_ifs(
            results, "traffic", f"The log on {today}, with this many times {how}."
        ),
        "servers": _what_ifs(results, "added", f"The log as it happened, {others}."),
        "load": _load(log),
    }
    needed = results.row("servers_needed", SIMULATION, LOGGED)
    if results.row("within_target", SIMULATION, LOGGED):
        tables["schedule"] = _schedule(results) if log.staffing else _constant(needed)
    return tables


def short_tables(results: CaseResults) -> list[Table]:
    """For a terminal. A replay that disagrees is only set beside what was observed."""
    if not (log := results.log):
        return []
    tables = log_tables(results)
    if log.agreement and not log.agreement.agrees:
        shown = [x for x in tables["log"].columns if x.key in ("quantity", OBSERVED, SIMULATION)]
        return [_plain(replace(tables["log"], columns=shown))]
    week = [week_table(log.staffing, is_short=True)] if log.staffing else []
    return [_plain(tables["log"]), *week, _plain(tables["traffic"]), _plain(tables["servers"])]


def week_table(staffing: Staffing, is_short: bool = False) -> Table:
    """With a row for each hour, and the kinds of day side by side."""
    days = [day for day in staffing.days if any(day.servers[SIMULATION])]
    hours = [hour for hour in range(24) if any(day.servers[SIMULATION][hour] for day in days)]
    columns = [Column("from", "From", [Entry(f"{hour:02}:00") for hour in hours])]
    for day in days:
        name = "Every day" if day.days == EVERY_DAY else day.days
        plan, today, erlang = (day.servers[key] for key in (SIMULATION, OBSERVED, ERLANG_C))
        beside = [
            f"{plan[h]:.0f} ({today[h]:.1f}, {erlang[h]:.0f})" if plan[h] else "–" for h in hours
        ]
        if is_short or len(days) > 3:
            entries = [
                Entry(plan[h], shown=(text, "")) for h, text in zip(hours, beside, strict=True)
            ]
            columns.append(Column(day.days, name, entries))
            continue
        for label, counts, digits in (
            ("Needed", plan, 0),
            ("Today", today, 1),
            ("Erlang C", erlang, 0),
        ):
            entries = [
                Entry(counts[h], shown=(f"{counts[h]:.{digits}f}" if plan[h] else "–", ""))
                for h in hours
            ]
            columns.append(Column(f"{day.days} {label}", label, entries, name))
    is_joined = len(columns) == len(days) + 1
    others = ", and in parentheses today's mean and Erlang C's" if is_joined else ""
    return Table(f"The servers that meet the target in each hour{others}.", columns)


def _plain(table: Table) -> Table:
    """Without half-widths and cautions."""

    def bare(column: Column) -> Column:
        entries = [
            Entry(x.value, digits=3 if x.row else x.digits, shown=x.shown) for x in column.entries
        ]
        return replace(column, entries=entries)

    return replace(table, columns=list(map(bare, table.columns)))


def _as_it_happened(results: CaseResults, today: str) -> Table:
    labels = [quantity.name for quantity in results.quantities]
    methods = {name: method.label for name, method in METHODS.items()}
    methods = {OBSERVED: "Observed", **methods, SIMULATION: "Replayed"}
    columns = [Column("quantity", "Quantity", list(map(quantity_entry, labels)))]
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
    changes = [place.what_if.value for place in places if place.what_if]
    columns = [Column(key, key.capitalize(), list(map(Entry, changes)))]
    if key == "added":
        counts = [results.value("mean_servers", SIMULATION, *place) or 0 for place in places]
        entries = [Entry(n, shown=(setting(round(n, 1)), "")) for n in counts]
        columns.insert(0, Column("servers", "Servers", entries))
    loads = [results.value("utilization", SIMULATION, *place) for place in places]
    columns.append(_column("rho", "ρ", loads))
    for one in results.quantities:
        rows = [results.row(one.name, SIMULATION, *place) for place in places]
        entries = [_predicted(row, one.unit == "share") for row in rows]
        label = _SHORT_LABELS.get(one.name, one.short_label)
        columns.append(Column(one.name, label, entries))
    return Table(caption, columns, asides="95% intervals").without_empty_columns()


def _predicted(row: Row | None, is_share: bool) -> Entry:
    """The file has every interval, and the page has room for that of the mean wait."""
    if row is None or row.value is None:
        return Entry()
    is_shown = row.interval and row.quantity == "mean_wait"
    aside = bounds(row.interval, row.value) if row.interval and is_shown else ""
    text = share(row.value) if is_share else number(row.value, 3)
    return Entry(row.value, cautions=row.cautions, row=row, shown=(text, aside))


def _schedule(results: CaseResults) -> Table:
    """The key `servers` reads its first three columns."""
    assert results.log
    assert results.log.staffing
    days = {day.days: day for day in results.log.staffing.days}
    shifts = hourly(days, ([int(n) for n in x.servers[SIMULATION]] for x in days.values()))
    hours = [(days[shift.days], shift.minute // 60) for shift in shifts]
    total = results.row("server_hours", SIMULATION, LOGGED)
    cautions = total.cautions if total else ()
    columns = [
        Column("days", "Days", [Entry(shift.days) for shift in shifts]),
        Column("from", "From", [Entry(shift.time) for shift in shifts]),
        Column("servers", "Servers", [Entry(x.servers, cautions=cautions) for x in shifts]),
    ]
    for key, method, label in (
        ("today", OBSERVED, "Today"),
        (ERLANG_C, ERLANG_C, "Erlang C"),
        (SHUFFLED_SERVICE, SHUFFLED_SERVICE, METHODS[SHUFFLED_SERVICE].label),
    ):
        columns.append(_column(key, label, [day.servers[method][hour] for day, hour in hours]))
    met = [day.in_target[hour] if day.servers[SIMULATION][hour] else None for day, hour in hours]
    columns.append(_column("load", "Load", [day.load[hour] for day, hour in hours]))
    columns.append(_column("within_target", "In target", met))
    caption = "The servers that meet the target. The load is those that the work would keep busy."
    return Table(caption, columns)


def _constant(needed: Row | None) -> Table:
    """For a log that has no hours of the day."""
    cells = {"days": Entry(EVERY_DAY), "from": Entry("00:00"), "servers": Entry.of(needed)}
    columns = [Column(key, key.capitalize(), [entry]) for key, entry in cells.items()]
    return Table("The servers that meet the target, if they are always there.", columns)


def _load(log: LogResults) -> Table:
    periods = log.by_hour or log.timeline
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
