"""Find S* and C(S*) by each method."""

from corrq.files import read_json
from corrq.pipeline.job import Job, run
from corrq.results import read_case
from corrq.stages.pool import Pool
from corrq.stages.queues import queues
from corrq.stages.stock import stock_stage


def main(job: Job) -> None:
    results = read_case(job.other_than("simulate_stock"))
    pool = Pool([read_json(path) for path in job.named("simulate_stock")], results)
    wanted = queues(job.case, job.settings["stock"])
    stock_stage(results, pool, wanted, **job.settings["costs"]).write(job.output)


if __name__ == "__main__":
    run(main)
