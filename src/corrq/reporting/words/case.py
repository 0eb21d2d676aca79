"""What the results say about a case, in words. The report and the terminal both use these."""

from dataclasses import dataclass

from corrq.queueing.queue import LOGGED
from corrq.queueing.target import HEAVIEST
from corrq.reporting.findings.accuracy import Miss, truth_for, worst_miss
from corrq.reporting.findings.order import MATTERS, Order
from corrq.reporting.words.character import character
from corrq.reporting.words.fitted_model import describe_fit
from corrq.reporting.words.intervals import name_of, open_end, stated
from corrq.reporting.words.log import LogFindings
from corrq.reporting.words.names import arrivals_name, describe, goal, where
from corrq.reporting.words.numbers import bounds, number
from corrq.study.config.model import Case
from corrq.study.results import CaseResults, Source


@dataclass(frozen=True)
class Findings:
    results: CaseResults
    case: Case

    @property
    def name(self) -> str:
        return self.results.name

    @property
    def title(self) -> str:
        return self.case.title or self.name

    @property
    def own_arrivals(self) -> str:
        """A log's, or else the last that the user gave."""
        return LOGGED if self.case.has_log else self.case.wait_arrivals[-1].name

    @property
    def source(self) -> Source | None:
        return self.results.source

    @property
    def order(self) -> Order:
        return Order(self.results)

    @property
    def log(self) -> LogFindings | None:
        return LogFindings(self.results) if self.case.has_stamps else None

    @property
    def warnings(self) -> list[str]:
        """What a reader must know before any number: doubts about the data, and about the queue."""
        sources = [stream.source for stream in (self.results.service, *self.results.arrivals)]
        of_files = dict.fromkeys(text for source in sources if source for text in source.warnings)
        return [text for text in (self.log.warning if self.log else "", *of_files) if text]

    def worst(self, quantity: str, method: str, arrivals: str | None = None) -> Miss | None:
        """A method's largest error, where an error says something about the method."""
        rows = self.results.values(quantity, method, arrivals)
        if (quantity, method) == ("mean_wait", "renewal") and self.is_interpolated:
            rows = [row for row in rows if row.arrivals != "poisson"]
        if method == "shuffled" and not self.order.effect:  # any difference is then chance
            return None
        if method == "independent" and not self.order.effect:
            # A short trace differs from independent times just by being served in a cycle.
            rows = [r for r in rows if (truth := truth_for(self.results, r)) and not truth.note]
        return worst_miss(self.results, rows)

    @property
    def is_interpolated(self) -> bool:
        """Then the approximation returns the Poisson waits that it was given."""
        return bool(self.results.fit and self.results.fit.form == "interpolate")

    @property
    def cautions(self) -> bool:
        """Whether any simulated value comes with a caution."""
        return any(row.note for row in self.results if row.method == "simulation")

    @property
    def character(self) -> str:
        return character(self.results.service)

    @property
    def expectation(self) -> str:
        """The wait that the process behind measured times gives, with the user's own arrivals."""
        if self.log and self.case.has_log:
            return self.log.expectation
        return headline(self.results, self.own_arrivals)

    @property
    def fitted_model(self) -> str:
        count = self.results.service.statistics.estimate.count
        return describe_fit(self.results.model, count) if self.results.model else ""

    @property
    def decisions(self) -> list[str]:
        """For each kind of arrivals, the highest utilization that meets the target."""
        if not (target := self.case.target):
            return []
        sentences, laws = [], self.results.arrival_laws("max_utilization")
        if self.log and self.case.has_log:  # beside a log, other arrivals count only if asked for
            sentences.append(self.log.decision(target))
            laws = [arrivals.name for arrivals in self.case.arrivals if not arrivals.is_logged]
        for law in laws:
            promised = self.results.row("max_utilization", "shuffled", law)
            assert promised
            best = truth_for(self.results, promised)
            start = f"For {goal(target)} with {arrivals_name(law)} arrivals,"
            if best is None or best.value is None:
                sentences.append(f"{start} no utilization is low enough.")
                continue
            bound = "at least" if best.value == HEAVIEST else "at most"
            sentence = f"{start} the utilization can be {bound} {_load(best.value)}"
            if (ends := best.interval) and ends.high and ends.low < HEAVIEST:
                sentence += f" ({name_of(ends)}: {_load(ends.low)} to {_load(ends.high)})"
            sentence += "."
            if promised.value:
                sentence += f" Shuffled times would have promised {_load(promised.value)}."
            is_short = best.is_unsettled and best.value < HEAVIEST
            sentences.append(sentence + " The run is too short to be sure of that." * is_short)
        return sentences

    @property
    def stock_decision(self) -> str:
        """For measured times: the base stock at the highest utilization that they can bound."""
        laws = self.results.arrival_laws("cost")
        levels = self.results.values("base_stock", "simulation", laws[-1]) if laws else []
        closed = [row for row in levels if row.interval and row.interval.high is not None]
        if not closed or (self.log and self.log.disagrees):
            return ""
        row = max(closed, key=lambda row: (row.rho, -(row.backorder or 0)))
        assert row.interval
        span = f"{name_of(row.interval)} for the best: {bounds(row.interval, row.value)}"
        return f"If you make to stock, hold {row.value:.0f} ({span}) with {where(row.place)}."

    @property
    def importance(self) -> str:
        """Whether autocorrelation matters, and if not, whether the two-moment formula will do."""
        if self.log and self.case.has_log:
            return self.log.cause
        for quantity, name in (("mean_wait", "a wait"), ("cost", "a stock cost")):
            miss = None if self.order.effect else self.worst(quantity, "independent")
            if miss and abs(miss.error) > MATTERS:
                caveat = f"The two-moment formula still misses {name} by {describe(miss)}."
                return f"{self.order.verdict} {caveat}"
        return self.order.verdict

    @property
    def form(self) -> str:
        """Which form of I(ρ) was used, and why."""
        fit, wanted = self.results.fit, self.case.fit
        if fit is None:
            return "The approximation and stock are for one server, and are left out."
        form, waits = fit.form, fit.fitted_to.replace("simulation", "simulated")
        g = fit.forms[form].curve.parameter
        sentence = f"I(ρ) takes the {form} form"
        sentence += f"{'' if g is None else f' with g = {number(g, 4)}'}, from the {waits} waits."
        if self.results.statistic("limit_dispersion") is None:
            return f"{sentence} The other forms need an I_x."
        if wanted != form and self.results.value("fit_error", form) is not None:
            return f"{sentence} It was chosen for the least error on points left out."
        if wanted != form:
            return f"{sentence} There are too few points to compare forms."
        return sentence


def _load(rho: float) -> str:
    """With a third decimal only near either end, where it tells something."""
    return f"{rho:.2f}" if 0.1 <= rho <= 0.9 else f"{rho:.3f}" if rho >= 0.01 else f"{rho:.2g}"


def headline(results: CaseResults, arrivals: str) -> str:
    """The wait at the highest utilization that the data can bound, and where they no longer can."""
    rows = [row for row in results.values("mean_wait", "simulation", arrivals) if row.interval]
    closed = [row for row in rows if row.interval and row.interval.high is not None]
    if not rows:
        return ""
    shown = closed[-1] if closed else rows[0]
    sentence = f"Expect a mean wait of {stated(shown.value or 0, shown.interval)}"
    sentence += f" with {where(shown.place).replace(', ρ', ' at ρ')}."
    for row in rows[rows.index(shown) :]:
        if row.interval and row.interval.high is None:
            return f"{sentence} {open_end(row.interval, f'ρ = {row.rho}')}"
    return sentence
