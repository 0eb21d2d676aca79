"""Step 1 of the paper's procedure: the statistics of the times, with the model's beside them."""

from collections.abc import Iterator

from corrq._support.arrays import Floats
from corrq._support.streams import random_stream
from corrq.methods.renewal.service import renewal_service
from corrq.queueing.queue import Times
from corrq.statistics.estimation import STATISTICS
from corrq.statistics.kolmogorov import check_fit
from corrq.study.results import Description, Row, View

_WHY_NONE = {
    "lag1": "the times are constant",
    "limit_dispersion": "the dispersion curve does not level off, so the trace gives no I_x",
}
_STRETCH = 300  # values in the figure of the trace


def describe(times: Times) -> Description:
    statistics, first = times.statistics, times.traces[0]
    views = [_view(times.name, first[:_STRETCH], block=1)]
    if times.model is None and len(first) >= 2 * _STRETCH:
        views.append(_view(times.name, first, block=2 * len(first) // _STRETCH))
    mean, scv, _ = statistics.moments
    if scv == 0:
        return Description(statistics, views, None)
    inflation = max(statistics.estimate.dispersion_curve) / scv
    check = check_fit(first, renewal_service(mean, scv).cdf, inflation)
    return Description(statistics, views, check)


def statistics_rows(case: str, description: Description) -> Iterator[Row]:
    estimate, exact = description.statistics.estimate, description.statistics.exact
    for name in STATISTICS:
        row, value = Row(case=case, quantity=name, method="estimate"), getattr(estimate, name)
        width = estimate.half_widths.get(name)
        yield row.skipped(_WHY_NONE[name]) if value is None else row.having(value, width)
        if exact and (value := getattr(exact, name)) is not None:
            yield Row(case=case, quantity=name, method="exact", value=value)
    if check := description.two_moment_check:
        yield Row(case=case, quantity="ks_statistic", method="independent", value=check.statistic)
        if size := check.rejects_from:
            yield Row(case=case, quantity="ks_rejects_from", method="independent", value=size)


def _view(name: str, values: Floats, block: int) -> View:
    ordered = values[: len(values) // block * block]
    shuffled = random_stream(0, name, "shuffle", 0).permutation(ordered)
    means = [each.reshape(-1, block).mean(axis=1).tolist() for each in (ordered, shuffled)]
    return View(block, *means)
