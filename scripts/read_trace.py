"""Read a user's measured service times."""

from pathlib import Path

from corrq.measured import read_durations
from corrq.pipeline.job import Job, run
from corrq.results import write_stage
from corrq.traces import store_measured


def main(job: Job) -> None:
    source, (trace, facts) = job.settings["source"], job.outputs
    path = Path(source["path"])
    options = {
        k: source[k] for k in ("drop_invalid", "decimal", "sheet", "encoding") if k in source
    }
    durations = read_durations(path, source.get("column"), **options)
    store_measured(trace, durations.values)
    found = {key: getattr(durations, key) for key in ("column", "dropped", "remarks")}
    write_stage(
        facts, job.case, [], source={"file": path.name, "sha256": source["sha256"], **found}
    )


if __name__ == "__main__":
    run(main)
