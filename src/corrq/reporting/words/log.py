"""What a log says, in words."""

from dataclasses import dataclass

from corrq.methods import SHUFFLED, SHUFFLED_SERVICE, SIMULATION
from corrq.queueing.queue import LOGGED, MAX_SERVERS
from corrq.queueing.target import Target
from corrq.reporting.findings.case import Findings
from corrq.reporting.words.agreement import agreeing
from corrq.reporting.words.intervals import name_of, open_end, stated
from corrq.reporting.words.names import goal, servers, time_unit
from corrq.reporting.words.numbers import bounds, number, setting, share
from corrq.study.results import CaseResults, LogResults, Staffing
from corrq.study.rows import ERLANG_C, OBSERVED, WhatIf

NOT_MODELLED = "Priorities, skills and job sizes are not modelled."
_ENOUGH_DAYS = 4  # of one kind, for their chance not to shape its schedule
_NOTICED = 0.02  # a smaller share of the server-hours is within the noise of their search


@dataclass(frozen=True)
class LogWords:
    findings: Findings

    @property
    def results(self) -> CaseResults:
        return self.findings.results

    @property
    def log(self) -> LogResults:
        assert self.results.log
        return self.results.log

    @property
    def unit(self) -> str:
        return time_unit(self.results.source)

    @property
    def observed(self) -> str:
        wait, left = (
            self.results.value(name, OBSERVED, LOGGED)
            for name in ("mean_wait", "abandon_probability")
        )
        log, target = self.results.log, self.findings.case.target
        jobs = f"the log's {log.jobs:,} jobs" if log else "the log's jobs"
        if wait is None:
            return f"Of {jobs}, {share(left)} gave up." if left else ""
        at_once = (1 - self._value("delay_probability", OBSERVED)) * (1 - (left or 0))
        unit = self.unit
        level = f"{share(at_once)} were served at once"
        if target:
            met = self._value("within_target", OBSERVED)
            level = f"{share(met)} were served within {setting(target.within)}{unit}"
        if left:
            return (
                f"Of {jobs}, {level}, and {share(left)} gave up. Those that were served waited "
                f"{_n(wait)}{unit} on average."
            )
        return f"Of {jobs}, {level}. They waited {_n(wait)}{unit} on average."

    @property
    def verdict(self) -> str:
        """A warning has said so already if the replay disagrees."""
        if self.results.log is None:
            return "The log has no arrival times, so it cannot be replayed."
        if (agreement := self.log.agreement) is None:
            return (
                f"The replay has a mean wait of {_n(self._value('mean_wait'))}{self.unit}. The "
                "log holds no waits to check that against."
            )
        bound = (
            " In most periods no job waited, so the log shows only the fewest servers that it can "
            "have had. If there were more, today's staffing is understated: give their number."
        )
        if not agreement.agrees:
            return ""
        return agreeing(agreement, self.unit) + (bound if self.log.setup.is_lower_bound else "")

    @property
    def setup(self) -> str:
        """The system on which the log was replayed."""
        setup = self.log.setup
        on_average = f"{setup.mean_servers:.1f} on average while jobs arrive"
        on = {
            "constant": servers(self.results.servers),
            "stated": f"the servers of the schedule ({on_average})",
            "observed": f"the servers that it shows ({on_average})",
        }
        sentences = [
            f"The log was replayed on {on[setup.servers]}, at an overall utilization of "
            f"{self._rho:.2f}."
        ]
        if setup.roster:
            sentences.append(f"The schedule was read as {setup.roster.replace(',', ', ')}.")
        if setup.has_overtime:
            sentences.append("As in the log, servers stay after closing to clear the queue.")
        if setup.has_late_ends:
            sentences.append("A few jobs end after the next one starts, and were cut back to that.")
        if self._rho >= 1 and setup.patience == "none" and not self.findings.disagrees:
            sentences.append(
                "More work arrives than the servers can do, so waits grow with the log."
            )
        if setup.wrap_up and not self.findings.disagrees:
            sentences.append(
                f"After each job a server is taken to be away for {_n(setup.wrap_up)}{self.unit}, "
                "which was fitted to the mean wait and stands for wrap-up and breaks."
            )
        half = f"half would give up within {number(setup.median_patience or 0, 2)}{self.unit}"
        patience = {
            "stated": f"By the patience that was given, {half}.",
            "estimated": f"By the waits of those who left and of those who stayed, {half}.",
            "fitted": "The log does not say when they left, so an exponential patience was fitted "
            f"to those who gave up: {half}.",
        }
        return " ".join([*sentences, patience.get(setup.patience, "")]).strip()

    @property
    def expectation(self) -> str:
        """What the process behind the log gives, whose load is as uncertain as its order."""
        row = self.results.row("mean_wait", SIMULATION, LOGGED)
        is_stable = self._rho < 1 or self.log.setup.patience != "none"
        if self.findings.disagrees or not (is_stable and row and row.interval and row.value):
            return ""
        wait = stated(row.value, row.interval, self.unit)
        return f"In the long run, expect a mean wait of {wait}. {open_end(row.interval)}".strip()

    def decisions(self, target: Target | None) -> list[str]:
        if self.findings.disagrees:
            return []
        if target is None:
            hint = "For the servers that each hour needs, give a target."
            return [hint] if self.log.by_hour else []
        staffing = self.log.staffing
        sentences = []
        if staffing:
            sentences = [_schedule(staffing, target, self.unit), _other_plans(staffing)]
        return [*sentences, " ".join(filter(None, [self._constant(target), self._traffic]))]

    def _constant(self, target: Target) -> str:
        if (row := self.results.row("servers_needed", SIMULATION, LOGGED)) is None:
            one_more = LOGGED, None, None, WhatIf("added", 1)
            if (more := self.results.value("within_target", SIMULATION, *one_more)) is None:
                return ""
            return (
                f"One more server at all times would bring the replay's share in target from "
                f"{share(self._value('within_target'))} to {share(more)}."
            )
        need = servers(int(row.value)) if row.value else f"more than {servers(MAX_SERVERS)}"
        if ends := row.interval:
            span, name = bounds(ends, row.value), name_of(ends)
            need += f" (throughout the {name})" if ends.low == ends.high else f" ({name}: {span})"
        start = (
            "With the same servers all day"
            if self.log.staffing
            else f"For {goal(target, self.unit)}"
        )
        today = f"{self.results.servers:,}" if self.log.setup.servers == "constant" else "today's"
        met = share(self._value("within_target"))
        return f"{start}, the log needs {need}. With {today}, {met} are in target."

    @property
    def _traffic(self) -> str:
        limit = self.results.row("max_utilization", SIMULATION, LOGGED)
        if limit is None or limit.value is None:
            return ""
        is_open = any(caution.kind == "end of the search" for caution in limit.cautions)
        sentence = (
            f"On today's servers, the traffic can be at {'least' if is_open else 'most'} "
            f"{limit.value / self._rho:.2f} times today's"
        )
        if (ends := limit.interval) and ends.high and not is_open:
            sentence += f" ({ends.low / self._rho:.2f} to {ends.high / self._rho:.2f})"
        promised = self._value("max_utilization", SHUFFLED)
        if promised and not (is_open or self.log.setup.keeps_clock or self.log.setup.wrap_up):
            sentence += f", where shuffled times would have promised {promised / self._rho:.2f}"
        return f"{sentence}."

    def _value(self, quantity: str, method: str = SIMULATION) -> float:
        return self.results.value(quantity, method, LOGGED) or 0.0

    @property
    def _rho(self) -> float:
        return self._value("utilization", OBSERVED)

    @property
    def peak(self) -> str:
        log = self.results.log
        assert log
        assert log.by_hour
        load = max(log.by_hour.load)
        hour = log.by_hour.load.index(load)
        peak = f"from {hour}:00 to {hour + 1}:00 the load is {load:.2f}"
        if (log.days or 0) < 1.5:
            return (
                f"The waits come from the day's peak ({peak}), which one day cannot show to recur"
            )
        return f"The waits come mostly from a daily peak ({peak}), and not from autocorrelation"


def _n(value: float) -> str:
    return number(value, 3)


def _expected(staffing: Staffing) -> dict[str, float]:
    """The share in target on each plan, without the replay's own error."""
    error = staffing.replay_error
    return {name: min(max(met - error, 0), 1) for name, met in staffing.in_target.items()}


def _schedule(staffing: Staffing, target: Target, unit: str) -> str:
    hours, expected = staffing.hours, _expected(staffing)[SIMULATION]
    days = f" for the log's last {staffing.last_days} days" if staffing.last_days else ""
    if expected < target.share:
        return (
            f"No schedule was found for {goal(target, unit)}. The best reaches {share(expected)}."
        )
    sentences = [
        f"For {goal(target, unit)}, the schedule{days} takes {_n(hours[SIMULATION])} server-hours "
        f"on an average open day, against {_n(hours[OBSERVED])} today.",
        f"Replayed on it, {share(staffing.in_target[SIMULATION])} do.",
    ]
    if error := staffing.replay_error:
        sentences.append(
            f"The schedule allows {100 * abs(error):.1f} points for a replay that puts today's "
            f"share too {'high' if error > 0 else 'low'}, so expect about {share(expected)}."
        )
    if (count := staffing.fewest_days) < _ENOUGH_DAYS:
        few = "1 day" if count == 1 else f"{count} days"
        sentences.append(f"The log has only {few} of a kind, and other days may fare worse.")
    return " ".join(sentences)


def _other_plans(staffing: Staffing) -> str:
    hours, met = staffing.hours, _expected(staffing)
    erlang = (
        f"Erlang C for each hour would take {_n(hours[ERLANG_C])} server-hours, and reach "
        f"{share(met[ERLANG_C])}."
    )
    excess = hours[SIMULATION] - hours[SHUFFLED_SERVICE]
    shuffled = f"in random order they would need {_n(hours[SHUFFLED_SERVICE])}"
    if abs(excess) < _NOTICED * hours[SIMULATION]:
        return f"{erlang} The order of the service times hardly changes the need: {shuffled}."
    if not staffing.order_shows:
        return (
            f"{erlang} The order of the service times cannot be shown to change the need: "
            f"{shuffled}, which chance alone could give."
        )
    if excess < 0:
        return f"{erlang} The order of the service times saves {number(-excess, 2)}: {shuffled}."
    return (
        f"{erlang} The order of the service times accounts for {number(excess, 2)} of the "
        f"schedule's server-hours: {shuffled}, a plan that really reaches "
        f"{share(met[SHUFFLED_SERVICE])}."
    )
