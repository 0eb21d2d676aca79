"""Record what made the results."""

import platform
from importlib.metadata import version

from corrq import __version__
from corrq._support.files import write_json
from corrq.workflow.job import Job, run

PACKAGES = ("jinja2", "matplotlib", "numba", "numpy", "pandas", "pydantic", "scipy", "snakemake")


def main(job: Job) -> None:
    settings = job.settings
    record = {
        "format_version": settings["format_version"],
        "seed": settings["config"]["seed"],
        "code_version": __version__,
        "code_hash": settings["source_hash"],
        "packages": {"python": platform.python_version()} | {p: version(p) for p in PACKAGES},
        "data_sha256": settings["data"],
        "config": settings["config"],
    }
    write_json(job.output, record, indent=2)


if __name__ == "__main__":
    run(main)
