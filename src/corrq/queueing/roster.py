"""A schedule that repeats each week, and the text that states one."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

import numpy as np

from corrq.queueing.queue import MAX_SERVERS
from corrq.queueing.schedule import Schedule
from corrq.statistics.periods import DAY

WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
EVERY_DAY = "all"
TIME = re.compile(r"(\d\d?)(?::([0-5]\d)(?::00)?|(?= ?[ap])) ?(?:([ap])\.?m\.?)?", re.IGNORECASE)

_DAY, _WEEK = 24 * 60, 7 * 24 * 60  # in minutes
_ENTRY = re.compile(r"(?P<days>\D*)(?P<time>\d[^=]*?)\s*=\s*(?P<servers>\d{1,9})")


class Shift(NamedTuple):
    days: str  # all, Sat or Mon-Fri
    minute: int  # of the day, at which it begins
    servers: int

    @property
    def time(self) -> str:
        return f"{self.minute // 60:02}:{self.minute % 60:02}"


@dataclass(frozen=True)
class Roster:
    #: The servers from each of these minutes of the week, counted from Monday, until the next.
    changes: dict[int, int]

    def __post_init__(self) -> None:
        if not 0 < max(self.changes.values(), default=0) <= MAX_SERVERS:
            raise ValueError(f"a schedule must have from 1 to {MAX_SERVERS:,} servers at its peak")

    @classmethod
    def parse(cls, text: str) -> "Roster":
        """As in `08:00=3,17:00=0`, or `Mon-Fri 08:00=3,17:00=0,Sat 09:00=1,13:00=0`."""
        shifts, days = [], EVERY_DAY
        for entry in filter(None, map(str.strip, re.split("[,;\n]", text))):
            parts = _ENTRY.fullmatch(entry)
            if not parts:
                raise ValueError(f"write {entry[:40]!r} as in 08:00=3, or as in Mon-Fri 08:00=3")
            days = parts["days"].strip() or days
            shifts.append(Shift(days, minute_of_day(parts["time"]), int(parts["servers"])))
        return cls.successive(shifts)

    @classmethod
    def successive(cls, shifts: Iterable[Shift]) -> "Roster":
        """Each shift lasts until the next. A day without shifts only ends the night before it."""
        by_day: dict[int, dict[int, int]] = defaultdict(dict)
        for day, minute, servers in _through_the_night(shifts):
            if minute in by_day[day]:
                raise ValueError("the schedule gives one time of one day twice; remove one")
            by_day[day][minute] = servers
        changes: dict[int, int] = {}
        for day, own in by_day.items():
            tomorrow = by_day.get((day + 1) % 7)
            if tomorrow:  # whose first shift ends what is left of this day's
                own = {minute: own[minute] for minute in own if minute < _DAY + min(tomorrow)}
            elif own[max(own)]:
                own = own | {_DAY + min(own): 0}
            changes |= {(day * _DAY + minute) % _WEEK: own[minute] for minute in own}
        return cls(changes)

    @classmethod
    def overlapping(cls, shifts: Iterable[tuple[Shift, int]]) -> "Roster":
        """Each shift comes with the minute at which it ends. The servers of all shifts add up."""
        on_duty, edges = np.zeros(_WEEK, np.int64), set()
        for shift, end in shifts:
            length = (end - shift.minute) % _DAY or _DAY
            for day in weekdays(shift.days):
                start = day * _DAY + shift.minute
                on_duty[np.arange(start, start + length) % _WEEK] += shift.servers
                edges |= {start % _WEEK, (start + length) % _WEEK}
        return cls({minute: int(on_duty[minute]) for minute in edges})

    def __str__(self) -> str:
        """Each change under the day on which it happens. `parse` gives the same roster back."""
        entries = []
        for text, days in groupby(range(7), self._text_of):
            label = days_label(list(days))
            if text:
                entries.append(text if label == EVERY_DAY else f"{label} {text}")
        return ",".join(entries)

    def _text_of(self, day: int) -> str:
        own = {at % _DAY: self.changes[at] for at in sorted(self.changes) if at // _DAY == day}
        latest = min(self.changes, key=lambda at: (day * _DAY - at) % _WEEK)
        if not own and self.changes[latest]:  # or else the day would read as closed
            own = {0: self.changes[latest]}
        return ",".join(f"{Shift('', *change).time}={change[1]}" for change in own.items())

    @property
    def needs_dates(self) -> bool:
        return len(set(map(self._text_of, range(7)))) > 1

    @property
    def constant(self) -> int | None:
        """The number of servers, if it never changes."""
        counts = set(self.changes.values())
        return counts.pop() if len(counts) == 1 else None

    def schedule(self, since_monday: float, span: float) -> Schedule:
        """For a log that begins so long after a Monday's midnight, and for a week beyond it."""
        minutes, servers = np.array(sorted(self.changes.items()), np.int64).T
        weeks = np.arange(-1, (since_monday + span) // (7 * DAY) + 2)
        starts = (7 * DAY * weeks[:, None] + 60 * minutes).ravel() - since_monday
        on_duty = np.tile(servers, len(weeks))
        on_duty[-1] = on_duty.max()
        return Schedule(starts, on_duty)


def _through_the_night(shifts: Iterable[Shift]) -> Iterator[tuple[int, int, int]]:
    """Each shift's weekday, minute and servers. In `22:00=3,06:00=0`, 06:00 counts as 30:00."""
    by_days = defaultdict(list)
    for shift in shifts:
        by_days[weekdays(shift.days)].append(shift)
    for days, own in by_days.items():
        minutes = [shift.minute for shift in own]
        overnight = [minute + _DAY if minute < minutes[0] else minute for minute in minutes]
        evening = [shift for shift in own if shift.minute >= minutes[0]]
        if evening[-1].servers and overnight == sorted(overnight):
            minutes = overnight
        for minute, shift in zip(minutes, own, strict=True):
            yield from ((day, minute, shift.servers) for day in days)


def hourly(labels: Iterable[str], servers: Iterable[Sequence[int]]) -> list[Shift]:
    """A shift for midnight, for each hour that has servers, and for each closing."""
    return [
        Shift(days, 60 * hour, int(count))
        for days, counts in zip(labels, servers, strict=True)
        for hour, count in enumerate(counts)
        if not hour or count or counts[hour - 1]
    ]


def minute_of_day(text: str) -> int:
    if parts := TIME.fullmatch(text):
        hour, half = int(parts[1]), (parts[3] or "").lower()
        minute = 60 * {"": hour, "a": hour % 12, "p": hour % 12 + 12}[half] + int(parts[2] or 0)
        if minute <= _DAY and not (half and hour > 12):
            return minute
    raise ValueError(f"write the time {text[:40]!r} as 08:00 or as 5:30 PM")


def days_label(days: Sequence[int]) -> str:
    """Of weekdays that follow one another, with Monday as 0."""
    if len(days) == len(WEEKDAYS):
        return EVERY_DAY
    return "-".join(dict.fromkeys((WEEKDAYS[days[0]][:3], WEEKDAYS[days[-1]][:3])))


def weekdays(label: str) -> tuple[int, ...]:
    """From `all`, `Sat`, `Mon-Fri` or `Monday to Friday`."""
    if label.lower() == EVERY_DAY:
        return tuple(range(7))
    names = [name.strip(" .:").title() for name in re.split("[-–—]| to ", label.lower())]
    ends = [day for name in names for day in range(7) if WEEKDAYS[day].startswith(name)]
    if not len(ends) == len(names) <= 2 or min(map(len, names)) < 3:
        raise ValueError(f"write the days {label[:40]!r} as all, as Sat, or as Mon-Fri")
    return tuple(sorted((ends[0] + step) % 7 for step in range((ends[-1] - ends[0]) % 7 + 1)))
