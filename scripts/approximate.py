"""Evaluate the paper's approximation of the mean wait, and those that it is compared with."""

from corrq.models import parse_process
from corrq.study.results import read_case
from corrq.study.stages.approximate import approximate_stage
from corrq.study.stages.queues import queues
from corrq.workflow.job import Job, run


def main(job: Job) -> None:
    model = job.settings["model"] and parse_process(job.settings["model"])
    wanted = queues(job.case, job.settings["waits"])
    approximate_stage(read_case(job.inputs), wanted, model).write(job.output)


if __name__ == "__main__":
    run(main)
