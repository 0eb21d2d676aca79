"""Start Snakemake on the workflow, with configuration files that it is sure to be able to read."""

import argparse
import hashlib
import json
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

from corrq._support.errors import CorrqError
from corrq._support.files import write_text
from corrq.study.config.files import Settings, locate_traces, parse_assignment, read_layer
from corrq.workflow.location import ROOT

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
    layers += [locate_traces(settings, folders) for settings in assignments]

    command = snakemake_command(given.directory, layers, given.workflow_profile)
    os.execv(command[0], [*command, *targets, *others])


def snakemake_command(directory: Path, layers: Sequence[Settings], profile: str) -> list[str]:
    """Prepare a run in this folder, with these settings over the defaults, and give its command."""
    if directory.exists() and not directory.is_dir():
        raise CorrqError(f"{directory} is a file. Name a folder for the results.")
    directory.mkdir(parents=True, exist_ok=True)
    _provide_cache(directory)
    command = [sys.executable, "-P", "-m", "snakemake"]
    if layers:
        command += ["--configfile", *(str(_store(layer, directory)) for layer in layers)]
    return [
        *command,
        *("--workflow-profile", _find_profile(profile)),
        *("--directory", str(directory.absolute())),
        *("--snakefile", str(ROOT / "Snakefile")),
    ]


def _provide_cache(directory: Path) -> None:
    """Snakemake cannot start without a cache folder, and a container's home may be read-only."""
    try:
        usual = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
        usual.mkdir(parents=True, exist_ok=True)
        if os.access(usual, os.W_OK):
            return
    except (OSError, RuntimeError):
        pass
    cache = directory.absolute() / ".snakemake" / "corrq" / "cache"
    os.environ["XDG_CACHE_HOME"] = str(cache)
    os.environ.setdefault("MPLCONFIGDIR", str(cache / "matplotlib"))


def _is_target(word: str) -> bool:
    is_result = word.startswith("results/") and not word.endswith((".yaml", ".yml"))
    return is_result or word in ("all", "scoreboard")


def _store(layer: Settings, directory: Path) -> Path:
    """A clean copy in the working folder, which cluster jobs can read and later edits leave be."""
    try:
        text = json.dumps(layer, ensure_ascii=False, default=str)
    except ValueError:
        raise CorrqError("The configuration contains itself. Remove the YAML alias.") from None
    name = hashlib.sha256(text.encode(errors="replace")).hexdigest()[:16]
    path = directory.absolute() / ".snakemake" / "corrq" / f"config-{name}.json"
    write_text(path, text)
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
