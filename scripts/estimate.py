"""Estimate the service times' statistics from the trace, with the model's beside them."""

from corrq.data.traces import Traces
from corrq.models import parse_process
from corrq.study.stages.estimate import estimate_stage
from corrq.workflow.job import Job, run


def main(job: Job) -> None:
    model = job.settings["model"] and parse_process(job.settings["model"])
    estimate_stage(job.case, Traces(job.inputs), model).write(job.output)


if __name__ == "__main__":
    run(main)
