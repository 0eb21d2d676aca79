"""Average the simulated waits over all replications, with intervals and cautions."""

from corrq.files import read_json
from corrq.pipeline.job import Job, run
from corrq.results import read_case
from corrq.stages.pool import Pool
from corrq.stages.queues import queues


def main(job: Job) -> None:
    parts = [read_json(path) for path in job.named("simulate_waits")]
    pool = Pool(parts, read_case(job.named("estimate")))
    pool.waits(queues(job.case, job.settings["waits"])).write(job.output)


if __name__ == "__main__":
    run(main)
