"""Deal with jobs that start before they arrive or end before they start.

By a little, that is rounding or the skew between two clocks, and the job did not wait. Dropping
such jobs would leave only those that waited.
"""

import numpy as np

from corrq._support.errors import CorrqError
from corrq.data.columns import STAMP_ROLES
from corrq.data.context import Context
from corrq.data.log import RawLog, elapsed, shifted
from corrq.data.table import Array

_MOST_SKEW = 0.1  # Of the mean duration.
_MOST_LONE_SKEW = 0.005  # The same, where too few jobs show it to tell it from a bad row.
_MOST_STEADY_SKEW = 60  # In seconds, however short the jobs are.
_MANY = 0.05  # The share of jobs whose loss would bias the rest.
_STEPS = (3600, 360, 60, 36, 6, 1, 0.6, *(10.0**-digits for digits in range(1, 10)))
_ROWS_TRIED = 1000


def reject_backwards(log: RawLog, context: Context) -> RawLog:
    """Also work out `log.precision`."""
    if not {"wait", "start"} & log.arrays.keys():
        return log
    steps = _last_digits(log)
    if {"start", "end"} <= log.arrays.keys():
        early = elapsed(log.arrays["end"], log.arrays["start"])
        log = _reject(log, early, "start", "end", context)
    mean = float(log.arrays["column"].mean()) if len(log) else 0.0
    if "wait" in log.arrays:
        early = -log.arrays["wait"]
        if "wait" in log.fields and {"arrival", "start"} <= log.arrays.keys():
            np.maximum(early, elapsed(log.arrays["start"], log.arrays["arrival"]), out=early)
        if (early > 0).any():
            _forgive_skew(log, early, max(steps, default=0), mean, context)
            log = _reject(log, early, "arrival", "start", context)
    # Each value that a start or an end is derived from is off by less than its last digit.
    is_derived = "column" in log.fields or not {"start", "end"} <= log.fields.keys()
    rounding = sum(steps) - min(steps, default=0) / 100 if is_derived else 0.0
    log.precision = rounding + _overrun(log, mean)
    return log


def _forgive_skew(log: RawLog, early: Array, step: float, mean: float, context: Context) -> None:
    """Let the jobs that start only a little early start as they arrive, and clear their `early`."""
    times, rounding = log.arrays, max(1.5 * step, 1e-6 * mean)
    limit = max(rounding, _MOST_LONE_SKEW * mean)
    slight = early[(early > 0) & (early <= _MOST_SKEW * mean)]
    if len(slight) >= max(3, len(log) / 100, np.count_nonzero(early > 0) / 2):
        limit = max(limit, min(2 * float(np.quantile(slight, 0.9)), _MOST_SKEW * mean))
    most_steady = _MOST_STEADY_SKEW if _is_in_seconds(log) else 0
    steady = _steady_skew(early, max(_MOST_SKEW * mean, most_steady))
    skewed = (early > 0) & (early <= (steady * (1 + 1e-3) if steady else limit))
    if not skewed.any():
        return
    skew, places = float(early[skewed].max()), times["place"][skewed]
    if steady:
        context.remark(
            f"The clock of the starts is {as_time(log, skew)} behind that of the arrivals, and was "
            "put right. The jobs that seemed to start before they arrived have waits of zero",
            places,
        )
    elif skew > rounding or {"start", "wait"} & log.fields.keys():
        context.remark(
            f"Starts up to {as_time(log, skew)} before their arrival were put down to rounding or "
            "to a skew between clocks, and those waits are zero",
            places,
        )
    if (times["wait"][skewed] < 0).any():
        times["wait"] = times["wait"] + steady
        times["wait"][skewed & (times["wait"] < skew / 1000)] = 0
    if {"arrival", "start"} <= times.keys():
        times.setdefault("end", shifted(times["start"], times["column"]))
        if steady and (times["start"][skewed] < times["arrival"][skewed]).any():
            times |= {role: shifted(times[role], np.array(steady)) for role in ("start", "end")}
        later = np.maximum(times["arrival"], times["start"])
        times["start"] = np.where(skewed, later, times["start"])
    early[skewed] = 0


def _steady_skew(early: Array, most: float) -> float:
    """Return the amount by which the jobs that did not wait are all early, or 0 if there is none.

    The starts of all the other jobs are then early by as much.
    """
    amounts = early[(early >= 0) & (early <= most)]
    if not amounts.any():
        return 0.0
    codes = np.rint(1000 * amounts / amounts.max()).astype(int)
    counts = np.bincount(codes)
    usual = int(counts.argmax())
    is_clear = counts[usual] >= max(3, len(early) / 100, 3 * np.sort(counts)[-2])
    is_earliest = counts[usual + 1 :].sum() < counts[usual] / 10  # Bad rows may lie beyond it.
    return float(np.median(amounts[codes == usual])) if usual and is_clear and is_earliest else 0.0


def _reject(log: RawLog, early: Array, earlier: str, later: str, context: Context) -> RawLog:
    backwards = early > 0
    if not backwards.any():
        return log
    amounts = early[backwards]
    low, usual, high = np.quantile(amounts, [0.4, 0.65, 0.9])
    many = f"In {len(amounts):,} of {len(log):,} rows the {later} is before the {earlier}"
    is_placeholder = "wait" in log.fields and not np.ptp(amounts)  # Such as -999.
    is_many = len(amounts) >= max(5, _MANY * len(log)) and not is_placeholder
    if is_many and high - low < usual / 4:
        raise CorrqError(
            f"{many}, often by about {as_time(log, usual)}, so the two may be on different clocks "
            "or in different zones. Leaving those rows out would bias the rest. Correct the stamps."
        )
    fault = f"the {later} is {as_time(log, amounts[0])} before the {earlier}"
    if later == "start" and "wait" in log.fields and log.arrays["wait"][backwards][0] < 0:
        fault = f"the wait of {as_time(log, log.arrays['wait'][backwards][0])} is negative"
    context.reject(log.arrays["place"][backwards], fault)
    if is_many:
        context.warnings.append(
            f"{many}. If the clocks differ, dropping those rows left only the longer times. "
            "Check the stamps."
        )
    return log.take(~backwards)


def _is_in_seconds(log: RawLog) -> bool:
    stamps = (log.arrays[role] for role in STAMP_ROLES if role in log.arrays)
    return bool(log.clocks) or any(times.dtype.kind == "M" for times in stamps)


def as_time(log: RawLog, amount: float) -> str:
    return f"{amount:,.6g} s" if _is_in_seconds(log) else f"{amount:,.6g}"


def _overrun(log: RawLog, mean: float) -> float:
    """Return by how much a job whose start was moved up to its arrival seems to outlast its end."""
    times = log.arrays
    if not {"start", "end", "wait"} <= times.keys():
        return 0.0
    rows = times["wait"] == 0
    excess = times["column"][rows] - elapsed(times["start"][rows], times["end"][rows])
    return float(excess[excess <= _MOST_SKEW * mean].max(initial=0))


def _last_digits(log: RawLog) -> list[float]:
    """Return the step to which the stamps are rounded, and those of the durations and the waits."""
    top = {role: times[:_ROWS_TRIED] for role, times in log.arrays.items()}
    stamps = [top[role] for role in STAMP_ROLES if role in log.fields]
    samples = [top[role] for role in ("column", "wait") if role in log.fields]
    if stamps or "gap" in log.fields:
        stamps = stamps or [top["arrival"]]
        samples.append(np.concatenate([elapsed(times[:-1], times[1:]) for times in stamps]))
    return [step for step in map(rounding_step, samples) if step]


def rounding_step(values: Array) -> float:
    """Values that are all equal were set rather than measured, and count as exact."""
    spread = np.ptp(values) if len(values) else 0
    for step in _STEPS:
        if step <= spread * 1.001 and np.minimum(values % step, -values % step).max() < step / 1e3:
            return step
    return 0.0
