"""Write every computed value to results.csv, and every caution or skipped value to notes.csv."""

from corrq.files import write_csv
from corrq.pipeline.job import Job, run
from corrq.results import KEYS, read_results


def main(job: Job) -> None:
    rows = [vars(row) for results in read_results(job.inputs).values() for row in results]
    values, notes = job.outputs
    write_csv(values, [*KEYS, "value", "half_width"], [r for r in rows if r["value"] is not None])
    write_csv(notes, [*KEYS, "note"], [r for r in rows if r["note"]])


if __name__ == "__main__":
    run(main)
