"""Draw a case's number in the system and cost curves."""

from corrq.pipeline.job import Job, run
from corrq.reporting.canvas import save
from corrq.reporting.stock_figures import cost_figure, number_figure
from corrq.results import read_case


def main(job: Job) -> None:
    results = read_case(job.inputs)
    save(number_figure(results), job.outputs_for("number"))
    save(cost_figure(results), job.outputs_for("cost"))


if __name__ == "__main__":
    run(main)
