"""Warn where jobs that were parsed correctly would still give a wrong answer."""

import re
from collections.abc import Iterator
from functools import cached_property
from itertools import permutations

import numpy as np

from corrq.data.checks.backwards import as_time, rounding_step
from corrq.data.checks.groups import unlike_groups
from corrq.data.checks.survey import ColumnSurvey
from corrq.data.context import Context, listed, quoted
from corrq.data.log import RawLog, elapsed
from corrq.data.table import Array
from corrq.data.values.stamps import epoch_unit

_ROWS_TRIED = 200_000
_RESPONSE = re.compile(r"response|sojourn|turnaround|(lead|flow).?time|in.?system", re.IGNORECASE)
_SLURM_STEP = re.compile(r"\d+(?:[_+]\d+)?\.(?:batch|extern)")


class Doubts:
    """The warnings on a log that is still in the order of its file."""

    def __init__(self, log: RawLog, survey: ColumnSurvey, context: Context) -> None:
        self._log, self._survey, self._context = log, survey, context
        self._remedy, self._name = context.remedy, quoted(log.label)
        self._durations = durations = log.arrays["column"]
        places, surveyed = log.arrays["place"], survey.rows.places
        jobs = np.minimum(np.searchsorted(places, surveyed), len(log) - 1)
        self._rows = np.flatnonzero(places[jobs] == surveyed)  # Of the survey, those in this log.
        self._jobs = jobs[self._rows]
        self._sample = durations[self._jobs]

    def __iter__(self) -> Iterator[str]:
        checks = [self._unread_stamps, self._stamps_as_durations, self._disorder, self._runs]
        checks += [self._zeros, self._unlike_groups, self._response_times, self._held_jobs]
        checks.append(self._coarse_stamps)
        for check in checks[1:2] if self._survey.table.kind == "array" else checks:
            with np.errstate(all="ignore"):
                warning = check()
            if warning:
                yield warning
                if check in checks[:2]:  # These are not the durations, so the rest is idle.
                    return

    def _stamps_as_durations(self) -> str | None:
        values = self._durations
        top, is_array = values[:200], self._survey.table.kind == "array"
        if epoch_unit(list(map(str, top))) and top.max() < 1.05 * np.median(top) and not is_array:
            return (
                f"The values of {self._name} look like timestamps, not durations. If they are, "
                f"{self._remedy(column=None)} to the durations, "
                f"or {self._remedy(start=None, end=None)}."
            )
        if values[0] < values[-1] and (values[:-1] <= values[1:]).all() and self._is_unordered():
            mend = f" To mend that, {self._remedy(column=None)} or {self._remedy(order_by=None)}."
            return (
                "The values never decrease, so they may be timestamps, row numbers or sorted: "
                "autocorrelation needs durations in their order of service."
                + ("" if is_array else mend)
            )
        return None

    def _unread_stamps(self) -> str | None:
        if self._context.reading.column is not None or not self._is_unordered():
            return None
        pairs = self._pairs
        if not pairs or any(_correlation(gaps, self._sample) > 0.95 for gaps in pairs.values()):
            return None
        start, end = max(pairs, key=lambda pair: sum(pair[0] == later for _, later in pairs))
        return (
            f"{self._name} was read as the durations, but it is not the time from {quoted(start)} "
            f"to {quoted(end)}. To read that time, {self._remedy(start=start, end=end)}."
        )

    def _disorder(self) -> str | None:
        if not self._is_unordered():
            return None
        ends = {end for _, end in self._pairs} - {start for start, _ in self._pairs}
        found = []
        for name in self._stamps.keys() - ends:
            known = ~np.isnat(self._stamps[name])
            jobs, values = self._jobs[known], self._sample[known]
            order = np.argsort(self._stamps[name][known], kind="stable")
            # How many places a job moves, on average. A surveyed row stands for those around it.
            moved = np.average(np.abs(jobs[order] - jobs), weights=np.gradient(jobs))
            found.append((moved, name, _lag_one(values[order]), _lag_one(values)))
        if not found:
            return None
        moved, name, by_time, by_file = min(found)
        is_whole = len(self._jobs) == len(self._log)
        if moved < 5 and not (moved and abs(by_time - by_file) > 0.1):
            return None
        lags = f" Lag-1 is {by_time:.2f} in time order and {by_file:.2f} in file order."
        return (
            f"The rows are not in the order of {quoted(name)}, but were taken as the order of "
            f"service.{lags if is_whole else ''} To sort them, {self._remedy(order_by=name)}."
        )

    def _runs(self) -> str | None:
        values = self._durations[:_ROWS_TRIED]
        values = values[values > 0]
        if len(values) < 50:
            return None
        length = len(values) / (1 + np.count_nonzero(np.diff(values)))
        counts = np.unique(values[:20_000], return_counts=True)[1]
        chance = np.sum((counts / counts.sum()) ** 2)  # That two values are equal.
        steps = [
            f"{self._survey.name(index)}!~[.]"
            for index, cells in self._survey.rows.columns.items()
            if any(map(_SLURM_STEP.fullmatch, cells.take(self._rows[:200]).to_pylist()))
        ]
        if 1 - 1 / length < 0.25 + 3 * chance and not (steps and length > 1.05):
            return None
        return (
            f"Each value of {self._name} stands in {length:.3g} rows running, on average. If "
            "several rows describe one job, as the steps of a Slurm job do, that passes for "
            "autocorrelation. To keep one row for each job, "
            f"{self._remedy(where=steps[0] if steps else None)}."
        )

    def _zeros(self) -> str | None:
        count, total = np.count_nonzero(self._durations == 0), len(self._log)
        if count < total / 20:
            return None
        found, zero = f"{count:,} of {total:,} durations are zero", self._sample == 0
        field = self._log.fields.get("column")
        condition = field and f"{self._survey.name(field.indices[0])}>0"
        for name, (codes, values) in self._survey.kinds.items():
            code = np.bincount(codes[self._rows][zero], minlength=1).argmax()
            marked, value = codes[self._rows] == code, values[code]
            both = np.count_nonzero(marked & zero)
            if both > zero.sum() / 2 and both > 0.9 * marked.sum() and value != "0":
                found += f", and {'all' if both == zero.sum() else 'most'} have {name} = {value}"
                condition = f"{name}!={value}"
                break
        return (
            f"{found}. They count as service. "
            f"If those jobs were never served, {self._remedy(where=condition)}."
        )

    def _unlike_groups(self) -> str | None:
        positive = self._sample > 0
        kinds = self._survey.kinds.items() if positive.sum() >= 50 else ()
        unlike = {
            name: groups
            for name, (codes, values) in kinds
            if (
                groups := unlike_groups(
                    name, codes[self._rows][positive], values, self._sample[positive]
                )
            )
        }
        if not unlike:
            return None
        name = max(unlike, key=lambda name: unlike[name].share)
        shown = listed(
            [f"{x:.4g} for {quoted(value)}" for value, x in unlike[name].typical.items()], 6
        )
        remedies = dict.fromkeys([self._remedy(where=f"{name}=VALUE"), self._remedy(by=name)])
        return (
            f"{quoted(name)} divides the rows into unlike groups: a typical value is {shown}. "
            f"If they are not jobs of one queue, {', or '.join(remedies)}."
        )

    def _response_times(self) -> str | None:
        times = self._log.arrays
        given = [times[role][:_ROWS_TRIED] for role in ("arrival", "start") if role in times]
        unbroken = self._jobs == np.arange(len(self._jobs))
        begun = given or [stamps[unbroken] for stamps in self._stamps.values()]
        if "column" in self._log.fields and _RESPONSE.search(self._log.label):
            reason = "by their name"
        elif "wait" not in times and any(_queue_up(x, self._durations[: len(x)]) for x in begun):
            reason = "as the jobs overlap and yet end in the order in which they began"
        else:
            return None
        return (
            f"The values of {self._name} look like response times, {reason}. Service times must "
            f"not include the wait: {self._remedy(column=None)} to the service alone, or "
            f"{self._remedy(start=None, end=None)} to when it began and ended."
        )

    def _held_jobs(self) -> str | None:
        """A Slurm job that waits for another, or for its time, is not yet in the queue."""
        arrival = self._log.fields.get("arrival")
        if not arrival or arrival.label != "Submit" or "Eligible" not in self._survey.stamps:
            return None
        submitted, eligible = self._log.arrays["arrival"], self._survey.stamps["Eligible"]
        if submitted.dtype.kind != "M":
            return None
        held = np.nan_to_num(elapsed(submitted[self._jobs], eligible[self._rows])).clip(0)
        waits = self._log.arrays.get("wait", self._durations)
        if held.mean() <= waits.mean() / 20:
            return None
        return (
            f"{np.mean(held > 0):.0%} of the jobs became eligible only after they were submitted, "
            "and until then did not wait for a server. To count from when they joined the queue, "
            f"{self._remedy(arrival='Eligible')}."
        )

    def _coarse_stamps(self) -> str | None:
        if "arrival" not in self._log.fields:
            return None
        arrivals, mean = self._log.arrays["arrival"][:_ROWS_TRIED], float(self._durations.mean())
        step = rounding_step(elapsed(arrivals[:-1], arrivals[1:]))
        if step <= mean / 2:
            return None
        return (
            f"The stamps in {quoted(self._log.fields['arrival'].label)} are too coarse for a "
            f"replay: they are rounded to {as_time(self._log, step)}, and a job takes "
            f"{as_time(self._log, float(f'{mean:.3g}'))} on average. Jobs with the same "
            "stamp seem to arrive together. Export the stamps with more digits."
        )

    def _is_unordered(self) -> bool:
        return not {"order_by", "arrival", "start"} & self._log.arrays.keys()

    @cached_property
    def _stamps(self) -> dict[str, Array]:
        """Return the surveyed stamps, less those that are much coarser than another."""
        stamps = {name: instants[self._rows] for name, instants in self._survey.stamps.items()}
        counts = {name: len(np.unique(x[:20_000].view(np.int64))) for name, x in stamps.items()}
        return {
            name: stamps[name]
            for name, n in counts.items()
            if n > max(2, max(counts.values()) / 10)
        }

    @cached_property
    def _pairs(self) -> dict[tuple[str, str], Array]:
        """Return the times between any two stamps of which one is always the later."""
        pairs = permutations(list(self._stamps.items())[:6], 2)
        gaps = {(start, end): elapsed(one, two) for (start, one), (end, two) in pairs}
        return {
            pair: x for pair, x in gaps.items() if np.mean(x < 0) < 0.01 and np.mean(x > 0) > 0.3
        }


def _queue_up(stamps: Array, durations: Array) -> bool:
    """At one server, times that include the wait overlap, and yet no job overtakes another."""
    if len(stamps) < 50:
        return False
    order = np.argsort(stamps, kind="stable")
    gaps, durations = elapsed(stamps[order][:-1], stamps[order][1:]), durations[order]
    shuffled = np.random.default_rng(0).permutation(durations)
    overtaken, by_chance = (np.mean(-np.diff(x) > gaps + 1e-9) for x in (durations, shuffled))
    return bool(overtaken < 0.002 and by_chance > 0.1 and np.mean(durations[:-1] > gaps) > 0.3)


def _lag_one(values: Array) -> float:
    return _correlation(values[:-1], values[1:])


def _correlation(one: Array, other: Array) -> float:
    known = np.isfinite(one)
    return float(np.corrcoef(one[known], other[known])[0, 1]) if known.sum() > 2 else 0.0
