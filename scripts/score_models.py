"""Score every method on one job's share of the random models, pairs and lines."""

from pathlib import Path

from corrq._support.files import store
from corrq.study.scoreboard.lines import LineScore, score_line
from corrq.study.scoreboard.losses import LossScore, score_losses
from corrq.study.scoreboard.pairs import PairScore, score_pair
from corrq.study.scoreboard.scoring import Score, score_model


def main(seed: int, numbers: list[int], customers: int, output: list[Path]) -> None:
    of_models, of_pairs, of_lines, of_losses = output
    scores = [score for number in numbers for score in score_model(seed, number, customers)]
    store(of_models, scores, list[Score])
    pairs = [score for number in numbers for score in score_pair(seed, number, customers)]
    store(of_pairs, pairs, list[PairScore])
    lines = [score for number in numbers for score in score_line(seed, number, customers)]
    store(of_lines, lines, list[LineScore])
    losses = [score for number in numbers for score in score_losses(seed, number, customers)]
    store(of_losses, losses, list[LossScore])
