"""Write the scoreboard: its summary, every error, and the models behind them."""

import json
from dataclasses import asdict
from pathlib import Path

from corrq._support.files import csv_text, write
from corrq.study.config.services import AnyProcess
from corrq.workflow.inputs import load_all
from scoreboard.lines import LineScore, lines_markdown
from scoreboard.losses import LossScore, losses_markdown
from scoreboard.models import own_models
from scoreboard.pairs import PairScore, random_pair
from scoreboard.replays import ReplayTrial, replays_markdown
from scoreboard.sample_summary import samples_markdown
from scoreboard.samples import SampleScores
from scoreboard.scoring import Score
from scoreboard.summary import markdown, pairs_markdown, summarize


def main(
    own: list[Path],
    models: list[Path],
    pairs: list[Path],
    lines: list[Path],
    losses: list[Path],
    samples: list[Path],
    replays: list[Path],
    seed: int,
    count: int,
    services: list[AnyProcess],
    output: list[Path],
) -> None:
    scores = sorted(load_all(models + own, list[Score]), key=lambda score: score.model)
    of_pairs = sorted(load_all(pairs, list[PairScore]), key=lambda score: score.pair)
    of_lines = sorted(load_all(lines, list[LineScore]), key=lambda score: score.line)
    of_losses = sorted(load_all(losses, list[LossScore]), key=lambda score: score.model)
    of_samples = sorted(load_all(samples, list[SampleScores]), key=lambda score: score.model)
    trials = [trial for one in of_samples for trial in one.intervals]
    long_memory = [trial for one in of_samples for trial in one.long_memory]
    fits = [fit for one in of_samples for fit in one.fits]
    of_logs = sorted(load_all(replays, list[ReplayTrial]), key=lambda trial: trial.number)
    drawn = [random_pair(seed, number) for number in range(count)]
    tables = [
        [asdict(line) for line in summarize(scores)],
        [asdict(s) | {"error": s.error, "replay_error": s.replay_error} for s in scores],
        [
            {"model": service.number, "family": service.family}
            | {"service": json.dumps(service.settings), "arrivals": json.dumps(arrivals.settings)}
            for service, arrivals in drawn
        ]
        + [
            {"model": one.number, "family": one.family, "service": json.dumps(one.settings)}
            for one in own_models(count, services)
        ],
        [asdict(score) | {"error": score.error} for score in of_pairs],
        [asdict(score) | {"error": score.error} for score in of_lines],
        [asdict(score) | {"error": score.error} for score in of_losses],
        [asdict(trial) | {"covers": trial.covers} for trial in trials + long_memory],
        list(map(asdict, fits)),
        [asdict(trial) | {"covers": trial.covers} for trial in of_logs],
    ]
    page, *paths = output
    sections = [
        markdown(scores),
        pairs_markdown(of_pairs),
        lines_markdown(of_lines),
        losses_markdown(of_losses),
        samples_markdown(trials, fits, long_memory),
        replays_markdown(of_logs),
    ]
    write(page, "\n".join(sections))
    for path, records in zip(paths, tables, strict=True):
        write(path, csv_text(list(records[0]) if records else [], records))
