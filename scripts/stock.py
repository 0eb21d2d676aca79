"""Find S* and C(S*) by each method."""

from corrq._support.files import read_json
from corrq.study.results import read_case
from corrq.study.stages.pool import Pool
from corrq.study.stages.queues import queues
from corrq.study.stages.stock import stock_stage
from corrq.workflow.job import Job, run


def main(job: Job) -> None:
    results = read_case(job.other_than("simulate_stock"))
    pool = Pool([read_json(path) for path in job.named("simulate_stock")], results)
    wanted = queues(job.case, job.settings["stock"])
    stock_stage(results, pool, wanted, **job.settings["costs"]).write(job.output)


if __name__ == "__main__":
    run(main)
