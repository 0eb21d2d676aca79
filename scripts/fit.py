"""Solve Eq. 1 for I(ρ) at each utilization, and fit a curve to the values."""

from corrq.study.results import read_case
from corrq.study.stages.fit import fit_stage
from corrq.workflow.job import Job, run


def main(job: Job) -> None:
    fit_stage(read_case(job.inputs), job.settings["fit"]).write(job.output)


if __name__ == "__main__":
    run(main)
