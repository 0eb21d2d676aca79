"""Pool the replications, fit I(ρ), solve the light methods, and choose the stock."""

from pathlib import Path

from corrq._support.files import load, store
from corrq.data.traces import Sampling
from corrq.queueing.queue import Times
from corrq.study.config.model import AnyProcess, Questions
from corrq.study.results import CaseResults, Description, Source
from corrq.study.stages.conclude import Evidence, conclude
from corrq.study.stages.simulate import SimulatedStock, SimulatedWaits
from corrq.study.stages.solve import Solutions
from corrq.workflow.inputs import load_all


def main(
    source: list[Path],
    estimate: Path,
    waits: list[Path],
    stock: list[Path],
    solved: list[Path],
    model: AnyProcess | None,
    sampling: Sampling,
    questions: Questions,
    output: Path,
) -> None:
    evidence = Evidence(
        load(estimate, Description),
        load_all(waits, SimulatedWaits),
        load_all(stock, SimulatedStock),
        load_all(solved, Solutions),
        load(source[0], Source) if source else None,
    )
    service = Times(sampling.case, model, sampling=sampling)
    store(output, conclude(service, questions, evidence), CaseResults)
