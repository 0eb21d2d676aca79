"""What a log says, in words."""

from dataclasses import dataclass

from corrq.queueing.queue import LOGGED, MAX_SERVERS
from corrq.queueing.target import HEAVIEST, Target
from corrq.reporting.errors import NEGLIGIBLE_WAIT
from corrq.reporting.numbers import bounds, number, percent, setting
from corrq.reporting.order import MATTERS
from corrq.reporting.process import name_of, open_end, stated
from corrq.study.log_results import LogResults, Replay
from corrq.study.results import CaseResults, Row, Rows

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
    log: LogResults

    @property
    def disagrees(self) -> bool:
        replay, observed = self.log.replay, self.log.observed
        if not (replay and observed and replay.mismatch):
            return False
        allowed = _OF_WAIT * max(replay.waits.mean, observed.mean), _OF_DURATION * self._duration
        return replay.mismatch > max(allowed)

    @property
    def warning(self) -> str:
        """Why nothing else should be trusted, if that is so."""
        log, most = self.log, self.log.most_in_service
        advice = ""
        if most and most != log.servers:
            advice = f" Up to {most:,} jobs were in service at once, so try servers = {most}."
        if self.disagrees:
            assert log.replay
            assert log.observed
            return (
                f"The log is not a first-come-first-served queue with {servers(log.servers)}, so "
                f"the predictions should not be trusted: its mean wait is {_n(log.observed.mean)}, "
                f"the replay's is {_n(log.replay.waits.mean)}, and a job's two waits differ by "
                f"{_n(log.replay.mismatch or 0)} on average.{advice}"
            )
        if most and most > log.servers:
            return f"The predictions are for {servers(log.servers)}, but the log has more.{advice}"
        return ""

    @property
    def as_it_happened(self) -> str:
        replay, observed = self.log.replay, self.log.observed
        if replay is None:
            seen = f"The log's mean wait is {_n(observed.mean)}. " if observed else ""
            return f"{seen}It has no arrival times, so it cannot be replayed."
        sentence = (
            f"Replayed on {servers(self.log.servers)}, at an overall utilization of "
            f"{replay.rho:.2f}, the log has a mean wait of {_n(replay.waits.mean)}"
        )
        if observed is None:
            sentence += ". It holds no waits to check that against."
        elif self.disagrees:
            sentence += "."
        else:
            sentence += f", which agrees job by job with the {_n(observed.mean)} observed."
        if replay.rho >= 1:
            sentence += " More work arrives than the servers can do, so waits grow with the log."
        return sentence

    @property
    def expectation(self) -> str:
        """What the process behind the log gives, whose load is as uncertain as its order."""
        row = self._row("mean_wait")
        is_stable = self.log.replay and self.log.replay.rho < 1
        if self.disagrees or not (is_stable and row and row.interval and row.value):
            return ""
        wait = stated(row.value, row.interval)
        return f"In the long run, expect a mean wait of {wait}. {open_end(row.interval)}".strip()

    @property
    def cause(self) -> str:
        """Where the waits come from: a daily peak, autocorrelation, or plain variability."""
        replay = self.log.replay
        assert replay
        wait, shuffled = replay.waits.mean, replay.shuffled["shuffled"].mean
        both = f"the mean wait is {_n(wait)}, against {_n(shuffled)}"
        both += " with the same times in random order"
        if max(wait, shuffled) < NEGLIGIBLE_WAIT * self._duration:
            return "Jobs hardly wait, in this order or in a random one."
        if abs(wait - shuffled) <= MATTERS * max(wait, shuffled):
            return f"Autocorrelation matters little here: {both}."
        if not replay.is_beyond_chance:
            return (
                f"This log cannot show an effect of autocorrelation: {both}, but chance alone "
                "could give that difference."
            )
        daily = replay.daily_pattern
        if daily and wait > shuffled and daily.mean - shuffled > (wait - shuffled) / 2:
            kept = f"{_n(daily.mean)} with nothing kept but each job's hour of the day"
            return f"{self._peak(replay)}: {both}, and {kept}."
        alone = (replay.shuffled[f"shuffled_{stream}"].mean for stream in ("service", "arrivals"))
        split = "Shuffling only the service times gives {}, and only the arrivals {}."
        return f"Autocorrelation matters here: {both}. {split.format(*map(_n, alone))}"

    def decision(self, target: Target) -> str:
        replay = self.log.replay
        assert replay
        need = f"more than {servers(MAX_SERVERS)}"
        need = servers(replay.servers_needed) if replay.servers_needed else need
        if (row := self._row("servers_needed")) and row.interval:
            span, name = bounds(row.interval, row.value), name_of(row.interval)
            need += f" (throughout the {name})" if span.isdigit() else f" ({name}: {span})"
        sentence = (
            f"For {goal(target)}, the log needs {need}. With {self.log.servers:,}, "
            f"{percent(replay.waits.within_target or 0, signed=False)} do"
        )
        limit = self.results.value("max_utilization", "simulation", LOGGED)
        if limit is None or limit == HEAVIEST:
            return f"{sentence}."
        sentence += f", and the traffic can be at most {limit / replay.rho:.2f} times today's"
        row = self.results.row("max_utilization", "simulation", LOGGED)
        if row and (ends := row.interval) and ends.high:
            sentence += f" ({ends.low / replay.rho:.2f} to {ends.high / replay.rho:.2f})"
        if promised := self.results.value("max_utilization", "shuffled", LOGGED):
            sentence += f", where shuffled times would have promised {promised / replay.rho:.2f}"
        return f"{sentence}."

    def _row(self, quantity: str) -> Row | None:
        return Rows(self.results.name, self.results.log_rows).row(quantity, "simulation", LOGGED)

    def _peak(self, replay: Replay) -> str:
        assert replay.by_hour
        load = max(replay.by_hour.load)
        hour = replay.by_hour.load.index(load)
        peak = f"from {hour}:00 to {hour + 1}:00 the load is {load:.2f}"
        if (replay.days or 0) < 1.5:
            return (
                f"The waits come from the day's peak ({peak}), which one day cannot show to recur"
            )
        return f"The waits come mostly from a daily peak ({peak}), and not from autocorrelation"

    @property
    def _duration(self) -> float:
        return self.results.service.statistics.moments.mean


def goal(target: Target) -> str:
    how = f"to wait {setting(target.within)} or less" if target.within else "not to wait"
    return f"{setting(100 * target.share)}% of customers {how}"


def servers(count: int) -> str:
    return "1 server" if count == 1 else f"{count:,} servers"


def _n(value: float) -> str:
    return number(value, 3)
