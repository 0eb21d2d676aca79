"""Set every published value beside ours, with a verdict."""

from collections import Counter

from corrq._support.files import write_csv
from corrq.paper.comparison import compare
from corrq.paper.published import published_cells
from corrq.study.results import read_results
from corrq.workflow.job import Job, run


def main(job: Job) -> None:
    results = read_results(job.other_than("history"))
    comparisons = compare(published_cells(), job.settings["cases"], results)
    records = [comparison.as_record() for comparison in comparisons]
    write_csv(job.output, list(records[0]), records)
    print(dict(Counter(comparison.verdict for comparison in comparisons)))


if __name__ == "__main__":
    run(main)
