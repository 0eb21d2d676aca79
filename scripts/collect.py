"""Write every computed value to results.csv, and every caution or skipped value to notes.csv."""

from corrq._support.files import write_csv
from corrq.study.results import KEYS, read_results
from corrq.workflow.job import Job, run


def main(job: Job) -> None:
    rows = [vars(row) for results in read_results(job.inputs).values() for row in results]
    values, notes = job.outputs
    write_csv(values, [*KEYS, "value", "half_width"], [r for r in rows if r["value"] is not None])
    write_csv(notes, [*KEYS, "note"], [r for r in rows if r["note"]])


if __name__ == "__main__":
    run(main)
