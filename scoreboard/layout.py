"""What the scoreboard's tables share."""

from collections.abc import Callable, Iterable, Sequence
from typing import Protocol, TypeVar

import numpy as np

T = TypeVar("T")
Key = TypeVar("Key")


class Scored(Protocol):
    @property
    def error(self) -> float | None: ...


S = TypeVar("S", bound=Scored)


def grouped(scores: Iterable[T], key: Callable[[T], Key]) -> dict[Key, list[T]]:
    groups: dict[Key, list[T]] = {}
    for score in scores:
        groups.setdefault(key(score), []).append(score)
    return groups


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows])


def error_table(heading: str, scores: Iterable[S], key: Callable[[S], str]) -> str:
    """The absolute errors of each group."""
    rows = []
    for label, members in grouped(scores, key).items():
        errors = [abs(score.error) for score in members if score.error is not None]
        figures = np.percentile(errors, [50, 95, 100]).tolist() if errors else [None] * 3
        counts = f"{len(members):,}", f"{len(members) - len(errors):,}"
        rows.append([label, *counts, *map(percent, figures)])
    header = [heading, "Queues", "Unanswered", "Median", "95th percentile", "Worst"]
    return markdown_table(header, rows)


def percent(share: float | None) -> str:
    if share is None:
        return ""
    return f"{share:,.{2 if share < 0.01 else 1 if share < 1 else 0}%}"
