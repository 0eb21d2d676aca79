"""Pool the replications, fit I(ρ), solve the light methods, and choose the stock."""

from pathlib import Path

from corrq._support.files import load, store
from corrq.data.traces import Sampling
from corrq.study.config.questions import Questions
from corrq.study.config.services import AnyProcess
from corrq.study.results import CaseResults, Description
from corrq.study.rows import Bounded
from corrq.study.stages.answer import Answers
from corrq.study.stages.conclude import Evidence, conclude
from corrq.study.stages.fit_model import ModelFit
from corrq.study.stages.replay import Replay
from corrq.study.stages.simulate import SimulatedLimits, SimulatedStock, SimulatedWaits
from corrq.study.stages.sizing import Sizing
from corrq.workflow.inputs import load_all, service_times


def main(
    estimate: Path,
    arrivals: list[Path],
    waits: list[Path],
    stock: list[Path],
    limits: list[Path],
    solved: list[Path],
    replay: list[Path],
    sized: list[Path],
    intervals: list[Path],
    fitted: list[Path],
    model: AnyProcess | None,
    sampling: Sampling,
    questions: Questions,
    output: Path,
) -> None:
    evidence = Evidence(
        service=load(estimate, Description),
        arrivals=[load(path, Description) for path in arrivals],
        waits=load_all(waits, SimulatedWaits),
        stock=load_all(stock, SimulatedStock),
        limits=load_all(limits, SimulatedLimits),
        solved=[load(path, Answers) for path in solved],
        replay=load(replay[0], Replay) if replay else None,
        sizing=load(sized[0], Sizing) if sized else None,
        intervals=load_all(intervals, list[Bounded]),
        model=load(fitted[0], ModelFit) if fitted else None,
    )
    service = service_times(sampling.case, model, [], sampling)
    store(output, conclude(service, questions, evidence), CaseResults)
