"""Simulate the mean wait in some replications."""

from corrq._support.files import write_json
from corrq.data.traces import Traces
from corrq.study.stages.simulate import simulate_part, waits_and_delays
from corrq.workflow.job import Job, run


def main(job: Job) -> None:
    write_json(job.output, simulate_part(waits_and_delays, Traces(job.inputs), job.settings))


if __name__ == "__main__":
    run(main)
