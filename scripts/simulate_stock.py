"""Simulate the distribution of the number in the system in some replications."""

from corrq._support.files import write_json
from corrq.data.traces import Traces
from corrq.study.stages.simulate import excess_curves, simulate_part
from corrq.workflow.job import Job, run


def main(job: Job) -> None:
    write_json(job.output, simulate_part(excess_curves, Traces(job.inputs), job.settings))


if __name__ == "__main__":
    run(main)
