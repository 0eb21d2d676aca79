"""Lay out a case's stock levels and costs."""

from corrq.pipeline.job import Job, run
from corrq.reporting.table_files import write_table
from corrq.reporting.tables import stock_table
from corrq.results import read_case


def main(job: Job) -> None:
    write_table(stock_table(read_case(job.inputs)), job.outputs)


if __name__ == "__main__":
    run(main)
