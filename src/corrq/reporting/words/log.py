"""What a log says, in words."""

from dataclasses import dataclass

from corrq.methods import SHUFFLED, SIMULATION
from corrq.queueing.queue import LOGGED, MAX_SERVERS
from corrq.queueing.target import HEAVIEST, Target
from corrq.reporting.findings.case import Findings
from corrq.reporting.findings.replay import ReplayCheck
from corrq.reporting.words.intervals import name_of, open_end, stated
from corrq.reporting.words.names import goal, servers
from corrq.reporting.words.numbers import bounds, number, percent
from corrq.study.results import CaseResults
from corrq.study.rows import OBSERVED

NOT_MODELLED = (
    "Shifts, priorities and abandonment are not modelled: every server is always there, jobs are "
    "served in order of arrival, and none gives up."
)


def replay_warning(check: ReplayCheck) -> str:
    """Why nothing else should be trusted, for a replay that is doubtful."""
    count, most = check.servers, check.most_in_service
    advice = ""
    if most and most != count:
        advice = f" Up to {most:,} jobs were in service at once, so try servers = {most}."
    if not check.disagrees:
        return f"The predictions are for {servers(count)}, but the log has more.{advice}"
    return (
        f"The log is not a first-come-first-served queue with {servers(count)}, so "
        f"the predictions should not be trusted: its mean wait is {_n(check.observed)}, "
        f"the replay's is {_n(check.replayed)}, and a job's two waits differ by "
        f"{_n(check.mismatch)} on average.{advice}"
    )


@dataclass(frozen=True)
class LogWords:
    findings: Findings

    @property
    def results(self) -> CaseResults:
        return self.findings.results

    @property
    def disagrees(self) -> bool:
        return bool(self.findings.replay and self.findings.replay.disagrees)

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
    def peak(self) -> str:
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


def _n(value: float) -> str:
    return number(value, 3)
