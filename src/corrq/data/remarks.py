"""Keep account of what was skipped or interpreted, and word it for the user."""

from collections.abc import Sequence
from dataclasses import dataclass, field

_SHOWN = 5


@dataclass
class Tally:
    """How often something happened, and the first few places."""

    count: int = 0
    first: list[int] = field(default_factory=list)

    def add(self, place: int) -> None:
        self.count += 1
        if self.count <= _SHOWN or place < self.first[-1]:
            self.first = sorted([*self.first, place])[:_SHOWN]


class Remarks:
    """The remarks on one source, whose places are counted in `unit`: line, row or position."""

    def __init__(self, unit: str) -> None:
        self.unit = unit
        self._tallies: dict[str, Tally] = {}

    def add(self, statement: str, place: int | None = None) -> None:
        """Note a statement, given without its full stop. Repeats merge into one sentence."""
        if statement not in self._tallies:
            self._tallies[statement] = Tally()
        if place is not None:
            self._tallies[statement].add(place)

    def add_all(self, statement: str, places: Sequence[int]) -> None:
        for place in places[:_SHOWN]:
            self.add(statement, place)
        self._tallies[statement].count += len(places[_SHOWN:])

    def count(self, statement: str) -> int:
        return self._tallies.get(statement, Tally()).count

    def places(self, tally: Tally) -> str:
        first = ", ".join(map(str, tally.first))
        more = f" and {tally.count - _SHOWN:,} more" if tally.count > _SHOWN else ""
        return f"{self.unit}{'s' if tally.count > 1 else ''} {first}{more}"

    def sentences(self) -> tuple[str, ...]:
        return tuple(
            f"{statement} ({self.places(tally)})." if tally.count else f"{statement}."
            for statement, tally in self._tallies.items()
        )


def quoted(text: str) -> str:
    """Quote text from a file, short enough for a message."""
    text = text.strip()
    return repr(text if len(text) <= 60 else text[:57] + "...")


def listed(items: Sequence[str], most: int = 30) -> str:
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(items[:most]) + more
