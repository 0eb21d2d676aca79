"""Lay out a case's statistics, fit and waits."""

from corrq.reporting.methods import ALL_METHODS
from corrq.reporting.table_files import write_table
from corrq.reporting.tables import forms_table, statistics_table, waits_table
from corrq.study.results import read_case
from corrq.workflow.job import Job, run


def main(job: Job) -> None:
    results = read_case(job.inputs)
    write_table(statistics_table(results), job.outputs_for("statistics"))
    write_table(forms_table(results), job.outputs_for("fit"))
    write_table(waits_table(results, [*ALL_METHODS, "implied"]), job.outputs_for("waits"))


if __name__ == "__main__":
    run(main)
