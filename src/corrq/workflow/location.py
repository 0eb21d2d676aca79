"""Where the workflow's own files are."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]

#: The folder with the Snakefile: inside an installed package, or else the checkout's root.
ROOT = PACKAGE / "bundled" if (PACKAGE / "bundled").is_dir() else PACKAGE.parents[1]

#: Every job at work holds a shared lock on this file, so that one that outlives its run is seen.
JOBS_LOCK = Path(".snakemake/corrq/jobs.lock")
