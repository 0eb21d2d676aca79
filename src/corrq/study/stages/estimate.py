"""Step 1 of the paper's procedure: the statistics of the times, with the model's beside them."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from corrq._support.arrays import Floats
from corrq._support.streams import random_stream
from corrq.methods import EXACT, TWO_MOMENTS
from corrq.methods.renewal.service import renewal_service
from corrq.queueing.times import Times
from corrq.statistics.estimation import STATISTICS
from corrq.statistics.jackknife import Interval
from corrq.statistics.kolmogorov import check_fit
from corrq.statistics.run_length import Caution
from corrq.study.results import Description, Source, View
from corrq.study.rows import Row

_WHY_NONE = {
    "lag1": "the times are constant",
    "limit_dispersion": "the dispersion curve does not level off, so the trace gives no I_x",
}
_SHORT_RUN = Caution("short run behind I_a", "It rests on a run that is too short.")
_STRETCH = 300  # values in the figure of the trace


def describe(service: Times, source: Source | None) -> Description:
    found = _describe(service, source)
    mean, scv, _ = found.statistics.moments
    if scv == 0:
        return found
    inflation = max(found.statistics.estimate.dispersion_curve) / scv
    check = check_fit(service.traces[0], renewal_service(mean, scv).cdf, inflation)
    return replace(found, two_moment_check=check)


def describe_arrivals(arrivals: Times, source: Source | None) -> Description:
    from corrq.methods.renewal.fit import curve_of  # a simulation, which `describe` does without

    return replace(_describe(arrivals, source), curve=arrivals.cached(curve_of))


def description_rows(case: str, found: Description, is_arrivals: bool = False) -> Iterator[Row]:
    blank = partial(Row, case=case, arrivals=found.name if is_arrivals else None)
    estimate, exact = found.statistics.estimate, found.statistics.exact
    for name in STATISTICS:
        row, value = blank(quantity=name, method="estimate"), getattr(estimate, name)
        width = estimate.half_widths.get(name)
        if (
            name == "limit_dispersion"
            and not exact
            and (ends := estimate.limit_dispersion_interval)
        ):
            row = replace(row, interval=Interval.of_limit_dispersion(*ends))
        yield row.skipped(_WHY_NONE[name]) if value is None else row.having(value, width)
        if exact and (value := getattr(exact, name)) is not None:
            yield blank(quantity=name, method=EXACT, value=value)
    if check := found.two_moment_check:
        yield blank(quantity="ks_statistic", method=TWO_MOMENTS, value=check.statistic)
        if size := check.rejects_from:
            yield blank(quantity="ks_rejects_from", method=TWO_MOMENTS, value=size)
    if curve := found.curve:
        for rho, value in zip(curve.utilizations, curve.implied, strict=True):
            row = blank(quantity="arrival_dispersion", method="implied", rho=rho, value=value)
            yield row.cautioned([_SHORT_RUN]) if rho in curve.unsettled else row


def _describe(times: Times, source: Source | None) -> Description:
    first = times.traces[0]
    views = [_view(times.name, first[:_STRETCH], block=1)]
    if times.is_measured and len(first) >= 2 * _STRETCH:
        views.append(_view(times.name, first, block=2 * len(first) // _STRETCH))
    return Description(times.name, source, times.statistics, views)


def _view(name: str, values: Floats, block: int) -> View:
    ordered = values[: len(values) // block * block]
    shuffled = random_stream(0, name, "shuffle", 0).permutation(ordered)
    means = [each.reshape(-1, block).mean(axis=1).tolist() for each in (ordered, shuffled)]
    return View(block, *means)
