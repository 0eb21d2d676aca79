"""Score every method on one job's share of the random models."""

from dataclasses import asdict

from corrq.files import write_json
from corrq.pipeline.job import Job, run
from corrq.scoreboard.scoring import score_model


def main(job: Job) -> None:
    settings = job.settings
    numbers = range(int(settings["share"]), settings["models"], settings["jobs"])
    scores = [
        asdict(score)
        for number in numbers
        for score in score_model(settings["seed"], number, settings["customers"])
    ]
    write_json(job.output, scores)


if __name__ == "__main__":
    run(main)
