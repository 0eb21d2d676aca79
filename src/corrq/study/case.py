"""All the stages of one case in one process, with the values that the pipeline gives."""

from collections.abc import Collection, Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

from threadpoolctl import threadpool_limits

from corrq._support.arrays import Floats
from corrq.data.traces import Sampling, Traces
from corrq.methods import methods_of
from corrq.methods.simulation import solve_together
from corrq.queueing.quantities import asked
from corrq.queueing.queue import LOGGED, Queue
from corrq.queueing.stock import Costs
from corrq.queueing.times import MeasuredTimes, ModelTimes, Times
from corrq.study.config.model import PERCENTILES, Case, Config
from corrq.study.config.questions import Questions
from corrq.study.results import CaseResults
from corrq.study.rows import Row, Rows, with_intervals
from corrq.study.sources import Measured, logged_times
from corrq.study.stages.answer import rows_of
from corrq.study.stages.conclude import Evidence, conclude
from corrq.study.stages.estimate import describe, describe_arrivals
from corrq.study.stages.fit_model import fit_model
from corrq.study.stages.intervals import find_intervals
from corrq.study.stages.replay import replay
from corrq.study.stages.simulate import served_by, simulate_stock, simulate_target, simulate_waits
from corrq.study.stages.sizing import size
from corrq.study.stages.solve import solve

Data = Mapping[str | None, Measured]  # what `Case.traces` asks for
#: The stages of a measured case that no run length changes, from one run of it for the next.
Kept = dict[str, Future[Any]]

_MOST_HELD = 21_000_000  # drawn service times; more are drawn again for each stage


@dataclass(frozen=True)
class Setting:
    case: Case
    questions: Questions
    sampling: Sampling
    sample: Sampling  # the replications that are estimated from


def run_case(
    config: Config, name: str, data: Data, cores: int = 1, kept: Kept | None = None
) -> CaseResults:
    questions, run = config.questions(name), config.simulation
    samplings = run.sampling(config.seed, name), run.sample(config.seed, name)
    setting = Setting(config.cases[name], questions, *samplings)
    # With one thread each, the last bits of linear algebra are those of a job.
    with threadpool_limits(1):
        service, evidence = gather(setting, data, questions.costs, cores, kept=kept)
        return conclude(service, questions, evidence)


def answer_queue(queue: Queue) -> Rows:
    """The rows of one queue, by every method that is not optional."""
    quantities, served = asked(PERCENTILES, None), served_by(queue)
    rows: list[Row] = []
    for name, solution in zip(served, solve_together([*served.values()], quantities), strict=True):
        rows += rows_of(queue, name, solution, quantities)
    for method in methods_of("heavy") + methods_of("light"):
        rows += solve(method, [queue], [], PERCENTILES, None).rows
    intervals = find_intervals([queue], [], PERCENTILES, None, [])
    return Rows(queue.service.name, with_intervals(rows, intervals))


def gather(
    setting: Setting,
    data: Data,
    costs: Sequence[Costs],
    cores: int = 1,
    without: Collection[str] = (),
    kept: Kept | None = None,
) -> tuple[Times, Evidence]:
    """Every stage but the last, side by side where they can. `without` names heavy methods."""
    case, questions, sampling = setting.case, setting.questions, setting.sampling
    service, streams, (waits, stock, lost) = _queues(setting, sampling, data)
    sampled, sampled_streams, of_sample = service, streams, [waits, stock, lost]
    if setting.sample != sampling:
        sampled, sampled_streams, of_sample = _queues(setting, setting.sample, data)
    wanted, sources = (questions.percentiles, questions.target), {k: data[k].source for k in data}

    pool = ThreadPoolExecutor(cores)
    done = {} if kept is None else kept
    if questions.target or any(stream.model for stream in streams.values()):
        done.pop("intervals", None)  # these then rest on a replication

    def once(name: str, *stage: Any) -> Future[Any]:
        if name not in done:
            done[name] = pool.submit(*stage)
        return done[name]

    try:
        log = sizing = None
        if case.has_stamps:
            log = once("replay", replay, data[None].jobs, questions, sampling)
        heavy = [method for method in methods_of("heavy") if method.name not in without]
        answers = [once(m.name, solve, m, of_sample[0], of_sample[1], *wanted) for m in heavy]
        of_stock = pool.submit(simulate_stock, stock)
        bounded = once("intervals", find_intervals, waits, stock, *wanted, costs)
        of_waits = pool.submit(simulate_waits, waits, questions.quantities)
        limits = pool.submit(simulate_target, waits, questions.target)
        described = [
            pool.submit(describe_arrivals, stream, sources.get(key))
            for key, stream in sampled_streams.items()
        ]
        model = pool.submit(fit_model, waits, stock, *wanted) if case.fit_model else None
        if case.has_sizing:
            targets = questions.loss_target, questions.lost_sale_costs
            sizing = size(of_sample[0], of_sample[2], *targets, pool.map)
        return service, Evidence(
            service=pool.submit(describe, sampled, sources.get(None)).result(),
            arrivals=[future.result() for future in described],
            waits=of_waits.result(),
            stock=of_stock.result(),
            limits=limits.result(),
            solved=[future.result() for future in answers],
            replay=log.result() if log else None,
            sizing=sizing,
            intervals=bounded.result(),
            model=model.result() if model else None,
        )
    finally:
        pool.shutdown(wait=False, cancel_futures=True)  # so that Ctrl-C is not kept waiting


def _queues(
    setting: Setting, sampling: Sampling, data: Data
) -> tuple[Times, dict[str, Times], list[list[Queue]]]:
    """The service times, the arrivals that are a process, and the queues of each grid."""
    case, questions = setting.case, setting.questions
    service: Times
    if case.model:
        traces = Traces.drawn(case.model, sampling)
        is_small = len(traces) * (sampling.customers + sampling.warmup) <= _MOST_HELD
        held = list(traces) if is_small else traces
        service = ModelTimes(sampling.case, case.model, sampling, traces=held)
    else:
        service = MeasuredTimes(sampling.case, [data[None].jobs.durations], sampling)
    gaps: dict[str | None, list[Floats]] = {key: [one.jobs.durations] for key, one in data.items()}
    durations: list[Floats] = []
    if case.has_log and not case.is_only_replayed:
        logged, in_order = logged_times(data[None].jobs)
        gaps[LOGGED], durations = [logged], [in_order]
    streams = {key: one.times(sampling, gaps.get(key, ())) for key, one in case.streams.items()}
    grids = questions.waits, questions.stock, questions.lost_sales
    return service, streams, [grid.queues(service, streams, durations) for grid in grids]
