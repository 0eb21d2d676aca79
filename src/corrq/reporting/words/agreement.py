"""How a replay compares with its log, and why it does not agree, in words."""

from collections.abc import Sequence

from corrq.queueing.quantities import quantity_named
from corrq.reporting.findings.replay import ReplayCheck, is_rough
from corrq.reporting.words.names import servers
from corrq.reporting.words.numbers import number, share
from corrq.study.results import Cause, ComparedValue, ReplayAgreement

_NAMES = {
    "mean_wait": "the mean wait",
    "wait_p50": "the median wait",
    "wait_p90": "the 90th percentile",
    "wait_p99": "the 99th percentile",
    "abandon_probability": "the share who give up",
    "within_target": "the share in target",
    "days": "the course from day to day",
    "stretches": "the course over time",
}
_OBSERVE = "To read the servers from the log, set servers to observed."


def replay_warning(check: ReplayCheck, unit: str = "") -> str:
    """Why nothing else should be trusted, for a replay that is doubtful."""
    count, agreement = servers(check.servers), check.agreement
    if not (agreement and check.disagrees):
        remedy = _OBSERVE if agreement else "Set servers to the number that it had."
        return f"The predictions are for {count}, but the log has more jobs in service. {remedy}"
    assert check.setup
    on = {"constant": count, "stated": "this schedule", "observed": "the servers that it shows"}
    sentences = [
        f"The replay on {on[check.setup.servers]} disagrees with the log, so no advice is given."
    ]
    if missed := [one for one in agreement.comparisons if not one.holds]:
        sentences.append(f"It misses {_listed([_beside(one, unit) for one in missed])}.")
    if remedy := check.setup.unit_remedy:
        sentences.append(
            f"Check the unit: plain numbers were taken to be seconds. For minutes, {remedy}."
        )
    causes = sorted(agreement.causes, key=lambda cause: not cause.is_decisive)
    if any(cause.kind == "idle" for cause in causes):  # which makes the capacity look erratic
        causes = [cause for cause in causes if cause.kind != "capacity"]
    sentences += map(_cause, causes)
    if not any(cause.is_decisive for cause in causes):
        sentences.append(_other_cause(check))
    return " ".join(sentences)


def agreeing(agreement: ReplayAgreement, unit: str) -> str:
    if agreement.is_job_by_job:
        return "The replay agrees with the log job by job."
    comparisons = [x for x in agreement.comparisons if x.observed or x.replayed]
    rough = [one for one in comparisons if is_rough(one) and not one.is_fitted]
    evidence = [_beside(one, unit) for one in comparisons if not (one.is_fitted or one in rough)]
    on = f" on {_listed(evidence)}" if evidence else ""
    sentences = [f"The replay agrees with the log{on}."]
    if rough:
        sentences.append(
            f"It is only roughly right on {_listed([_beside(x, unit) for x in rough])}."
        )
    if fitted := [_NAMES[one.name] for one in comparisons if one.is_fitted]:
        was, it_is = ("were", "they are") if len(fitted) > 1 else ("was", "it is")
        sentences.append(f"{_listed(fitted).capitalize()} {was} fitted, so {it_is} no evidence.")
    sentences += [
        f"A later job overtook {share(cause.share)} of those that waited, so some kinds of job "
        "may fare worse than the whole."
        for cause in agreement.causes
    ]
    return " ".join(sentences)


def _beside(one: ComparedValue, unit: str) -> str:
    if one.name in ("days", "stretches"):
        return f"{_NAMES[one.name]} (a correlation of {one.replayed:.2f})"
    is_share = quantity_named(one.name).unit == "share"
    replayed, observed = (
        share(x) if is_share else number(x, 3) + unit for x in (one.replayed, one.observed)
    )
    return f"{_NAMES[one.name]} ({replayed} for {observed} observed)"


def _cause(cause: Cause) -> str:
    if cause.kind == "idle":
        where = "an empty system"
        found = f"at most {cause.high:,.0f} others" if cause.high else "it empty"
        return (
            f"Jobs wait even in {'a nearly empty system' if cause.high else where}: of those that "
            f"find {found}, {share(cause.share)} wait, for a median of {number(cause.low, 3)}. "
            "That points to a delay before service, such as ringing or a scheduler."
        )
    if cause.kind == "overload":
        return (
            f"The jobs hold {cause.share:.1f} times the work that these servers can do while any "
            "job comes or waits. That points to jobs that ran elsewhere, which `by` can split off."
        )
    if cause.kind == "overtaking":
        return (
            f"Jobs overtake: a later one started before {share(cause.share)} of those that "
            "waited. That points to priorities or to separate queues, which `by` can split."
        )
    return (
        f"No schedule explains the capacity: jobs wait with as few as {cause.low:,.0f} in service "
        f"and with as many as {cause.high:,.0f}, and that number changes from one job to the next. "
        "That points to jobs of several sizes, or to servers that have other work."
    )


def _other_cause(check: ReplayCheck) -> str:
    assert check.setup
    if check.has_too_few:
        return f"The log has more jobs in service at once than that. {_OBSERVE}"
    if check.setup.has_warnings:
        return "A warning about the data may give the cause."
    if check.setup.servers == "observed":
        return "The likely cause is a capacity that no schedule explains."
    return f"Unless the log had just these servers, that is to be expected. {_OBSERVE}"


def _listed(items: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))
