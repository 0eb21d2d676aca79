"""Predict waits and the number in the system from the trace alone, with no simulation."""

from corrq.pipeline.job import Job, run
from corrq.pipeline.queues import occupancy_curves, queues, wait_rows
from corrq.results import write_stage
from corrq.spitzer import Predictor
from corrq.traces import Traces


def main(job: Job) -> None:
    predictor = Predictor(Traces(job.inputs))
    waits, stock = (queues(job.case, job.settings[key]) for key in ("waits", "stock"))
    rows = wait_rows("spitzer", predictor.mean_wait, waits)
    curves = occupancy_curves(predictor.occupancy, stock)
    write_stage(job.output, job.case, rows, spitzer_occupancy=curves)


if __name__ == "__main__":
    run(main)
