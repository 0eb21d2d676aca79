"""Predict waits and the number in the system from the trace alone, with no simulation."""

from corrq.pipeline.job import Job, run
from corrq.spitzer import Predictor
from corrq.stages.queues import solved_results
from corrq.traces import Traces


def main(job: Job) -> None:
    method = Predictor(Traces(job.inputs))
    results = solved_results(job.case, "spitzer", method.mean_wait, method.occupancy, job.settings)
    results.write(job.output)


if __name__ == "__main__":
    run(main)
