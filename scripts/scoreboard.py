"""Write the scoreboard: its summary, every error, and the models behind them."""

import json
from dataclasses import asdict

from corrq._support.files import read_json, write_csv, write_text
from corrq.study.scoreboard.models import random_model
from corrq.study.scoreboard.scoring import Score
from corrq.study.scoreboard.summary import markdown, summarize
from corrq.workflow.job import Job, run


def main(job: Job) -> None:
    scores = [Score(**record) for path in job.inputs for record in read_json(path)]
    scores.sort(key=lambda score: score.model)
    models = [random_model(job.settings["seed"], n) for n in range(job.settings["models"])]
    page, *paths = job.outputs
    tables = [
        [asdict(line) for line in summarize(scores)],
        [asdict(s) | {"error": s.error, "replay_error": s.replay_error} for s in scores],
        [
            {"model": m.number, "family": m.family, "service": json.dumps(m.settings)}
            for m in models
        ],
    ]
    write_text(page, markdown(scores))
    for path, records in zip(paths, tables, strict=True):
        write_csv(path, list(records[0]), records)


if __name__ == "__main__":
    run(main)
