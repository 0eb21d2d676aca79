"""What the reader gives."""

from dataclasses import dataclass
from datetime import datetime

import numpy as np
from numpy.typing import NDArray

from corrq._support.errors import CorrqError

MIN_VALUES = 100
MAX_VALUES = 20_000_000
#: What libraries give a bare time of day for its date.
NO_DATES = ("1900-01-01", "1970-01-01", "2000-01-01")


@dataclass(frozen=True, eq=False)
class Abandoned:
    """The jobs that left unserved, in order of arrival. A wait that is not known is NaN."""

    arrivals: NDArray[np.float64]
    waits: NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Jobs:
    """Valid jobs in their order of service, with an account of how they were read.

    `arrivals` and `starts` count from the earliest of them. If the stamps tell the time of day,
    all times are seconds, and `origin` is the clock time of zero. What is not determined is None.
    `precision` is the most by which rounding or skew can make one job seem to overlap the next.
    """

    durations: NDArray[np.float64]
    arrivals: NDArray[np.float64] | None = None
    starts: NDArray[np.float64] | None = None
    waits: NDArray[np.float64] | None = None
    origin: datetime | None = None
    column: str = "values"
    dropped: int = 0
    remarks: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    precision: float = 0.0
    abandoned: Abandoned | None = None
    suggestion: str = ""  # A command that would read it as a log.
    unit_remedy: str = ""  # How to read as minutes the plain numbers that were taken as seconds.


def has_date(origin: datetime | None) -> bool:
    return origin is not None and origin.date().isoformat() not in NO_DATES


def check_size(count: int) -> None:
    if count > MAX_VALUES:
        raise CorrqError(
            f"There are more than {MAX_VALUES:,} values, which is the limit. "
            "Keep one unbroken stretch of the data: thinning it would change the autocorrelation."
        )
