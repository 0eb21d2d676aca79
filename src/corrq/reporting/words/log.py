"""What a log says, in words."""

from dataclasses import dataclass

from corrq.methods import DAILY_PATTERN, SHUFFLED, SHUFFLED_ARRIVALS, SHUFFLED_SERVICE, SIMULATION
from corrq.queueing.queue import LOGGED, MAX_SERVERS
from corrq.queueing.target import HEAVIEST, Target
from corrq.reporting.findings.accuracy import NEGLIGIBLE_WAIT
from corrq.reporting.findings.order import MATTERS
from corrq.reporting.words.intervals import name_of, open_end, stated
from corrq.reporting.words.names import goal, servers
from corrq.reporting.words.numbers import bounds, number, percent
from corrq.study.results import CaseResults
from corrq.study.rows import OBSERVED, Place

NOT_MODELLED = (
    "Shifts, priorities and abandonment are not modelled: every server is always there, jobs are "
    "served in order of arrival, and none gives up."
)
#: A replay disagrees with the log if a job's wait differs on average by this share of the mean
#: wait, and by this share of the mean duration, which allows for rounded stamps.
_OF_WAIT, _OF_DURATION = 0.25, 0.02


@dataclass(frozen=True)
class LogFindings:
    results: CaseResults

    @property
    def disagrees(self) -> bool:
        course, observed = self.results.course, self._value("mean_wait", OBSERVED)
        if not (course and course.mismatch):
            return False
        allowed = _OF_WAIT * max(self._value("mean_wait"), observed), _OF_DURATION * self._duration
        return course.mismatch > max(allowed)

    @property
    def warning(self) -> str:
        """Why nothing else should be trusted, if that is so."""
        count, most = self.results.servers, int(self._value("most_in_service", OBSERVED))
        advice = ""
        if most and most != count:
            advice = f" Up to {most:,} jobs were in service at once, so try servers = {most}."
        if self.disagrees:
            assert self.results.course
            return (
                f"The log is not a first-come-first-served queue with {servers(count)}, so "
                "the predictions should not be trusted: its mean wait is "
                f"{_n(self._value('mean_wait', OBSERVED))}, the replay's is "
                f"{_n(self._value('mean_wait'))}, and a job's two waits differ by "
                f"{_n(self.results.course.mismatch or 0)} on average.{advice}"
            )
        if most > count:
            return f"The predictions are for {servers(count)}, but the log has more.{advice}"
        return ""

    @property
    def as_it_happened(self) -> str:
        observed = self.results.value("mean_wait", OBSERVED, LOGGED)
        if self.results.course is None:
            seen = "" if observed is None else f"The log's mean wait is {_n(observed)}. "
            return f"{seen}It has no arrival times, so it cannot be replayed."
        sentence = (
            f"Replayed on {servers(self.results.servers)}, at an overall utilization of "
            f"{self._rho:.2f}, the log has a mean wait of {_n(self._value('mean_wait'))}"
        )
        if observed is None:
            sentence += ". It holds no waits to check that against."
        elif self.disagrees:
            sentence += "."
        else:
            sentence += f", which agrees job by job with the {_n(observed)} observed."
        if self._rho >= 1:
            sentence += " More work arrives than the servers can do, so waits grow with the log."
        return sentence

    @property
    def expectation(self) -> str:
        """What the process behind the log gives, whose load is as uncertain as its order."""
        row = self.results.row("mean_wait", SIMULATION, LOGGED)
        if self.disagrees or not (self._rho < 1 and row and row.interval and row.value):
            return ""
        wait = stated(row.value, row.interval)
        return f"In the long run, expect a mean wait of {wait}. {open_end(row.interval)}".strip()

    @property
    def cause(self) -> str:
        """Where the waits come from: a daily peak, autocorrelation, or plain variability."""
        effect = next(one for one in self.results.order if one.place == Place(LOGGED))
        wait, shuffled = effect.ordered, effect.shuffled
        both = f"the mean wait is {_n(wait)}, against {_n(shuffled)}"
        both += " with the same times in random order"
        if max(wait, shuffled) < NEGLIGIBLE_WAIT * self._duration:
            return "Jobs hardly wait, in this order or in a random one."
        if effect.size <= MATTERS:
            return f"Autocorrelation matters little here: {both}."
        if not effect.is_beyond_chance:
            return (
                f"This log cannot show an effect of autocorrelation: {both}, but chance alone "
                "could give that difference."
            )
        daily = self._value("mean_wait", DAILY_PATTERN)
        if wait > shuffled and daily - shuffled > (wait - shuffled) / 2:
            kept = f"{_n(daily)} with nothing kept but each job's hour of the day"
            return f"{self._peak}: {both}, and {kept}."
        alone = (self._value("mean_wait", name) for name in (SHUFFLED_SERVICE, SHUFFLED_ARRIVALS))
        split = "Shuffling only the service times gives {}, and only the arrivals {}."
        return f"Autocorrelation matters here: {both}. {split.format(*map(_n, alone))}"

    def decision(self, target: Target) -> str:
        row = self.results.row("servers_needed", SIMULATION, LOGGED)
        assert row
        need = servers(int(row.value)) if row.value else f"more than {servers(MAX_SERVERS)}"
        if ends := row.interval:
            span, name = bounds(ends, row.value), name_of(ends)
            need += f" (throughout the {name})" if ends.low == ends.high else f" ({name}: {span})"
        sentence = (
            f"For {goal(target)}, the log needs {need}. With {self.results.servers:,}, "
            f"{percent(self._value('within_target'), signed=False)} do"
        )
        limit = self.results.row("max_utilization", SIMULATION, LOGGED)
        if limit is None or limit.value is None or limit.value == HEAVIEST:
            return f"{sentence}."
        sentence += f", and the traffic can be at most {limit.value / self._rho:.2f} times today's"
        if (ends := limit.interval) and ends.high:
            sentence += f" ({ends.low / self._rho:.2f} to {ends.high / self._rho:.2f})"
        if promised := self._value("max_utilization", SHUFFLED):
            sentence += f", where shuffled times would have promised {promised / self._rho:.2f}"
        return f"{sentence}."

    def _value(self, quantity: str, method: str = SIMULATION) -> float:
        return self.results.value(quantity, method, LOGGED) or 0.0

    @property
    def _rho(self) -> float:
        return self._value("utilization", OBSERVED)

    @property
    def _peak(self) -> str:
        course = self.results.course
        assert course
        assert course.by_hour
        load = max(course.by_hour.load)
        hour = course.by_hour.load.index(load)
        peak = f"from {hour}:00 to {hour + 1}:00 the load is {load:.2f}"
        if (course.days or 0) < 1.5:
            return (
                f"The waits come from the day's peak ({peak}), which one day cannot show to recur"
            )
        return f"The waits come mostly from a daily peak ({peak}), and not from autocorrelation"

    @property
    def _duration(self) -> float:
        return self.results.service.statistics.moments.mean


def _n(value: float) -> str:
    return number(value, 3)
