"""Predict waits and the number in the system from the trace alone, with no simulation."""

from corrq.data.traces import Traces
from corrq.methods.spitzer import Predictor
from corrq.study.stages.queues import solved_results
from corrq.workflow.job import Job, run


def main(job: Job) -> None:
    method = Predictor(Traces(job.inputs))
    results = solved_results(job.case, "spitzer", method.mean_wait, method.occupancy, job.settings)
    results.write(job.output)


if __name__ == "__main__":
    run(main)
