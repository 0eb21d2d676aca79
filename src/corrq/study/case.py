"""All the stages of one case in one process, with the values that the pipeline gives."""

from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor

from threadpoolctl import threadpool_limits

from corrq.data.traces import Traces
from corrq.methods import methods_of
from corrq.queueing.queue import LOGGED, Times
from corrq.study.config.model import Config
from corrq.study.results import CaseResults
from corrq.study.sources import Measured, logged_times
from corrq.study.stages.conclude import Evidence, conclude
from corrq.study.stages.estimate import describe, describe_arrivals
from corrq.study.stages.fit_model import fit_model
from corrq.study.stages.intervals import Asked, find_intervals
from corrq.study.stages.replay import study_log
from corrq.study.stages.simulate import simulate_stock, simulate_target, simulate_waits
from corrq.study.stages.solve import solve


def run_case(
    config: Config, name: str, data: Mapping[str | None, Measured], threads: int = 1
) -> CaseResults:
    """`data` holds what `Case.traces` asks for. Stages run side by side where they can."""
    case, questions = config.cases[name], config.questions(name)
    sampling, sources = (
        config.simulation.sampling(config.seed, name),
        {k: data[k].source for k in data},
    )
    traces = Traces.drawn(case.model, sampling) if case.model else [data[None].jobs.durations]
    service, streams = Times(name, case.model, traces, sampling), {}
    for key, arrivals in case.streams.items():
        jobs = data[key].jobs if key in data else None
        measured = () if jobs is None else logged_times(jobs) if key == LOGGED else [jobs.durations]
        streams[key] = arrivals.times(sampling, measured)
    waits, stock = (grid.queues(service, streams) for grid in (questions.waits, questions.stock))
    asked = questions.percentiles, questions.target

    # With one thread each, the last bits of linear algebra are those of a job.
    with threadpool_limits(1):
        pool = ThreadPoolExecutor(threads)
        try:
            answers = [pool.submit(solve, m, waits, stock, *asked) for m in methods_of("heavy")]
            of_stock = pool.submit(simulate_stock, stock)
            of_waits = pool.submit(simulate_waits, waits, questions.percentiles)
            limits = pool.submit(simulate_target, waits, questions.target)
            described = [
                pool.submit(describe_arrivals, streams[k], sources.get(k)) for k in streams
            ]
            bounded = pool.submit(find_intervals, waits, stock, Asked(*asked, questions.costs))
            model = pool.submit(fit_model, waits, stock, *asked) if case.fit_model else None
            log = None
            if case.has_stamps:
                log = pool.submit(study_log, data[None].jobs, case.servers, *asked, sampling)
            evidence = Evidence(
                pool.submit(describe, service, sources.get(None)).result(),
                [future.result() for future in described],
                of_waits.result(),
                of_stock.result(),
                limits.result(),
                [future.result() for future in answers],
                log.result() if log else None,
                bounded.result(),
                model.result() if model else None,
            )
        finally:
            pool.shutdown(wait=False, cancel_futures=True)  # so that Ctrl-C is not kept waiting
        return conclude(service, questions, evidence)
