"""A case's service times and arrivals, from which every step gets its queues."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from corrq._support.arrays import Floats
from corrq.data.traces import Sampling
from corrq.models import Process
from corrq.queueing.queue import LOGGED, QueueingSystem
from corrq.queueing.times import LoggedTimes, MeasuredTimes, ModelTimes, Times
from corrq.statistics.curves import Curve
from corrq.study.config.arrivals import Arrivals
from corrq.study.config.questions import Grid
from corrq.study.results import Description


@dataclass(frozen=True)
class CaseTimes:
    service: Times
    #: The trace of each measured kind of arrivals. A log's gaps are followed by its durations.
    gaps: Mapping[str, Sequence[Floats]] = field(default_factory=dict)
    described_arrivals: Sequence[Description] = ()
    _arrivals: dict[str, Times] = field(default_factory=dict, init=False)

    @classmethod
    def of(
        cls,
        case: str,
        model: Process | None,
        sampling: Sampling | None,
        traces: Sequence[Floats] = (),
        gaps: Mapping[str, Sequence[Floats]] | None = None,
    ) -> "CaseTimes":
        """Without a model, the service times are measured."""
        if model:
            return cls(ModelTimes(case, model, sampling, traces=traces), gaps or {})
        return cls(MeasuredTimes(case, traces, sampling), gaps or {})

    def with_estimates(self, service: Description, arrivals: Sequence[Description]) -> "CaseTimes":
        """The steps that follow `estimate` then need no traces."""
        estimated = self.service.with_statistics(service.statistics)
        return replace(self, service=estimated, described_arrivals=arrivals)

    def with_curve(self, curve: Curve) -> "CaseTimes":
        """With this I(ρ) for the approximation."""
        return replace(self, service=_with_curve(self.service, curve))

    def queues(self, grid: Grid) -> list[QueueingSystem]:
        """Each of the grid's arrivals at each of its utilizations."""
        queues = []
        for arrivals in grid.arrivals:
            service, gaps = self.service, self.arrival_times(arrivals)
            if arrivals.is_logged:
                service = LoggedTimes.of(service, self._logged_durations())
            queues += [grid.queue(service, gaps, rho) for rho in grid.utilizations]
        return queues

    def arrival_times(self, arrivals: Arrivals) -> Times:
        """All queues with these arrivals share them, and so their statistics and I(ρ)."""
        if arrivals.name not in self._arrivals:
            measured = [self.gaps[arrivals.name][0]] if arrivals.name in self.gaps else []
            times = arrivals.times(self.service.sampling, measured)
            for described in self.described_arrivals:
                if described.name == arrivals.name and described.curve:
                    times = times.with_statistics(described.statistics)
                    times = _with_curve(times, described.curve)
            self._arrivals[arrivals.name] = times
        return self._arrivals[arrivals.name]

    def _logged_durations(self) -> list[Floats]:
        return [self.gaps[LOGGED][1]] if LOGGED in self.gaps else []


def _with_curve(times: Times, curve: Curve) -> Times:
    from corrq.methods.renewal.fit import curve_of  # a simulation, which early steps do without

    return times.with_cached(curve_of, curve)
