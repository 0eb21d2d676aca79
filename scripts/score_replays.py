"""Score the replay on one job's share of the generated logs."""

from pathlib import Path

from corrq._support.files import store
from corrq.study.scoreboard.replays import ReplayTrial, score_replay


def main(seed: int, numbers: list[int], output: Path) -> None:
    trials = [trial for number in numbers for trial in score_replay(seed, number)]
    store(output, trials, list[ReplayTrial])
