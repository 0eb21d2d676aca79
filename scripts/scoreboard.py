"""Write the scoreboard: its summary, every error, and the models behind them."""

import json
from dataclasses import asdict
from pathlib import Path

from corrq._support.files import csv_text, write
from corrq.study.scoreboard.models import random_model
from corrq.study.scoreboard.scoring import Score
from corrq.study.scoreboard.summary import markdown, summarize
from corrq.workflow.inputs import load_all


def main(shares: list[Path], seed: int, models: int, output: list[Path]) -> None:
    scores = sorted(load_all(shares, list[Score]), key=lambda score: score.model)
    drawn = [random_model(seed, number) for number in range(models)]
    tables = [
        [asdict(line) for line in summarize(scores)],
        [asdict(s) | {"error": s.error, "replay_error": s.replay_error} for s in scores],
        [{"model": m.number, "family": m.family, "service": json.dumps(m.settings)} for m in drawn],
    ]
    page, *paths = output
    write(page, markdown(scores))
    for path, records in zip(paths, tables, strict=True):
        write(path, csv_text(list(records[0]), records))
