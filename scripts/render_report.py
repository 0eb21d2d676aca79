"""Write the report."""

from corrq._support.files import read_json, write_text
from corrq.reporting.html import render_report
from corrq.study.results import read_results
from corrq.workflow.job import Job, run
from corrq.workflow.location import ROOT


def main(job: Job) -> None:
    provenance, comparison, *others = job.inputs
    results = read_results([path for path in others if path.suffix == ".json"])
    figures = [path for path in others if path.suffix == ".svg"]
    page = render_report(ROOT / "report", read_json(provenance), results, comparison, figures)
    write_text(job.output, page)


if __name__ == "__main__":
    run(main)
