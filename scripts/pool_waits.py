"""Average the simulated waits over all replications, with intervals and cautions."""

from corrq._support.files import read_json
from corrq.study.results import read_case
from corrq.study.stages.pool import Pool
from corrq.study.stages.queues import queues
from corrq.workflow.job import Job, run


def main(job: Job) -> None:
    parts = [read_json(path) for path in job.named("simulate_waits")]
    pool = Pool(parts, read_case(job.named("estimate")))
    pool.waits(queues(job.case, job.settings["waits"])).write(job.output)


if __name__ == "__main__":
    run(main)
