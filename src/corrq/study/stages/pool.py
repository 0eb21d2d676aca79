"""Gather the replications of all simulation jobs, in an order that no split can change."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from corrq.statistics.intervals import half_width
from corrq.statistics.run_length import relaxation_time, run_caution, trace_caution
from corrq.study.results import CaseResults, Row
from corrq.study.stages.queues import Queue


class Pool:
    def __init__(self, parts: Sequence[Mapping[str, Any]], statistics: CaseResults) -> None:
        self._parts, self._statistics = parts, statistics

    def outcomes(self, queue: Queue) -> list[Any]:
        """What each replication gave."""
        return [outcome for part in self._parts for outcome in part["outcomes"][queue.label]]

    def waits(self, queues: Iterable[Queue]) -> CaseResults:
        """The mean waits over all replications, with their intervals and cautions."""
        rows = []
        for queue in queues:
            waits, delayed = np.transpose(self.outcomes(queue))
            width = half_width(waits) if delayed.any() else None
            row = queue.row("mean_wait", "simulation").having(float(waits.mean()), width)
            rows.append(self.with_cautions(row, queue, delayed.sum()))
        return CaseResults(self._statistics.name, rows)

    def with_cautions(self, row: Row, queue: Queue, delayed: float | None = None) -> Row:
        """A simulated value, with a note if the trace, the run or the warm-up is too short."""
        run = self._parts[0]["run"]
        if run["is_replay"]:  # a cycle has no long-run variance of its own
            of_trace, limit, least = short_trace_caution(self._statistics, queue.rho), 0.0, 0
        else:
            of_trace, limit = "", self._statistics.statistic("limit_dispersion") or 0.0
            least = _slow_cycle(self._statistics.details, limit)
        relaxation = max(relaxation_time(queue.rho, queue.arrivals.scv, limit), least)
        of_run = run_caution(run["customers"], run["warmup"], relaxation, delayed)
        note = " ".join(filter(None, [of_trace, of_run, row.note]))
        return replace(row, note=note, is_unsettled=bool(of_run or row.note))


def short_trace_caution(statistics: CaseResults, rho: float) -> str:
    """Where a trace gives no I_x, the top of its dispersion curve stands in for one."""
    limit, curve = statistics.statistic("limit_dispersion"), statistics.details["dispersion_curve"]
    dispersion = max(curve) if limit is None else max(limit, curve[0])
    return trace_caution(statistics.details["count"], rho, dispersion)


def _slow_cycle(details: Mapping[str, Any], limit: float) -> int:
    """The block length at which the dispersion curve peaks, if I_x gives no hint of that peak."""
    curve = details["dispersion_curve"]
    peak = int(np.argmax(curve))
    return int(details["block_lengths"][peak]) if curve[peak] > 3 * max(limit, curve[0]) else 0
