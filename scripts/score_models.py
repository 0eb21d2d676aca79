"""Score every method on one job's share of the random models."""

from dataclasses import asdict

from corrq._support.files import write_json
from corrq.study.scoreboard.scoring import score_model
from corrq.workflow.job import Job, run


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
