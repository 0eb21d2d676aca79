"""Run one of the scoreboard's studies on one job's share of the random models."""

from collections.abc import Callable, Iterable
from pathlib import Path

from corrq._support.files import store
from scoreboard.lines import LineScore, score_line
from scoreboard.losses import LossScore, score_losses
from scoreboard.pairs import PairScore, score_pair
from scoreboard.replays import ReplayTrial, score_replay
from scoreboard.samples import SampleScores, score_samples
from scoreboard.scoring import Score, score_model

#: Each study's scores for one model, from the seed, the model's number and the trace's length.
STUDIES: dict[str, tuple[Callable[..., Iterable[object]], object]] = {
    "models": (score_model, list[Score]),
    "pairs": (score_pair, list[PairScore]),
    "lines": (score_line, list[LineScore]),
    "losses": (score_losses, list[LossScore]),
    "samples": (lambda *model: [score_samples(*model)], list[SampleScores]),
    "replays": (lambda seed, number, _: score_replay(seed, number), list[ReplayTrial]),
}


def main(study: str, seed: int, numbers: list[int], customers: int, output: Path) -> None:
    score, kind = STUDIES[study]
    store(output, [one for number in numbers for one in score(seed, number, customers)], kind)
