"""Gather the record of what made some results."""

import platform
from collections.abc import Collection
from importlib.metadata import version

from corrq import __version__
from corrq.study.config.model import Config
from corrq.study.provenance import Provenance
from corrq.study.results import CaseResults
from corrq.workflow.folder import FORMAT_VERSION
from corrq.workflow.receipts import source_hash

_PACKAGES = ("jinja2", "matplotlib", "numba", "numpy", "pandas", "pydantic", "scipy", "snakemake")


def provenance_of(config: Config, cases: Collection[CaseResults]) -> Provenance:
    packages = {"python": platform.python_version()} | {name: version(name) for name in _PACKAGES}
    data = {case.name: case.source.sha256 for case in cases if case.source}
    for case in cases:
        data |= {
            f"{case.name}.{one.name}": one.source.sha256 for one in case.arrivals if one.source
        }
    return Provenance(
        FORMAT_VERSION, config.seed, __version__, source_hash(), packages, data, config
    )
