"""Intervals for what a replay predicts: what other days of the same kind could have given."""

from collections.abc import Sequence
from dataclasses import replace

from corrq.intervals.questions import Question, question_for
from corrq.intervals.resampling import resample_waits
from corrq.queueing.queue import QueueingSystem
from corrq.queueing.solution import Quantity
from corrq.queueing.times import LoggedTimes, Role, Times
from corrq.simulator.tallies import WaitTally
from corrq.statistics.jackknife import Interval
from corrq.statistics.moments import Statistics


class ReplayIntervals:
    """From the jackknife over one replication, whose spread is set around the mean of all."""

    def __init__(self, queue: QueueingSystem, durations: Statistics) -> None:
        """The clock explains the drift of a log's gaps, so only the `durations` can show one."""

        def once(times: Times, role: Role) -> Times:
            first = LoggedTimes(times.name, [times.trace(0)], times.sampling, role)
            return first.with_statistics(durations if role == "service" else durations.shuffled())

        one = replace(
            queue, service=once(queue.service, "service"), arrivals=once(queue.arrivals, "arrivals")
        )
        (self._resampled,) = resample_waits([one], is_load_given=False)

    def around(self, quantity: Quantity, value: float) -> Interval:
        if quantity.name != "within_target":
            return self._around(question_for(quantity), value)

        def odds(share: float) -> float:
            """Of being late. They change about as a wait does, and have no ceiling either."""
            return (1 - share) / max(share, 1 / self._resampled.whole.arrivals)

        late = Question[WaitTally](lambda x, _: odds(x.answer(quantity).value), is_share=True)
        ends = self._around(late, odds(value))
        low = 0.0 if ends.high is None else 1 / (1 + ends.high)
        return Interval(min(low, value), 1 / (1 + ends.low), None, ends.is_range)

    def _around(self, question: Question[WaitTally], value: float) -> Interval:
        ends, own = self._resampled.interval(question), self._resampled.estimate(question)
        factor = value / own if own > 0 and value > 0 else 1.0
        high = None if ends.high is None else question.report(factor * ends.high)
        return replace(ends, low=factor * ends.low, high=high)


def bounded(quantities: Sequence[Quantity]) -> list[Quantity]:
    """Those of a replay that get an interval."""
    return [one for one in quantities if one.has_interval or one.name == "within_target"]
