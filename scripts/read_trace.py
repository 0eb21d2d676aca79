"""Read a user's measured service times."""

from pathlib import Path

from corrq.data.options import Caller, Reading
from corrq.data.read import read_jobs
from corrq.data.traces import store_measured
from corrq.study.results import CaseResults
from corrq.workflow.job import Job, run


def main(job: Job) -> None:
    (trace, facts), path = job.outputs, Path(job.settings["source"]["path"])
    options = {k: v for k, v in job.settings["source"].items() if k not in ("kind", "path")}
    jobs = read_jobs(path, Reading(**options), Caller.CONFIGURATION)
    store_measured(trace, jobs.durations)
    source = {
        "column": jobs.column,
        "dropped": jobs.dropped,
        "remarks": jobs.warnings + jobs.remarks,
    }
    source |= {"file": path.name, "sha256": job.settings["sha256"]}
    CaseResults(job.case, [], source=source).write(facts)


if __name__ == "__main__":
    run(main)
