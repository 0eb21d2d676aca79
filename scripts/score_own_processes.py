"""Score every method on the processes that the plug-ins define."""

from pathlib import Path

from corrq._support.files import store
from corrq.study.config.model import Scoreboard
from corrq.study.config.services import AnyProcess
from scoreboard.models import own_models
from scoreboard.scoring import Score, score_methods_on


def main(seed: int, board: Scoreboard, services: list[AnyProcess], output: Path) -> None:
    models = own_models(board.models, services)
    scores = [score for one in models for score in score_methods_on(one, seed, board.customers)]
    store(output, scores, list[Score])
