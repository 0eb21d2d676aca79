"""Score every method on one job's share of the random models."""

from pathlib import Path

from corrq._support.files import store
from corrq.study.scoreboard.scoring import Score, score_model


def main(seed: int, numbers: list[int], customers: int, output: Path) -> None:
    scores = [score for number in numbers for score in score_model(seed, number, customers)]
    store(output, scores, list[Score])
