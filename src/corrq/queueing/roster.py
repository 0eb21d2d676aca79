"""A schedule that repeats each week, and the text and the file that state one."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from corrq.queueing.queue import MAX_SERVERS
from corrq.queueing.schedule import Schedule
from corrq.statistics.periods import DAY

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
EVERY_DAY = "all"
COLUMNS = ("days", "from", "servers")

_ENTRY = re.compile(r"(?:([A-Za-z][A-Za-z -]*?)\s+)?(\d\d?):(\d\d)(?::00)?\s*=\s*(\d{1,9})")


class Shift(NamedTuple):
    days: str  # all, Sat or Mon-Fri
    minute: int  # of the day, at which it begins
    servers: int

    @property
    def time(self) -> str:
        return f"{self.minute // 60:02}:{self.minute % 60:02}"


@dataclass(frozen=True)
class Roster:
    """Each shift lasts until the next, also past midnight. A day without any is closed."""

    shifts: tuple[Shift, ...]

    @classmethod
    def parse(cls, text: str) -> "Roster":
        """As in `08:00=3,17:00=0`, or `Mon-Fri 08:00=3,17:00=0,Sat 09:00=1,13:00=0`."""
        shifts, days = [], EVERY_DAY
        for entry in filter(None, map(str.strip, re.split("[,;]", text))):
            parts = _ENTRY.fullmatch(entry)
            minute = 60 * int(parts[2]) + int(parts[3]) if parts else 0
            if not parts or minute > 24 * 60 or int(parts[3]) > 59:
                raise ValueError(f"write {entry[:40]!r} as in 08:00=3, or as in Mon-Fri 08:00=3")
            days = days_label(_weekdays(parts[1])) if parts[1] else days
            shifts.append(Shift(days, minute, int(parts[4])))
        if not 0 < max((shift.servers for shift in shifts), default=0) <= MAX_SERVERS:
            raise ValueError(f"a schedule must have from 1 to {MAX_SERVERS:,} servers at its peak")
        begins = [(day, shift.minute) for shift in shifts for day in _weekdays(shift.days)]
        if len(set(begins)) < len(begins):
            raise ValueError("the schedule gives one time of one day twice; remove one")
        return cls(tuple(shifts))

    @classmethod
    def from_file(cls, text: str) -> "Roster":
        """The table `schedule`, or the text that `parse` takes, on any number of lines."""
        lines = [line for line in text.splitlines() if line.strip() and line[0] != "#"]
        if not lines or "=" in lines[0]:
            return cls.parse(",".join(lines))
        header, separator = lines[0].lower().replace(" ", ""), max(",;\t", key=lines[0].count)
        table = csv.DictReader(io.StringIO("\n".join([header, *lines[1:]])), delimiter=separator)
        if not {"from", "servers"} <= set(table.fieldnames or ()):
            raise ValueError(f"a schedule's file must have the columns {', '.join(COLUMNS)}")
        entries = (f"{x.get('days') or EVERY_DAY} {x['from']}={x['servers']}" for x in table)
        return cls.parse(",".join(entries))

    def __str__(self) -> str:
        entries, days = [], EVERY_DAY
        for shift in self.shifts:
            entries.append(
                f"{shift.days} " * (shift.days != days) + f"{shift.time}={shift.servers}"
            )
            days = shift.days
        return ",".join(entries)

    @property
    def needs_dates(self) -> bool:
        return any(shift.days != EVERY_DAY for shift in self.shifts)

    @property
    def constant(self) -> int | None:
        """The number of servers, if it never changes."""
        counts = {shift.servers for shift in self.shifts}
        return counts.pop() if len(counts) == 1 and not self.needs_dates else None

    def schedule(self, since_monday: float, span: float) -> Schedule:
        """For a log that begins so long after a Monday's midnight, and for a week beyond it."""
        week = {
            day * DAY + 60 * shift.minute: shift.servers
            for shift in sorted(self.shifts, key=lambda shift: -shift.minute)
            for day in _weekdays(shift.days)
        }
        named = {day for shift in self.shifts for day in _weekdays(shift.days)}
        week |= {day * DAY: 0 for day in range(7) if day not in named}
        times, servers = np.array(sorted(week.items())).T
        weeks = np.arange(-1, (since_monday + span) // (7 * DAY) + 2)
        starts = (7 * DAY * weeks[:, None] + times).ravel() - since_monday
        on_duty = np.tile(servers.astype(np.int64), len(weeks))
        on_duty[-1] = on_duty.max()
        return Schedule(starts, on_duty)


def days_label(days: Sequence[int]) -> str:
    """Of weekdays that follow one another, with Monday as 0."""
    if len(days) == len(WEEKDAYS):
        return EVERY_DAY
    return "-".join(dict.fromkeys((WEEKDAYS[days[0]], WEEKDAYS[days[-1]])))


def hourly(labels: Iterable[str], servers: Iterable[Sequence[int]]) -> Roster:
    """With a shift for midnight, for each hour that has servers, and for each closing."""
    shifts = [
        Shift(days, 60 * hour, int(count))
        for days, counts in zip(labels, servers, strict=True)
        for hour, count in enumerate(counts)
        if not hour or count or counts[hour - 1]
    ]
    return Roster(tuple(shifts))


def _weekdays(label: str) -> list[int]:
    if label.lower() == EVERY_DAY:
        return list(range(7))
    ends = [name.strip()[:3].title() for name in label.split("-")]
    if len(ends) > 2 or not set(ends) <= set(WEEKDAYS):
        raise ValueError(f"write the days {label[:40]!r} as all, as Sat, or as Mon-Fri")
    first, last = WEEKDAYS.index(ends[0]), WEEKDAYS.index(ends[-1])
    return [(first + step) % 7 for step in range((last - first) % 7 + 1)]
