"""What a log says when it is served as it happened."""

from dataclasses import dataclass


@dataclass(frozen=True)
class WaitSummary:
    mean: float
    delay_probability: float
    percentiles: list[float]
    within_target: float | None  # the share of the jobs


@dataclass(frozen=True)
class WhatIf:
    traffic: float  # the factor by which arrivals come faster
    servers: int
    waits: WaitSummary


@dataclass(frozen=True)
class Periods:
    """By the period in which a job arrived. A period without jobs has no wait."""

    unit: str  # "hour", "day", "week", "hour of the day", or "" for the log's own unit of time
    starts: list[float]  # in that unit
    length: float
    jobs: list[int]
    load: list[float]  # the work that arrives, as a share of what the servers can do
    replayed: list[float | None]
    observed: list[float | None]


@dataclass(frozen=True)
class Rearranged:
    """The mean wait over several random rearrangements."""

    mean: float
    half_width: float | None


@dataclass(frozen=True)
class Replay:
    rho: float
    days: float | None  # the span, if the stamps are calendar stamps
    waits: WaitSummary
    mismatch: float | None  # the mean difference from a job's observed wait
    timeline: Periods
    by_hour: Periods | None
    traffic: list[WhatIf]
    staffing: list[WhatIf]
    servers_needed: int | None  # for the target, if the most that corrq takes can meet it
    shuffled: dict[str, Rearranged]  # by method
    is_beyond_chance: bool
    daily_pattern: Rearranged | None  # with nothing kept but each job's hour of the day


@dataclass(frozen=True)
class LogResults:
    servers: int
    most_in_service: int | None
    observed: WaitSummary | None
    replay: Replay | None  # None without arrival times
    first_day: str | None
