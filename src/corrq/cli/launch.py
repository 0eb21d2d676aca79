"""Start Snakemake on the workflow, with configuration files that it is sure to be able to read."""

import argparse
import hashlib
import json
import os
import re
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

from corrq._support.errors import CorrqError
from corrq._support.files import as_bytes, write
from corrq.study.config.files import Settings, locate_traces, parse_assignment, read_layer
from corrq.workflow.location import OVERRIDES, ROOT, STATE

_PROFILES = ROOT / "workflow" / "profiles"


def run(arguments: Sequence[str]) -> NoReturn:
    """Become Snakemake, so that signals and the exit status are its own."""
    parser = argparse.ArgumentParser(prog="corrq run", add_help=False, allow_abbrev=False)
    parser.add_argument("--configfile", "--configfiles", nargs="+", action="extend", default=[])
    parser.add_argument("--config", "-C", nargs="+", action="extend", default=[])
    parser.add_argument("--directory", "-d", type=Path, default=Path())
    parser.add_argument("--workflow-profile", default="local")
    given, others = parser.parse_known_args(arguments)

    # These two options take any number of values, and so swallow the targets that follow them.
    targets = [word for word in (*given.configfile, *given.config) if _is_target(word)]
    folders = [Path.cwd(), given.directory]
    layers = [read_layer(Path(name), folders) for name in given.configfile if name not in targets]
    assignments = [parse_assignment(text) for text in given.config if text not in targets]
    directory: Path = given.directory
    if directory.exists() and not directory.is_dir():
        raise CorrqError(f"{directory} is a file. Name a folder for the results.")
    directory.mkdir(parents=True, exist_ok=True)
    _provide_cache(directory)

    command = [sys.executable, "-P", "-m", "snakemake"]
    if layers:
        command += [
            "--configfile",
            *(str(directory.absolute() / _store(x, directory)) for x in layers),
        ]
    if assignments:
        stored = (_store(locate_traces(settings, folders), directory) for settings in assignments)
        os.environ[OVERRIDES] = ",".join(map(str, stored))
    command += ["--workflow-profile", _find_profile(given.workflow_profile)]
    command += _logger(targets, others)
    command += ["--directory", str(directory.absolute()), "--snakefile", str(ROOT / "Snakefile")]
    os.execv(command[0], [*command, *targets, *others])


def _logger(targets: Sequence[str], others: Sequence[str]) -> list[str]:
    """Ours, unless the user has one. Any word among `others` may be a target, or may limit one."""
    if any(word.startswith("--logger") for word in others):
        return []
    is_whole = all(re.fullmatch(r"all|\d+|-[^=]*|-.*=\d+", word) for word in [*targets, *others])
    return ["--logger-corrq-whole-run", "--logger", "corrq"] if is_whole else ["--logger", "corrq"]


def _provide_cache(directory: Path) -> None:
    """Snakemake cannot start without a cache folder, and a container's home may be read-only."""
    try:
        usual = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
        usual.mkdir(parents=True, exist_ok=True)
        if os.access(usual, os.W_OK):
            return
    except (OSError, RuntimeError):
        pass
    cache = directory.absolute() / STATE / "cache"
    os.environ["XDG_CACHE_HOME"] = str(cache)
    os.environ.setdefault("MPLCONFIGDIR", str(cache / "matplotlib"))


def _is_target(word: str) -> bool:
    is_result = word.startswith("results/") and not word.endswith((".yaml", ".yml"))
    return is_result or word in ("all", "scoreboard")


def _store(layer: Settings, directory: Path) -> Path:
    """A clean copy in the working folder, which cluster jobs can read and later edits leave be."""
    text = json.dumps(layer, ensure_ascii=False, default=str)
    path = STATE / f"config-{hashlib.sha256(as_bytes(text)).hexdigest()[:16]}.json"
    write(directory / path, text)
    return path


def _find_profile(name: str) -> str:
    """A folder of the user's, or else one of the profiles that come with the workflow."""
    bundled = _PROFILES / name.removeprefix("workflow/profiles/")
    is_users = Path(name).is_file() or any(Path(name).glob("config*.yaml"))
    if is_users or name == "none":
        return name
    if not bundled.is_dir():
        raise CorrqError(f"There is no profile {name}. Use local, slurm or a profile's folder.")
    return str(bundled)
