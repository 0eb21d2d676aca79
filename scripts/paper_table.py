"""Lay out one of the paper's ten tables."""

from corrq.reporting.paper_tables import paper_table
from corrq.reporting.table_files import write_table
from corrq.study.results import read_case
from corrq.workflow.job import Job, run


def main(job: Job) -> None:
    table = paper_table(int(job.settings["number"]), read_case(job.inputs), job.settings["model"])
    write_table(table, job.outputs)


if __name__ == "__main__":
    run(main)
