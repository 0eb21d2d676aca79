"""All the stages of one case in one process, with the values that the pipeline gives."""

from concurrent.futures import ThreadPoolExecutor

from threadpoolctl import threadpool_limits

from corrq.methods import methods_of
from corrq.queueing.queue import Times
from corrq.study.config.model import Questions
from corrq.study.results import CaseResults, Source
from corrq.study.stages.conclude import Evidence, conclude
from corrq.study.stages.estimate import describe
from corrq.study.stages.simulate import simulate_stock, simulate_waits
from corrq.study.stages.solve import solve


def run_case(
    service: Times, questions: Questions, source: Source | None = None, threads: int = 1
) -> CaseResults:
    """The stages that do not wait for each other run side by side, as their kernels allow."""
    waits, stock = questions.waits.queues(service), questions.stock.queues(service)
    # With one thread each, the last bits of linear algebra are those of a job.
    with threadpool_limits(1):
        pool = ThreadPoolExecutor(threads)
        try:
            solved = [pool.submit(solve, method, waits, stock) for method in methods_of("heavy")]
            of_stock = pool.submit(simulate_stock, stock)
            of_waits = pool.submit(simulate_waits, waits)
            description = pool.submit(describe, service).result()
            solutions = [found for future in solved for found in future.result()]
            evidence = Evidence(
                description, of_waits.result(), of_stock.result(), solutions, source
            )
        finally:
            pool.shutdown(wait=False, cancel_futures=True)  # so that Ctrl-C is not kept waiting
        return conclude(service, questions, evidence)
