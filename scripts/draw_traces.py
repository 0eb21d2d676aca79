"""Draw some replications of a model's service times."""

from corrq.data.traces import Recipe
from corrq.workflow.job import Job, run


def main(job: Job) -> None:
    settings = job.settings
    length = settings["warmup"] + settings["customers"]
    recipe = Recipe(settings["seed"], job.case, settings["model"], length, settings["replications"])
    recipe.store(job.output)


if __name__ == "__main__":
    run(main)
