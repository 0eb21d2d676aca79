"""Simulate the distribution of the number in the system in some replications."""

from corrq.files import write_json
from corrq.pipeline.job import Job, run
from corrq.stages.simulate import excess_curves, simulate_part
from corrq.traces import Traces


def main(job: Job) -> None:
    write_json(job.output, simulate_part(excess_curves, Traces(job.inputs), job.settings))


if __name__ == "__main__":
    run(main)
