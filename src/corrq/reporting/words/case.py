"""A case's findings in words. Where there is nothing to say, the text is empty."""

from corrq.methods import SIMULATION
from corrq.queueing.target import HEAVIEST
from corrq.reporting.findings.case import Findings, LoadLimit
from corrq.reporting.words.agreement import replay_warning
from corrq.reporting.words.fitted_model import describe_fit
from corrq.reporting.words.intervals import name_of, open_end, stated
from corrq.reporting.words.log import LogWords
from corrq.reporting.words.names import arrivals_name, describe, goal, time_unit, where
from corrq.reporting.words.numbers import bounds, number
from corrq.reporting.words.order import order_verdict


def warnings(findings: Findings) -> list[str]:
    """What a reader must know before any number: doubts about the queue, and about the data."""
    sources = [stream.source for stream in (findings.results.service, *findings.results.arrivals)]
    of_files = dict.fromkeys(text for source in sources if source for text in source.warnings)
    check = findings.replay
    if check and check.is_doubtful:
        return [replay_warning(check, time_unit(findings.source)), *of_files]
    return [*of_files]


def as_it_happened(findings: Findings) -> list[str]:
    """What a log shows, and whether its replay agrees."""
    words = LogWords(findings)
    return list(filter(None, [words.observed, words.verdict])) if findings.replay else []


def replayed_on(findings: Findings) -> str:
    return LogWords(findings).setup if findings.case.has_log else ""


def expectation(findings: Findings) -> str:
    """The wait that the process behind measured times gives, with the user's own arrivals."""
    if findings.case.has_log:
        return LogWords(findings).expectation
    if not findings.expected_wait:
        return ""
    row, unbounded = findings.expected_wait
    sentence = f"Expect a mean wait of {stated(row.value or 0, row.interval)}"
    sentence += f" with {arrivals_name(row.arrivals)} arrivals at ρ = {row.rho}."
    if unbounded and unbounded.interval:
        return f"{sentence} {open_end(unbounded.interval, f'ρ = {unbounded.rho}')}"
    return sentence


def importance(findings: Findings) -> str:
    """Whether autocorrelation matters, and if not, whether the two-moment formula will do."""
    if findings.disagrees:
        return ""
    if not (miss := findings.formula_miss):
        return order_verdict(findings)
    missed = "a wait" if miss.row.quantity == "mean_wait" else "a stock cost"
    caveat = f"The two-moment formula still misses {missed} by {describe(miss)}."
    return f"{order_verdict(findings)} {caveat}"


def decisions(findings: Findings) -> list[str]:
    """What meets the target."""
    target = findings.case.target
    of_log = LogWords(findings).decisions(target) if findings.case.has_log else []
    if not target:
        return of_log
    wanted = goal(target, time_unit(findings.source))
    return of_log + [_load_limit(limit, wanted) for limit in findings.load_limits]


def stock_decision(findings: Findings) -> str:
    if not (row := findings.stock_to_hold):
        return ""
    assert row.interval
    span = f"{name_of(row.interval)}: {bounds(row.interval, row.value)}"
    level = f"a base stock of {row.value:.0f} ({span})"
    return f"If you make to stock, hold {level} with {where(row.place)}."


def fitted_model(findings: Findings) -> str:
    model, count = findings.results.model, findings.results.service.statistics.estimate.count
    return describe_fit(model, count) if model else ""


def form(findings: Findings) -> str:
    """Which form of I(ρ) was used, and why."""
    results, fit = findings.results, findings.results.fit
    if fit is None:
        return (
            ""
            if results.servers == 1
            else "The approximation and stock are for one server, and are left out."
        )
    waits = "simulated" if fit.fitted_to == SIMULATION else "exact"
    g = fit.forms[fit.form].curve.parameter
    sentence = f"I(ρ) takes the {fit.form} form"
    sentence += f"{'' if g is None else f' with g = {number(g, 4)}'}, from the {waits} waits."
    if results.statistic("limit_dispersion") is None:
        return f"{sentence} The other forms need an I_x."
    if fit.form == findings.case.fit:
        return sentence
    if results.value("fit_error", fit.form) is None:
        return f"{sentence} There are too few points to compare forms."
    return f"{sentence} It was chosen for the least error on points left out."


def _load_limit(limit: LoadLimit, wanted: str) -> str:
    start, best = f"For {wanted} with {arrivals_name(limit.arrivals)} arrivals,", limit.best
    if best is None or best.value is None:
        return f"{start} no utilization is low enough."
    bound = "at least" if best.value == HEAVIEST else "at most"
    sentence = f"{start} the utilization can be {bound} {_load(best.value)}"
    if (ends := best.interval) and ends.high and ends.low != HEAVIEST:
        sentence += f" ({name_of(ends)}: {_load(ends.low)} to {_load(ends.high)})"
    sentence += "."
    if limit.if_shuffled:
        sentence += f" Shuffled times would have promised {_load(limit.if_shuffled)}."
    if best.is_unsettled and best.value != HEAVIEST:
        sentence += " The run is too short to be sure of that."
    return sentence


def _load(rho: float) -> str:
    """With a third decimal only near either end, where it tells something."""
    return f"{rho:.2f}" if 0.1 <= rho <= 0.9 else f"{rho:.3f}" if rho >= 0.01 else f"{rho:.2g}"
