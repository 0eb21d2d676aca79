"""Put together what the steps have found for a case, and lay out its tables."""

from pathlib import Path

from corrq._support.files import store
from corrq.data.traces import Sampling
from corrq.queueing.solution import Declined
from corrq.reporting.formats.table_files import own_table_files, table_files
from corrq.reporting.tables.paper import paper_table
from corrq.statistics.fitted import FittedModel
from corrq.study.config.questions import Questions
from corrq.study.config.services import AnyProcess
from corrq.study.results import CaseResults, Description, Fit
from corrq.study.rows import Bounded
from corrq.study.stages.answer import Answers
from corrq.study.stages.combine import StepResults, combine
from corrq.study.stages.replay import Replay
from corrq.study.stages.simulate import SimulatedLimits, SimulatedWaits
from corrq.study.stages.sizing import Sizing
from corrq.study.stages.stock import BestStock
from corrq.workflow.inputs import load_all, load_each, load_if_made, read_estimates, write_outputs


def main(
    estimates: list[Path],
    simulated: list[Path],
    limits: list[Path],
    solved: list[Path],
    fit: list[Path],
    stock: list[Path],
    sizing: list[Path],
    replay: list[Path],
    intervals: list[Path],
    fitted_model: list[Path],
    model: AnyProcess | None,
    sampling: Sampling,
    questions: Questions,
    title: str,
    paper_tables: list[int],
    output: list[Path],
) -> None:
    service, *arrivals = load_each(estimates, Description)
    found = StepResults(
        service=service,
        arrivals=arrivals,
        waits=load_all(simulated, SimulatedWaits),
        limits=load_all(limits, SimulatedLimits),
        solved=load_each(solved, Answers),
        fit=load_if_made(fit, Fit | None),
        stock=load_if_made(stock, BestStock),
        sizing=load_if_made(sizing, Sizing),
        replay=load_if_made(replay, Replay),
        intervals=load_all(intervals, list[Bounded]),
        model=load_if_made(fitted_model, FittedModel | Declined),
    )
    results = combine(read_estimates(model, sampling, estimates), questions, found)
    results_file, *tables = output
    store(results_file, results, CaseResults)
    files = own_table_files(results, title)
    for number in paper_tables:
        files |= table_files(f"table{number:02}", paper_table(number, results, model))
    write_outputs(tables, files)
