"""The jobs as read, and what their times determine: arrival + wait = start = end − duration."""

import datetime as dt
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np
import pandas as pd

from corrq.data.columns import STAMP_ROLES, LogField
from corrq.data.context import Context
from corrq.data.table import Array


@dataclass
class RawLog:
    """An array for each option that is known, and for each job's `place` in the file."""

    arrays: dict[str, Array]
    fields: dict[str, LogField]
    zone: dt.tzinfo | None
    groups: list[str] = field(default_factory=list)  # The values that `by` numbers.

    def __len__(self) -> int:
        return len(self.arrays["place"])

    @property
    def label(self) -> str:
        """Say what the durations are."""
        labels = {role: field.label for role, field in self.fields.items()}
        start = labels.get("start") or f"{labels.get('arrival')} − {labels.get('wait')}"
        return labels.get("column") or f"{labels['end']} − {start}"

    def take(self, rows: Array) -> "RawLog":
        return replace(self, arrays={role: array[rows] for role, array in self.arrays.items()})

    def sort(self) -> None:
        """Put the jobs in their order of service. Ties keep the order of the file."""
        roles = ["order_by"] if "order_by" in self.arrays else ["arrival", "start"]
        keys = [self.arrays[role] for role in roles if role in self.arrays]
        if not all((key[:-1] <= key[1:]).all() for key in keys):
            order = np.lexsort(
                [key.view(np.int64) if key.dtype.kind == "M" else key for key in keys[::-1]]
            )
            del keys
            for role in self.arrays:  # One at a time, to spare memory.
                self.arrays[role] = self.arrays[role][order]

    def by_the_clock(self, instants: Array) -> pd.DatetimeIndex:
        index = pd.DatetimeIndex(instants)
        return index.tz_localize("UTC").tz_convert(self.zone) if self.zone else index


def elapsed(earlier: Array, later: Array) -> Array:
    difference = later - earlier
    return difference / np.timedelta64(1, "s") if difference.dtype.kind == "m" else difference


def shifted(stamps: Array, amounts: Array) -> Array:
    if stamps.dtype.kind != "M":
        return stamps + amounts
    return stamps + np.rint(np.clip(amounts, -2e9, 2e9) * 1e9).astype("m8[ns]")


def complete(log: RawLog, context: Context) -> RawLog:
    """Derive the times that are not given, and reject the jobs whose stamps run backwards."""
    _pass_midnight(log, context)
    times = log.arrays
    if "start" not in times and {"arrival", "wait"} <= times.keys():
        times["start"] = shifted(times["arrival"], times["wait"])
    if "start" not in times and {"end", "column"} <= times.keys():
        times["start"] = shifted(times["end"], -times["column"])
        if "arrival" in times:  # Rounding may put a start just before its arrival.
            early = elapsed(times["start"], times["arrival"])
            rounded = (early > 0) & (early <= 1.5 * _resolution(times["end"], times["column"]))
            times["start"][rounded] = times["arrival"][rounded]
    if "arrival" not in times and {"start", "wait"} <= times.keys():
        times["arrival"] = shifted(times["start"], -times["wait"])
    for earlier, later, role in (("arrival", "start", "wait"), ("start", "end", "column")):
        if earlier in log.arrays and later in log.arrays:
            gaps = elapsed(log.arrays[earlier], log.arrays[later])
            log.arrays.setdefault(role, gaps)
            if (backwards := gaps < 0).any():
                unit = " s" if log.arrays[later].dtype.kind == "M" else ""
                fault = f"the {later} is {-gaps[backwards][0]:,.6g}{unit} before the {earlier}"
                context.reject(log.arrays["place"][backwards], fault)
                log = log.take(~backwards)
    np.abs(log.arrays["column"], out=log.arrays["column"])  # Only -0.0 changes.
    return log


def _pass_midnight(log: RawLog, context: Context) -> None:
    """Where times of day share one date, one that is over 12 hours back is on the next day."""
    times = log.arrays
    for earlier, later in pairwise(role for role in STAMP_ROLES if role in times):
        date, *clock = log.fields[earlier].indices
        if clock and date == log.fields[later].indices[0] and times[later].dtype.kind == "M":
            overnight = times[earlier] - times[later] > np.timedelta64(12, "h")
            times[later][overnight] += np.timedelta64(1, "D")
            if len(places := times["place"][overnight]):
                context.remark("Times after midnight were put on the next day", places)


def _resolution(stamps: Array, durations: Array) -> float:
    """Return the last decimal place of the stamps or of the durations, whichever is coarser."""
    for digits in range(6):
        for values in (elapsed(stamps[:1], stamps[:1000]), durations[:1000]):
            if np.allclose(values, values.round(digits), rtol=0, atol=1e-7):
                return 10.0**-digits
    return 1e-6
