"""Draw a case's trace, statistics, fit and waits."""

from corrq.reporting.canvas import save
from corrq.reporting.trace_figures import autocorrelation_figure, dispersion_figure, trace_figure
from corrq.reporting.wait_figures import errors_figure, fit_figure, waits_figure
from corrq.study.results import read_case
from corrq.workflow.job import Job, run

FIGURES = {
    "trace": trace_figure,
    "autocorrelation": autocorrelation_figure,
    "dispersion": dispersion_figure,
    "fit": fit_figure,
    "waits": waits_figure,
    "errors": errors_figure,
}


def main(job: Job) -> None:
    results = read_case(job.inputs)
    for name, draw in FIGURES.items():
        save(draw(results), job.outputs_for(name))


if __name__ == "__main__":
    run(main)
