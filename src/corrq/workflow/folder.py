"""Care of the working folder: one run at a time, recovery after a kill, and only our own files.

Paths are relative, since Snakemake has moved into the folder by the time these run.
"""

import base64
import fcntl
import os
import shutil
import sys
from collections.abc import Collection, Iterable
from contextlib import suppress
from pathlib import Path

from corrq._support.errors import ERROR_PREFIX, CorrqError
from corrq._support.files import PARTIAL_SUFFIX, read_json, write_json, write_text
from corrq.workflow.location import JOBS_LOCK

FORMAT_VERSION = 1
RESULTS = Path("results")
MANIFEST = RESULTS / ".corrq.json"
STATE = Path(".snakemake")

#: An input of every first stage, kept beside Snakemake's record of each file's settings. If that
#: record is lost, as when results are copied elsewhere, this is new and everything is made again.
HISTORY = STATE / "corrq" / "history"


class Folder:
    """The folder that holds `results`, as the main Snakemake process sees it."""

    def __init__(self, *, dry_run: bool = False) -> None:
        """Take the folder. A dry run may look at a busy one, and keeps nobody out."""
        HISTORY.parent.mkdir(parents=True, exist_ok=True)
        self._lock = (HISTORY.parent / "lock").open("a")
        try:
            # The kernel frees this lock when its holder dies, however it dies.
            fcntl.flock(self._lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            if not dry_run:
                # Any later, and Snakemake would advise --unlock, which would ruin both runs.
                raise CorrqError(
                    f"another run is at work in {Path.cwd()}. "
                    "Wait for it, or use another --directory."
                ) from None
        except OSError:
            pass  # A file system without locks: Snakemake's own, and --unlock, remain.
        else:
            if _jobs_have_ended(wait=not dry_run):
                _clear_dead_run()
        if not HISTORY.exists():
            write_text(HISTORY, os.urandom(16).hex())
        if dry_run:
            self._lock.close()

    def start(self, writing: Iterable[str], current: Collection[str], cases: Iterable[str]) -> None:
        """Claim the files about to be written, and remove ours that the configuration dropped."""
        ours, writing = _read_manifest(), set(writing)
        foreign = sorted(name for name in writing - ours if os.path.lexists(name))
        if foreign:
            raise CorrqError(
                f"{Path(foreign[0]).absolute()} was not made by corrq, which will not overwrite "
                "it. Move it, or choose another folder with --directory or --out."
            )
        # A case that is no longer selected keeps its work, which may have taken hours.
        swept = ("results/tables/", "results/figures/", *(f"results/work/{c}/" for c in cases))
        stale = {name for name in ours if name.startswith(swept) and name not in current}
        for name in stale:
            Path(name).unlink(missing_ok=True)
            with suppress(OSError):
                Path(name).parent.rmdir()
        files = sorted((ours - stale) | writing)
        write_json(MANIFEST, {"format_version": FORMAT_VERSION, "files": files}, indent=0)


def _read_manifest() -> set[str]:
    if not MANIFEST.exists():
        return set()
    try:
        manifest = read_json(MANIFEST)
        version, files = int(manifest["format_version"]), list(map(str, manifest["files"]))
    except (ValueError, TypeError, KeyError):
        raise CorrqError(
            f"{MANIFEST.absolute()} is damaged. Move the results folder away, and run again."
        ) from None
    if version > FORMAT_VERSION:
        raise CorrqError(f"{RESULTS.absolute()} is from a newer corrq. Upgrade to work in it.")
    return {name for name in files if name.startswith("results/") and ".." not in Path(name).parts}


def _jobs_have_ended(*, wait: bool) -> bool:
    """A job that outlived a killed run could write its old result over the next run's."""
    with JOBS_LOCK.open("a") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            if not wait:
                return False
            print("Waiting for the jobs that a killed run left at work here.", file=sys.stderr)
            fcntl.flock(lock, fcntl.LOCK_EX)
    return True


def _clear_dead_run() -> None:
    """Remove a killed run's lock, its partial files, and the outputs of its unfinished jobs."""
    shutil.rmtree(STATE / "locks", ignore_errors=True)
    for partial in RESULTS.rglob(f".*{PARTIAL_SUFFIX}"):
        partial.unlink(missing_ok=True)
    for name in _read_manifest():
        if (STATE / "incomplete" / base64.urlsafe_b64encode(name.encode()).decode()).exists():
            Path(name).unlink(missing_ok=True)


def logged_errors(logs: Iterable[str]) -> list[str]:
    """The error that each of these logs got in this run, if any, and where to read it."""
    started = MANIFEST.stat().st_mtime
    errors = []
    for log in filter(Path.is_file, map(Path, logs)):
        text = log.read_text(errors="replace")
        if ERROR_PREFIX in text and log.stat().st_mtime >= started:
            errors.append(f"{text[text.rindex(ERROR_PREFIX) :].strip()} (log: {log.absolute()})")
    return errors
