"""Where the workflow's own files are."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]
#: The folder with the Snakefile: inside an installed package, or else the checkout's root.
ROOT = PACKAGE / "bundled" if (PACKAGE / "bundled").is_dir() else PACKAGE.parents[1]
#: In the working folder: what a run needs only while it lasts.
STATE = Path(".snakemake/corrq")
#: What the terminal shows at the end of a run.
VERDICT = Path("results/work/verdict.txt")
#: Set where the logger plugin tells of failures, so that nothing else repeats them.
PROGRESS = "CORRQ_PROGRESS"
#: Carries the settings of `corrq run --config`, which as a flag would displace a profile's own.
OVERRIDES = "CORRQ_OVERRIDES"
