"""Evaluate the paper's approximation of the mean wait, and those that it is compared with."""

from corrq.pipeline.job import Job, run
from corrq.processes import parse_process
from corrq.results import read_case
from corrq.stages.approximate import approximate_stage
from corrq.stages.queues import queues


def main(job: Job) -> None:
    model = job.settings["model"] and parse_process(job.settings["model"])
    wanted = queues(job.case, job.settings["waits"])
    approximate_stage(read_case(job.inputs), wanted, model).write(job.output)


if __name__ == "__main__":
    run(main)
