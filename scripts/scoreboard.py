"""Write the scoreboard: its summary, every error, and the models behind them."""

import json
from dataclasses import asdict
from pathlib import Path

from corrq._support.files import csv_text, write
from corrq.study.scoreboard.pairs import PairScore, random_pair
from corrq.study.scoreboard.scoring import Score
from corrq.study.scoreboard.summary import markdown, pairs_markdown, summarize
from corrq.workflow.inputs import load_all


def main(shares: list[Path], pairs: list[Path], seed: int, models: int, output: list[Path]) -> None:
    scores = sorted(load_all(shares, list[Score]), key=lambda score: score.model)
    of_pairs = sorted(load_all(pairs, list[PairScore]), key=lambda score: score.pair)
    drawn = [random_pair(seed, number) for number in range(models)]
    tables = [
        [asdict(line) for line in summarize(scores)],
        [asdict(s) | {"error": s.error, "replay_error": s.replay_error} for s in scores],
        [
            {"model": service.number, "family": service.family}
            | {"service": json.dumps(service.settings), "arrivals": json.dumps(arrivals.settings)}
            for service, arrivals in drawn
        ],
        [asdict(score) | {"error": score.error} for score in of_pairs],
    ]
    page, *paths = output
    write(page, f"{markdown(scores)}\n{pairs_markdown(of_pairs)}")
    for path, records in zip(paths, tables, strict=True):
        write(path, csv_text(list(records[0]), records))
