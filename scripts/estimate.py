"""Estimate the service times' statistics from the trace, with the model's beside them."""

from dataclasses import asdict

from corrq.estimation import estimate_traces
from corrq.kolmogorov import check_fit
from corrq.pipeline.job import Job, run
from corrq.processes import parse_process
from corrq.results import CaseResults, Row, write_stage
from corrq.streams import random_stream
from corrq.traces import Traces

STATISTICS = ("mean", "scv", "lag1", "limit_dispersion")
EXACT_LAGS = 1000
STRETCH = 300  # values in the figure of the trace
NO_LIMIT = "the dispersion curve does not level off, so the trace has no I_x"


def main(job: Job) -> None:
    traces = Traces(job.inputs)
    estimate = estimate_traces(traces)
    rows = []
    for name in STATISTICS:
        row = Row(case=job.case, quantity=name, method="estimate")
        if (value := getattr(estimate, name)) is not None:
            rows.append(row.having(value, estimate.half_widths.get(name)))
        else:
            rows.append(row.skipped("the times are constant" if name == "lag1" else NO_LIMIT))
    details = asdict(estimate)

    if job.settings["model"]:
        exact = parse_process(job.settings["model"]).exact_statistics(EXACT_LAGS)
        details["exact_autocorrelation"] = exact.autocorrelation.tolist()
        details["exact_dispersion_curve"] = exact.dispersion_curve.tolist()
        for name in STATISTICS:
            if (value := getattr(exact, name)) is not None:
                rows.append(Row(case=job.case, quantity=name, method="exact", value=value))

    first = traces[0]
    mean, scv = CaseResults(job.case, rows, {}).moments()
    if scv > 0:
        check = check_fit(first, mean, scv, max(estimate.dispersion_curve) / scv)
        found = {"ks_statistic": check.statistic, "ks_rejects_from": check.rejects_from}
        details["ks_sample_size"] = check.sample_size
        for name, value in found.items():
            if value is not None:
                rows.append(Row(case=job.case, quantity=name, method="independent", value=value))

    stretch = first[:STRETCH]
    shuffled = random_stream(0, job.case, "shuffle", 0).permutation(stretch)
    write_stage(
        job.output, job.case, rows, stretch=stretch.tolist(), shuffled=shuffled.tolist(), **details
    )


if __name__ == "__main__":
    run(main)
