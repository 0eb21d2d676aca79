"""Keep account of what one reading skips or interprets, and word it for the user."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from corrq._support.errors import CorrqError
from corrq.data.options import Caller, Reading
from corrq.data.table import Array

_SHOWN = 5


@dataclass
class _Tally:
    """How often something happened, and the first few places."""

    count: int = 0
    first: list[int] = field(default_factory=list)

    def add(self, places: Sequence[int] | Array) -> None:
        self.count += len(places)
        self.first = sorted([*self.first, *places[:_SHOWN]])[:_SHOWN]

    def describe(self, unit: str) -> str:
        more = f" and {self.count - _SHOWN:,} more" if self.count > _SHOWN else ""
        return f"{unit}{'s' if self.count > 1 else ''} {', '.join(map(str, self.first))}{more}"


class Context:
    """The options of one reading, and the remarks, warnings and dropped rows so far."""

    def __init__(self, reading: Reading, caller: Caller) -> None:
        self.reading = reading
        self.caller = caller
        self.remedy = caller.remedy
        self.unit = "line"  # What places count: lines, rows or positions.
        self.file = "FILE"  # As a command would name it.
        self.suggestion = ""  # Of a command for a log.
        self.in_minutes: dict[str, str] = {}  # Options for the numbers taken to be seconds.
        self.warnings: list[str] = []
        self.dropped = _Tally()
        self._remarks: dict[str, _Tally] = defaultdict(_Tally)

    def remark(self, statement: str, places: Sequence[int] | Array = ()) -> None:
        """Note a statement, given without its full stop. Repeats merge into one sentence."""
        self._remarks[statement].add(places)

    def reject(self, places: Sequence[int] | Array, fault: str, remedy: str = "Correct") -> None:
        """Drop invalid rows if that is allowed, or else refuse the first, whose fault is given."""
        if not self.reading.drop_invalid:
            leave_out = self.remedy(drop_invalid=None)
            raise self.error(
                places[0], f"{fault}. {remedy} it, or {leave_out} to leave out such rows"
            )
        self.dropped.add(places)

    def error(self, place: int, problem: str) -> CorrqError:
        return CorrqError(f"At {self.unit} {place}, {problem}.")

    def remarks(self, kept: int) -> tuple[str, ...]:
        tallies = dict(self._remarks)
        if count := self.dropped.count:
            tallies[f"Dropped {count:,} of {count + kept:,} values as invalid"] = self.dropped
        return tuple(
            f"{statement} ({tally.describe(self.unit)})." if tally.count else f"{statement}."
            for statement, tally in tallies.items()
        )


def quoted(text: str) -> str:
    """Quote text from a file, short enough for a message."""
    text = text.strip()
    return repr(text if len(text) <= 60 else text[:57] + "...")


def listed(items: Sequence[str], most: int = 30) -> str:
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(items[:most]) + more
