"""Score every method on one job's share of the random models and pairs of models."""

from pathlib import Path

from corrq._support.files import store
from corrq.study.scoreboard.pairs import PairScore, score_pair
from corrq.study.scoreboard.scoring import Score, score_model


def main(seed: int, numbers: list[int], customers: int, output: list[Path]) -> None:
    of_models, of_pairs = output
    scores = [score for number in numbers for score in score_model(seed, number, customers)]
    store(of_models, scores, list[Score])
    pairs = [score for number in numbers for score in score_pair(seed, number, customers)]
    store(of_pairs, pairs, list[PairScore])
