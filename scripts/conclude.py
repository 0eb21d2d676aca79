"""Pool the replications, fit I(ρ), solve the light methods, and choose the stock."""

from pathlib import Path

from corrq._support.files import load, store
from corrq.data.traces import Sampling
from corrq.queueing.queue import Times
from corrq.study.config.questions import Questions
from corrq.study.config.services import AnyProcess
from corrq.study.log_results import LogResults
from corrq.study.results import Bounded, CaseResults, Description, Limits
from corrq.study.stages.conclude import Evidence, conclude
from corrq.study.stages.fit_model import ModelFit
from corrq.study.stages.simulate import SimulatedStock, SimulatedWaits
from corrq.study.stages.solve import Answers
from corrq.workflow.inputs import load_all


def main(
    estimate: Path,
    arrivals: list[Path],
    waits: list[Path],
    stock: list[Path],
    limits: list[Path],
    solved: list[Path],
    replay: list[Path],
    intervals: list[Path],
    fitted: list[Path],
    model: AnyProcess | None,
    sampling: Sampling,
    questions: Questions,
    output: Path,
) -> None:
    evidence = Evidence(
        load(estimate, Description),
        [load(path, Description) for path in arrivals],
        load_all(waits, SimulatedWaits),
        load_all(stock, SimulatedStock),
        load_all(limits, Limits),
        [load(path, Answers) for path in solved],
        load(replay[0], LogResults) if replay else None,
        load_all(intervals, list[Bounded]),
        load(fitted[0], ModelFit) if fitted else None,
    )
    service = Times(sampling.case, model, sampling=sampling)
    store(output, conclude(service, questions, evidence), CaseResults)
