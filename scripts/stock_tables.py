"""Lay out a case's stock levels and costs."""

from corrq.reporting.table_files import write_table
from corrq.reporting.tables import stock_table
from corrq.study.results import read_case
from corrq.workflow.job import Job, run


def main(job: Job) -> None:
    write_table(stock_table(read_case(job.inputs)), job.outputs)


if __name__ == "__main__":
    run(main)
