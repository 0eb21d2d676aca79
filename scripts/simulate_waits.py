"""Simulate the mean wait in some replications."""

from corrq.files import write_json
from corrq.pipeline.job import Job, run
from corrq.stages.simulate import simulate_part, waits_and_delays
from corrq.traces import Traces


def main(job: Job) -> None:
    write_json(job.output, simulate_part(waits_and_delays, Traces(job.inputs), job.settings))


if __name__ == "__main__":
    run(main)
