"""Gather the replications of all simulation jobs, in an order that no split can change."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from corrq.files import read_json
from corrq.pipeline.queues import Queue
from corrq.reliability import Sizes, relaxation_time
from corrq.results import CaseResults


class Pool:
    def __init__(self, parts: Sequence[Path], results: CaseResults) -> None:
        records = [read_json(path) for path in parts]
        self._outcomes = {
            label: [outcome for record in records for outcome in record["outcomes"][label]]
            for label in records[0]["outcomes"]
        }
        self._sizes = Sizes(**records[0]["sizes"])
        limit = results.statistic("limit_dispersion")
        # A drifting trace has no I_x, and the end of its curve stands in for one.
        self._dispersion = max(results.details["dispersion_curve"]) if limit is None else limit

    def outcomes(self, queue: Queue) -> list[Any]:
        """What each replication gave."""
        return self._outcomes[queue.label]

    def cautions(self, queue: Queue, delayed: float | None = None) -> str:
        relaxation = relaxation_time(queue.rho, queue.arrivals.scv, self._dispersion)
        return self._sizes.cautions(relaxation, delayed)
