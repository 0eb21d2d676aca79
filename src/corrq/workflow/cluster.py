"""Warnings of what is known to go wrong on a cluster."""

import re
import sys

from corrq._support.errors import CorrqError

#: sacct reports `CANCELLED by UID`, and versions 2.4 to 2.8 of the plugin look for `CANCELLED`.
#: Earlier versions read that, but cannot use squeue. tests/cluster/real_slurm.py shows the fault.
SACCT_WARNING = (
    "corrq: warning: with sacct, Snakemake's Slurm plugin does not notice a cancelled job, and "
    "waits for it for ever. If that happens, press Ctrl-C and give the same command again. "
    "`--slurm-status-command squeue` avoids it, if Slurm's MinJobAge is 200 s or more."
)


def check_python_for_cluster() -> None:
    """Snakemake writes Python's path into each cluster job's command without quoting it."""
    if found := re.search(r"""[\s'"`$&;|<>()\\]""", sys.executable):
        raise CorrqError(
            f"Snakemake cannot start cluster jobs with {sys.executable}, because of the "
            f"{found[0]!r} in that path. Move the checkout or the environment to a plainer path."
        )
