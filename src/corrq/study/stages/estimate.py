"""The service times' statistics from the trace, with the model's beside them."""

from collections.abc import Sequence
from dataclasses import asdict

from corrq._support.arrays import Floats
from corrq._support.streams import random_stream
from corrq.methods.renewal.kolmogorov import check_fit
from corrq.models import ServiceProcess
from corrq.statistics.estimation import estimate_traces
from corrq.study.results import CaseResults, Row

_STATISTICS = ("mean", "scv", "lag1", "limit_dispersion")
_WHY_NONE = {
    "lag1": "the service times are constant",
    "limit_dispersion": "the dispersion curve does not level off, so the trace gives no I_x",
}
_EXACT_LAGS = 1000
_STRETCH = 300  # values in the figure of the trace


def estimate_stage(
    case: str, traces: Sequence[Floats], model: ServiceProcess | None
) -> CaseResults:
    results = estimated_statistics(case, traces)
    if model:
        results |= _exact(case, model)
    first = traces[0]
    views = [_view(case, first[:_STRETCH], block=1)]
    if model is None and len(first) >= 2 * _STRETCH:
        views.append(_view(case, first, block=2 * len(first) // _STRETCH))
    return results | CaseResults(case, [], views=views) | _kolmogorov_smirnov(results, first)


def estimated_statistics(case: str, traces: Sequence[Floats]) -> CaseResults:
    estimate, rows = estimate_traces(traces), []
    for name in _STATISTICS:
        row, value = Row(case=case, quantity=name, method="estimate"), getattr(estimate, name)
        width = estimate.half_widths.get(name)
        rows.append(row.skipped(_WHY_NONE[name]) if value is None else row.having(value, width))
    return CaseResults(case, rows, **asdict(estimate))


def _exact(case: str, model: ServiceProcess) -> CaseResults:
    exact = model.exact_statistics(_EXACT_LAGS)
    values = {name: getattr(exact, name) for name in _STATISTICS}
    return CaseResults(
        case,
        _rows(case, "exact", values),
        exact_autocorrelation=exact.autocorrelation.tolist(),
        exact_dispersion_curve=exact.dispersion_curve.tolist(),
    )


def _view(case: str, values: Floats, block: int) -> dict[str, object]:
    """Means of consecutive blocks, in order and shuffled, for the figure of the trace."""
    ordered = values[: len(values) // block * block]
    shuffled = random_stream(0, case, "shuffle", 0).permutation(ordered)
    means = [each.reshape(-1, block).mean(axis=1).tolist() for each in (ordered, shuffled)]
    return {"block": block, "ordered": means[0], "shuffled": means[1]}


def _kolmogorov_smirnov(results: CaseResults, trace: Floats) -> CaseResults:
    mean, scv = results.moments()
    if scv == 0:
        return CaseResults(results.name, [])
    check = check_fit(trace, mean, scv, inflation=max(results.details["dispersion_curve"]) / scv)
    values = {"ks_statistic": check.statistic, "ks_rejects_from": check.rejects_from}
    rows = _rows(results.name, "independent", values)
    return CaseResults(results.name, rows, ks_sample_size=check.sample_size)


def _rows(case: str, method: str, values: dict[str, float | None]) -> list[Row]:
    known = {name: value for name, value in values.items() if value is not None}
    return [Row(case=case, quantity=name, method=method, value=known[name]) for name in known]
