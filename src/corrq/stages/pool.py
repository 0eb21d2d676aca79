"""Gather the replications of all simulation jobs, in an order that no split can change."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from corrq.intervals import half_width
from corrq.reliability import Sizes, relaxation_time
from corrq.results import CaseResults
from corrq.stages.queues import Queue


class Pool:
    def __init__(self, parts: Sequence[Mapping[str, Any]], statistics: CaseResults) -> None:
        self._parts = parts
        self._sizes = Sizes(**parts[0]["sizes"])
        self._case = statistics.name
        limit = statistics.statistic("limit_dispersion")
        # A drifting trace has no I_x, and the top of its curve stands in for one.
        self._dispersion = max(statistics.details["dispersion_curve"]) if limit is None else limit

    def outcomes(self, queue: Queue) -> list[Any]:
        """What each replication gave."""
        return [outcome for part in self._parts for outcome in part["outcomes"][queue.label]]

    def cautions(self, queue: Queue, delayed: float | None = None) -> str:
        relaxation = relaxation_time(queue.rho, queue.arrivals.scv, self._dispersion)
        return self._sizes.cautions(relaxation, delayed)

    def waits(self, queues: Iterable[Queue]) -> CaseResults:
        """The mean waits over all replications, with their intervals and cautions."""
        rows = []
        for queue in queues:
            waits, delayed = np.transpose(self.outcomes(queue))
            width = half_width(waits) if delayed.any() else None
            cautions = self.cautions(queue, delayed.sum())
            row = queue.row("mean_wait", "simulation")
            rows.append(row.having(float(waits.mean()), width, cautions))
        return CaseResults(self._case, rows)
