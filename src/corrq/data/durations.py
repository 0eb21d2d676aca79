"""The rules that every series of durations meets, wherever it comes from."""

import math
from bisect import bisect
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from corrq._support.errors import CorrqError
from corrq.data.figures import Floats
from corrq.data.labels import Labels
from corrq.data.options import SET_COLUMN, SET_DROP_INVALID
from corrq.data.remarks import Remarks, Tally
from corrq.data.summaries import find_summaries, without

MIN_VALUES = 100
MAX_VALUES = 20_000_000


@dataclass(frozen=True, eq=False)
class Durations:
    """Valid durations in their original order, with an account of how they were read."""

    values: Floats
    column: str
    dropped: int
    remarks: tuple[str, ...]


def check_size(count: int, unit: str = "values") -> None:
    if count > MAX_VALUES:
        raise CorrqError(
            f"There are more than {MAX_VALUES:,} {unit}, which is the limit. "
            "Keep one unbroken stretch of the data: thinning it would change the autocorrelation."
        )


class Collector:
    """Gather values batch by batch, and refuse or drop the invalid ones."""

    def __init__(self, column: str, drop_invalid: bool, remarks: Remarks) -> None:
        self._column = column
        self._drop_invalid = drop_invalid
        self._remarks = remarks
        self._batches: list[Floats] = []
        self._dropped = Tally()
        self._labels: list[Labels] = []
        self._places: list[Sequence[int] | NDArray[np.int32]] = []
        self._starts = [0]  # The index at which each batch starts.

    def add(
        self,
        values: Floats,
        places: Sequence[int],
        faults: Mapping[int, str],
        labels: Labels | None = None,
    ) -> None:
        """Take a batch. `faults` says, by index, why a value could not be read and is NaN."""
        valid = np.isfinite(values) & (values >= 0)
        for index in map(int, np.flatnonzero(~valid)):
            self._reject(places[index], faults.get(index) or _fault(float(values[index])))
        if labels is None or not len(labels):
            labels = np.zeros(len(values), np.int8)
        kept = slice(None) if valid.all() else valid
        self._batches.append(values[kept])
        self._labels.append(labels[kept])
        unbroken = isinstance(places, range) and valid.all()
        self._places.append(places if unbroken else np.array(places, np.int32)[kept])
        self._starts.append(self._starts[-1] + len(self._batches[-1]))

    def finish(self) -> Durations:
        values = np.concatenate([np.empty(0), *self._batches])
        self._batches.clear()
        np.abs(values, out=values)  # Only -0.0 changes.
        values = self._without_summaries(values)
        self._check_series(values)
        if self._dropped.count:
            self._remarks.add(
                f"Dropped {self._dropped.count:,} of {self._dropped.count + len(values):,} values "
                f"as invalid ({self._remarks.places(self._dropped)})"
            )
        if values[0] < values[-1] and (values[:-1] <= values[1:]).all():
            self._remarks.add(
                "The values never decrease, so they may be timestamps, row numbers or sorted: "
                "autocorrelation needs durations in the order in which they were measured"
            )
        return Durations(values, self._column, self._dropped.count, self._remarks.sentences())

    def _without_summaries(self, values: Floats) -> Floats:
        labels = np.concatenate([np.empty(0, np.int8), *self._labels])
        faults, doubts = find_summaries(values, labels)
        for index in sorted(faults):
            self._reject(self._place(index), faults[index], "Delete")
        for index, doubt in doubts.items():
            self._remarks.add(doubt, self._place(index))
        return without(values, faults)

    def _place(self, index: int) -> int:
        batch = bisect(self._starts, index) - 1
        return int(self._places[batch][index - self._starts[batch]])

    def _reject(self, place: int, fault: str, remedy: str = "Correct") -> None:
        if not self._drop_invalid:
            raise CorrqError(
                f"At {self._remarks.unit} {place}, {fault}. "
                f"{remedy} it, or {SET_DROP_INVALID} to leave out such rows."
            )
        self._dropped.add(place)

    def _check_series(self, values: Floats) -> None:
        check_size(len(values))
        if len(values) < MIN_VALUES:
            after = f" after dropping {self._dropped.count:,}" if self._dropped.count else ""
            raise CorrqError(
                f"Found {len(values)} value{'' if len(values) == 1 else 's'}{after}, and at least "
                f"{MIN_VALUES} are needed. Give a longer series."
            )
        if not values.any():
            raise CorrqError(
                f"All {len(values):,} values are zero. Record the durations in a finer unit, "
                f"or {SET_COLUMN} if they are in another column."
            )


def _fault(value: float) -> str:
    if math.isnan(value):
        return "the value is missing (NaN)"
    return f"the value {value!r} is {'infinite' if math.isinf(value) else 'negative'}"
