"""All the stages of one case in one process, with the values that the pipeline gives."""

from collections.abc import Collection, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

from threadpoolctl import threadpool_limits

from corrq._support.arrays import Floats
from corrq.data.traces import Sampling, Traces
from corrq.methods import methods_of
from corrq.queueing.queue import LOGGED, Times
from corrq.queueing.stock import Costs
from corrq.study.config.model import Case, Config
from corrq.study.config.questions import Questions
from corrq.study.results import CaseResults
from corrq.study.sources import Measured, logged_times
from corrq.study.stages.conclude import Evidence, conclude
from corrq.study.stages.estimate import describe, describe_arrivals
from corrq.study.stages.fit_model import fit_model
from corrq.study.stages.intervals import Asked, find_intervals
from corrq.study.stages.replay import study_log
from corrq.study.stages.simulate import simulate_stock, simulate_target, simulate_waits
from corrq.study.stages.solve import solve

Data = Mapping[str | None, Measured]  # what `Case.traces` asks for

_MOST_HELD = 21_000_000  # drawn service times; more are drawn again for each stage


@dataclass(frozen=True)
class Setting:
    case: Case
    questions: Questions
    sampling: Sampling
    sample: Sampling  # the replications that are estimated from


def run_case(config: Config, name: str, data: Data, threads: int = 1) -> CaseResults:
    questions, size = config.questions(name), config.simulation
    samplings = size.sampling(config.seed, name), size.sample(config.seed, name)
    setting = Setting(config.cases[name], questions, *samplings)
    # With one thread each, the last bits of linear algebra are those of a job.
    with threadpool_limits(1):
        service, evidence = gather(setting, data, questions.costs, threads)
        return conclude(service, questions, evidence)


def gather(
    setting: Setting,
    data: Data,
    costs: Sequence[Costs],
    threads: int = 1,
    without: Collection[str] = (),
) -> tuple[Times, Evidence]:
    """Every stage but the last, side by side where they can. `without` names heavy methods."""
    case, questions, sampling = setting.case, setting.questions, setting.sampling
    traces = _traces(case, sampling, data)
    service = Times(sampling.case, case.model, traces, sampling)
    streams = _streams(case, sampling, data)
    sampled, sampled_streams = service, streams
    if setting.sample != sampling:
        sampled = Times(
            service.name, case.model, _traces(case, setting.sample, data), setting.sample
        )
        sampled_streams = _streams(case, setting.sample, data)
    grids = questions.waits, questions.stock
    waits, stock = (grid.queues(service, streams) for grid in grids)
    of_sample = [grid.queues(sampled, sampled_streams) for grid in grids]
    asked, sources = (questions.percentiles, questions.target), {k: data[k].source for k in data}

    pool = ThreadPoolExecutor(threads)
    try:
        heavy = [method for method in methods_of("heavy") if method.name not in without]
        answers = [pool.submit(solve, m, of_sample[0], of_sample[1], *asked) for m in heavy]
        of_stock = pool.submit(simulate_stock, stock)
        bounded = pool.submit(find_intervals, waits, stock, Asked(*asked, list(costs)))
        of_waits = pool.submit(simulate_waits, waits, questions.percentiles)
        limits = pool.submit(simulate_target, waits, questions.target)
        described = [
            pool.submit(describe_arrivals, stream, sources.get(key))
            for key, stream in sampled_streams.items()
        ]
        model = pool.submit(fit_model, waits, stock, *asked) if case.fit_model else None
        log = None
        if case.has_stamps:
            log = pool.submit(study_log, data[None].jobs, case.servers, *asked, sampling)
        return service, Evidence(
            pool.submit(describe, sampled, sources.get(None)).result(),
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


def _traces(case: Case, sampling: Sampling, data: Data) -> Sequence[Floats]:
    if case.model is None:
        return [data[None].jobs.durations]
    traces = Traces.drawn(case.model, sampling)
    is_small = len(traces) * (sampling.customers + sampling.warmup) <= _MOST_HELD
    return list(traces) if is_small else traces


def _streams(case: Case, sampling: Sampling, data: Data) -> dict[str, Times]:
    streams = {}
    for key, arrivals in case.streams.items():
        jobs = data[key].jobs if key in data else None
        measured = () if jobs is None else logged_times(jobs) if key == LOGGED else [jobs.durations]
        streams[key] = arrivals.times(sampling, measured)
    return streams
