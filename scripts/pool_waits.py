"""Average the simulated waits over all replications, with intervals and cautions."""

import numpy as np

from corrq.intervals import half_width
from corrq.pipeline.job import Job, run
from corrq.pipeline.pooling import Pool
from corrq.pipeline.queues import queues
from corrq.results import read_case, write_stage


def main(job: Job) -> None:
    pool = Pool(job.named("simulate_waits"), read_case(job.named("estimate")))
    rows = []
    for queue in queues(job.case, job.settings["waits"]):
        waits, delayed = np.transpose(pool.outcomes(queue))
        width = half_width(waits) if delayed.any() else None
        cautions = pool.cautions(queue, delayed.sum())
        rows.append(queue.row("mean_wait", "simulation").having(waits.mean(), width, cautions))
    write_stage(job.output, job.case, rows)


if __name__ == "__main__":
    run(main)
