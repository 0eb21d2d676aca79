"""What the scoreboard's tables share."""

from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

T = TypeVar("T")
Key = TypeVar("Key")


def grouped(scores: Iterable[T], key: Callable[[T], Key]) -> dict[Key, list[T]]:
    groups: dict[Key, list[T]] = {}
    for score in scores:
        groups.setdefault(key(score), []).append(score)
    return groups


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows])


def percent(share: float | None) -> str:
    if share is None:
        return ""
    return f"{share:,.{2 if share < 0.01 else 1 if share < 1 else 0}%}"
