"""Draw a case's number in the system and cost curves."""

from corrq.reporting.canvas import save
from corrq.reporting.stock_figures import cost_figure, number_figure
from corrq.study.results import read_case
from corrq.workflow.job import Job, run


def main(job: Job) -> None:
    results = read_case(job.inputs)
    save(number_figure(results), job.outputs_for("number"))
    save(cost_figure(results), job.outputs_for("cost"))


if __name__ == "__main__":
    run(main)
