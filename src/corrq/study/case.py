"""All the stages of one case in one process, with the values that the pipeline gives."""

from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor

from threadpoolctl import threadpool_limits

from corrq.methods import methods_of
from corrq.queueing.queue import Times
from corrq.study.config.questions import Questions
from corrq.study.results import CaseResults, Source
from corrq.study.stages.conclude import Evidence, conclude
from corrq.study.stages.estimate import describe, describe_arrivals
from corrq.study.stages.simulate import simulate_stock, simulate_target, simulate_waits
from corrq.study.stages.solve import solve


def run_case(
    service: Times,
    questions: Questions,
    source: Source | None = None,
    measured: Mapping[str, tuple[Times, Source]] | None = None,
    threads: int = 1,
) -> CaseResults:
    """`measured` holds the arrivals that come from files. Stages run side by side if they can."""
    known = {name: times for name, (times, _) in (measured or {}).items()}
    sources = {name: source for name, (_, source) in (measured or {}).items()}
    waits, stock = (grid.queues(service, known) for grid in (questions.waits, questions.stock))
    streams = {queue.arrivals.name: queue.arrivals for queue in waits + stock}
    asked = questions.percentiles, questions.target
    # With one thread each, the last bits of linear algebra are those of a job.
    with threadpool_limits(1):
        pool = ThreadPoolExecutor(threads)
        try:
            answers = [pool.submit(solve, m, waits, stock, *asked) for m in methods_of("heavy")]
            of_stock = pool.submit(simulate_stock, stock)
            of_waits = pool.submit(simulate_waits, waits, questions.percentiles)
            limits = pool.submit(simulate_target, waits, questions.target)
            arrivals = [
                pool.submit(describe_arrivals, times, sources.get(name))
                for name, times in streams.items()
                if times.law is None
            ]
            evidence = Evidence(
                pool.submit(describe, service, source).result(),
                [future.result() for future in arrivals],
                of_waits.result(),
                of_stock.result(),
                limits.result(),
                [future.result() for future in answers],
            )
        finally:
            pool.shutdown(wait=False, cancel_futures=True)  # so that Ctrl-C is not kept waiting
        return conclude(service, questions, evidence)
