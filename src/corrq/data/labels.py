"""Read the labels that suggest a summary row. Only the values can confirm one."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

# For each row, the position in FIGURES of the figure that its label names, or 0.
Labels = NDArray[np.int8]

_WORDS = {
    "maximum": ("max",),
    "minimum": ("min",),
    "count": ("count",),
    "median": ("median",),
    "standard deviation": ("std",),
    "mean": ("mean", "average", "avg"),
    "total": ("total", "sum", "gesamt"),
}
FIGURES = ("", *_WORDS)
_STEMS = [stem for stems in _WORDS.values() for stem in stems]
_WORD = re.compile(
    r"\b(?:sub)?(?:{})(?:s|me|imum|d?ev)?\b".format(
        "|".join(f"({'|'.join(stems)})" for stems in _WORDS.values())
    )
)


def label_of(row: Sequence[str], index: int) -> str:
    """Return the label of the value at `index`. Text further to its right is a side note."""
    return next(filter(str.strip, row[:index] or row[1:2]), "")


def named_figures(labels: Sequence[str]) -> Labels:
    text = "".join(labels).lower()
    # Looking for one letter first is much quicker where the labels are numbers or dates.
    if not any(stem[0] in text and stem in text for stem in _STEMS):
        return np.zeros(len(labels), np.int8)
    words = {label: _WORD.search(label.lower()) for label in set(labels)}
    figures = {label: word.lastindex if word else 0 for label, word in words.items()}
    return np.fromiter(map(figures.__getitem__, labels), np.int8, len(labels))
