"""The jobs as read, and what their times determine: arrival + wait = start = end − duration."""

import datetime as dt
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from corrq.data.columns import LogField
from corrq.data.table import Array


@dataclass
class RawLog:
    """An array for each option that is known, and for each job's `place` in the file."""

    arrays: dict[str, Array]
    fields: dict[str, LogField]
    zone: dt.tzinfo | None
    groups: list[str] = field(default_factory=list)  # The values that `by` numbers.
    clocks: set[str] = field(default_factory=set)  # The stamps that are written like 08:05:14.
    precision: float = 0.0  # As in `Jobs`.

    def __len__(self) -> int:
        return len(self.arrays["place"])

    @property
    def label(self) -> str:
        """Say what the durations are."""
        labels = {role: field.label for role, field in self.fields.items()}
        start = labels.get("start") or f"{labels.get('arrival', 'arrival')} − {labels.get('wait')}"
        return labels.get("column") or f"{labels['end']} − {start}"

    def option_value(self, role: str) -> str:
        """Name a column as an option would: by its name or, without one, by its position."""
        field = self.fields[role]
        return "+".join(x.removeprefix("column ") for x in field.label.split("+"))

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


def derive_times(log: RawLog) -> None:
    """Add the arrivals, starts, waits and durations that are not given and follow from the rest."""
    times = log.arrays
    if "start" not in times and {"arrival", "wait"} <= times.keys():
        times["start"] = shifted(times["arrival"], times["wait"])
    if "start" not in times and {"end", "column"} <= times.keys():
        times["start"] = shifted(times["end"], -times["column"])
    if "arrival" not in times and {"start", "wait"} <= times.keys():
        times["arrival"] = shifted(times["start"], -times["wait"])
    for earlier, later, role in (("arrival", "start", "wait"), ("start", "end", "column")):
        if role not in times and {earlier, later} <= times.keys():
            times[role] = elapsed(times[earlier], times[later])
