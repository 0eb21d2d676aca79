"""All the steps of one case in one process, with the values that the pipeline gives."""

from collections.abc import Callable, Collection, Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, TypeVar

from threadpoolctl import threadpool_limits

from corrq._support.arrays import Floats
from corrq.data.traces import Sampling, Traces
from corrq.methods import EXACT, METHODS, methods_of
from corrq.methods.simulation import solve_together
from corrq.queueing.quantities import asked
from corrq.queueing.queue import QueueingSystem
from corrq.queueing.stock import Costs
from corrq.study.case_times import CaseTimes
from corrq.study.config.model import PERCENTILES, Case, Config
from corrq.study.config.questions import Questions
from corrq.study.results import CaseResults
from corrq.study.rows import Row, Rows, with_intervals
from corrq.study.sources import Measured, logged_times
from corrq.study.stages.answer import rows_of
from corrq.study.stages.approximate import approximate, try_every_form, with_fitted_curve
from corrq.study.stages.combine import StepResults, combine
from corrq.study.stages.estimate import describe, describe_arrivals
from corrq.study.stages.fit import fit, poisson_waits
from corrq.study.stages.fit_model import fit_model
from corrq.study.stages.intervals import find_intervals
from corrq.study.stages.numbers import numbers_in_system
from corrq.study.stages.replay import replay
from corrq.study.stages.simulate import (
    SimulatedStock,
    served_by,
    simulate_stock,
    simulate_target,
    simulate_waits,
)
from corrq.study.stages.sizing import size
from corrq.study.stages.solve import solve
from corrq.study.stages.stock import Stocked, choose_stock

T = TypeVar("T")
Data = Mapping[str | None, Measured]  # what `Case.traces` asks for
#: The steps of a measured case that do not depend on the run length, for a longer run to reuse.
Reusable = dict[str, Future[Any]]

_MOST_HELD = 21_000_000  # drawn service times; more are drawn again for each step


@dataclass(frozen=True)
class Experiment:
    case: Case
    questions: Questions
    sampling: Sampling
    sample: Sampling  # the replications that are estimated from


class Solved(NamedTuple):
    """A case short of its stock, which a sweep chooses at the costs of each point."""

    times: CaseTimes
    found: StepResults
    stocked: list[Stocked]


def run_case(
    config: Config, name: str, data: Data, cores: int = 1, reusable: Reusable | None = None
) -> CaseResults:
    questions, run = config.questions(name), config.simulation
    samplings = run.sampling(config.seed, name), run.sample(config.seed, name)
    experiment = Experiment(config.cases[name], questions, *samplings)
    # With one thread each, the last bits of linear algebra are those of a job.
    with threadpool_limits(1):
        times, found, stocked = solve_case(experiment, data, questions.costs, cores, (), reusable)
        every_form = found.fit and try_every_form(times, questions.waits, found.fit)
        stock = choose_stock(stocked, questions.costs, found.intervals)
        return combine(times, questions, replace(found, fit=every_form, stock=stock))


def answer_queue(queue: QueueingSystem) -> Rows:
    """The rows of one queue, by every method that is not optional."""
    quantities, served = asked(PERCENTILES, None), served_by(queue)
    rows: list[Row] = []
    for name, solution in zip(served, solve_together([*served.values()], quantities), strict=True):
        rows += rows_of(queue, name, solution, quantities)
    for method in methods_of("heavy") + methods_of("light"):
        rows += solve(method, [queue], [], PERCENTILES, None).rows
    intervals = find_intervals([queue], [], PERCENTILES, None, [])
    return Rows(queue.service.name, with_intervals(rows, intervals))


def solve_case(
    experiment: Experiment,
    data: Data,
    costs: Sequence[Costs],
    cores: int = 1,
    without: Collection[str] = (),
    reusable: Reusable | None = None,
) -> Solved:
    """`without` names heavy methods to leave out."""
    case, questions = experiment.case, experiment.questions
    times = _times(case, experiment.sampling, data)
    reusable = {} if reusable is None else reusable
    pool = ThreadPoolExecutor(cores)
    try:
        found, simulated_stock = _read_traces(
            experiment, times, data, costs, without, pool, reusable
        )
    finally:
        pool.shutdown(wait=False, cancel_futures=True)  # so that Ctrl-C is not kept waiting

    times = times.with_estimates(found.service, found.arrivals)
    if case.steps.fit:
        exact = found.solved if case.fit_to == EXACT else []
        waits = poisson_waits(times.queues(questions.waits), found.waits, exact)
        found = replace(found, fit=fit(times.service, waits, case.fit))
    times = with_fitted_curve(times, found.fit, found.sizing)
    queues, stock = times.queues(questions.waits), times.queues(questions.stock)
    if case.steps.approximate:
        found.solved.append(approximate(queues, stock, questions.percentiles, questions.target))
    return Solved(times, found, numbers_in_system(stock, simulated_stock, found.solved))


def _read_traces(
    experiment: Experiment,
    times: CaseTimes,
    data: Data,
    costs: Sequence[Costs],
    without: Collection[str],
    pool: ThreadPoolExecutor,
    reusable: Reusable,
) -> tuple[StepResults, SimulatedStock]:
    """The steps that read the traces, side by side. The longest start first."""
    case, questions, sampling = experiment.case, experiment.questions, experiment.sampling
    sample = times if experiment.sample == sampling else _times(case, experiment.sample, data)
    waits, stock = times.queues(questions.waits), times.queues(questions.stock)
    of_sample = sample.queues(questions.waits), sample.queues(questions.stock)
    steps, wanted = case.steps, (questions.percentiles, questions.target)
    sources = {name: measured.source for name, measured in data.items()}
    if questions.target or any(arrivals.model for arrivals in case.streams.values()):
        reusable.pop("intervals", None)  # these then rest on a replication

    def start(applies: bool, step: Callable[..., T], *arguments: Any) -> Future[T] | None:
        return pool.submit(step, *arguments) if applies else None

    def start_once(name: str, step: Callable[..., T], *arguments: Any) -> Future[T]:
        if name not in reusable:
            reusable[name] = pool.submit(step, *arguments)
        return reusable[name]

    replayed = intervals = sizing = None
    if steps.replay_log:
        replayed = start_once("replay", replay, data[None].jobs, questions, sampling)
    limits = start(steps.simulate_target, simulate_target, waits, questions.target)
    methods = [METHODS[name] for name in steps.solve if name not in without]
    solving = [start_once(method.name, solve, method, *of_sample, *wanted) for method in methods]
    simulated_stock = start(steps.simulate_waits, simulate_stock, stock)
    if steps.intervals:
        intervals = start_once("intervals", find_intervals, waits, stock, *wanted, costs)
    simulated_waits = start(steps.simulate_waits, simulate_waits, waits, questions.quantities)
    described_arrivals = [
        pool.submit(describe_arrivals, sample.arrival_times(arrivals), sources.get(name))
        for name, arrivals in case.streams.items()
    ]
    fitting_model = start(steps.fit_model, fit_model, waits, stock, *wanted)
    if steps.size:
        lost_sales = sample.queues(questions.lost_sales)
        targets = questions.loss_target, questions.lost_sale_costs
        sizing = size(of_sample[0], lost_sales, *targets, pool.map)
    service = pool.submit(describe, sample.service, sources.get(None)).result()

    solved, model = [future.result() for future in solving], None
    if fitting_model:
        model, answers = fitting_model.result()
        solved.append(answers)
    found = StepResults(
        service=service,
        arrivals=[future.result() for future in described_arrivals],
        waits=simulated_waits.result() if simulated_waits else [],
        limits=limits.result() if limits else [],
        solved=solved,
        replay=replayed.result() if replayed else None,
        sizing=sizing,
        intervals=intervals.result() if intervals else [],
        model=model,
        fit=None,
    )
    return found, simulated_stock.result() if simulated_stock else []


def _times(case: Case, sampling: Sampling, data: Data) -> CaseTimes:
    traces: Sequence[Floats]
    if case.model:
        traces = Traces.drawn(case.model, sampling)
        if len(traces) * (sampling.customers + sampling.warmup) <= _MOST_HELD:
            traces = list(traces)
    else:
        traces = [data[None].jobs.durations]
    gaps = {
        name: logged_times(data[None].jobs) if arrivals.is_logged else [data[name].jobs.durations]
        for name, arrivals in case.streams.items()
        if name in case.traces
    }
    return CaseTimes.of(sampling.case, case.model, sampling, traces, gaps)
