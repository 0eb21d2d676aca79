"""Score the intervals and the fitted models on one job's share of the random models."""

from pathlib import Path

from corrq._support.files import store
from corrq.study.scoreboard.samples import SampleScores, score_samples


def main(seed: int, numbers: list[int], customers: int, output: Path) -> None:
    store(output, [score_samples(seed, n, customers) for n in numbers], list[SampleScores])
