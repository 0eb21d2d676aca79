"""Gather the record of what made some results."""

import json
import platform
import subprocess
from collections.abc import Collection
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, distribution, version

from corrq import __version__
from corrq._support.files import file_hash
from corrq.plugins import users_files
from corrq.study.config.model import Config
from corrq.study.provenance import Provenance
from corrq.study.results import CaseResults
from corrq.workflow.folder import FORMAT_VERSION
from corrq.workflow.location import ROOT
from corrq.workflow.receipts import source_hash

_PACKAGES = ("jinja2", "matplotlib", "numba", "numpy", "pandas", "pydantic", "scipy", "snakemake")


def provenance_of(config: Config, cases: Collection[CaseResults]) -> Provenance:
    packages = {"python": platform.python_version()} | {name: version(name) for name in _PACKAGES}
    data = {case.name: case.source.sha256 for case in cases if case.source}
    for case in cases:
        data |= {
            f"{case.name}.{one.name}": one.source.sha256 for one in case.arrivals if one.source
        }
    plugins = {path.name: file_hash(path) for path in users_files()}
    code = __version__, source_hash()
    return Provenance(FORMAT_VERSION, config.seed, *code, packages, data, config, plugins, _git())


def _git() -> dict[str, str | bool] | None:
    """The commit of corrq's own checkout, or the one that pip installed it from."""
    if not (ROOT / ".git").exists():
        with suppress(PackageNotFoundError, KeyError):
            origin = json.loads(distribution("corrq").read_text("direct_url.json") or "{}")
            return {"commit": origin["vcs_info"]["commit_id"], "is_changed": False}
        return None

    def git(*arguments: str) -> str:
        command = ["git", "--no-optional-locks", "-C", str(ROOT), *arguments]
        return subprocess.run(command, capture_output=True, check=True).stdout.decode().strip()

    with suppress(OSError, subprocess.CalledProcessError):  # no git, or no commit yet
        changes = git("status", "--porcelain", "--untracked-files=no")
        return {"commit": git("rev-parse", "HEAD"), "is_changed": bool(changes)}
    return None
