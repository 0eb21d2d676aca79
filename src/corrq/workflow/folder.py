"""The results folder: which files in it are corrq's, and one run in it at a time.

Each file that corrq makes has a receipt under `.receipts`. An empty receipt only says that the
file is ours. A job fills it in once the file is whole; see `corrq.workflow.receipts`.
"""

import json
import os
from collections.abc import Iterable, Mapping
from contextlib import ExitStack, suppress
from functools import cached_property
from pathlib import Path

from corrq._support.errors import CorrqError
from corrq._support.files import PARTIAL_SUFFIX, as_bytes, file_lock, replacing, write
from corrq.workflow.location import STATE

#: Format 1 had no receipts, and listed its files in the manifest.
FORMAT_VERSION = 2
#: A run leaves an earlier one in place, because it may be that run's own configuration.
MODEL_FILE = "model.yaml"
REPORT_FILES = ("report.html", "report.pdf", "provenance.json")
_PUBLISHED_FOLDERS = ("tables", "figures", "sweeps")


class Folder:
    def __init__(self, results: Path) -> None:
        self.results = results
        self._manifest, self._receipts = results / ".corrq.json", results / ".receipts"
        self.state = results.parent / STATE
        self.is_locked = False

    @classmethod
    def of_log(cls, log: Path) -> "Folder":
        return cls(next(folder.parent for folder in log.parents if folder.name == "logs"))

    def receipt(self, path: Path) -> bytes | None:
        """None if the file is not ours."""
        if not path.is_relative_to(self.results):
            return None
        try:
            return self._receipt_file(path).read_bytes()
        except (FileNotFoundError, NotADirectoryError):
            return b"" if path in self._listed else None

    def record(self, paths: Iterable[Path], receipt: bytes = b"") -> None:
        if not self._manifest.exists():
            self._write_manifest()
        for path in paths:
            write(self._receipt_file(path), receipt)

    def foreign(self, paths: Iterable[Path]) -> list[Path]:
        """An empty file is nobody's: Snakemake leaves one as the log of a job that never began."""
        filled = (path for path in paths if os.path.lexists(path) and path.lstat().st_size)
        return sorted(path for path in filled if self.receipt(path) is None)

    def check_free(self, paths: Iterable[Path]) -> None:
        if foreign := self.foreign(paths):
            raise CorrqError(
                f"{foreign[0].absolute()} was not made by corrq, which will not overwrite it. "
                "Move it, or choose another folder with --directory or --out."
            )

    def lock(self) -> ExitStack:
        """Keep other runs out until this is closed, or its process dies, however it dies."""
        stack = ExitStack()
        self.state.mkdir(parents=True, exist_ok=True)
        try:
            stack.enter_context(file_lock(self.state / "lock", timeout=0))
        except TimeoutError:
            raise CorrqError(
                f"another run is at work in {self.results.parent.absolute()}. "
                "Wait for it, or choose another folder with --directory or --out."
            ) from None
        except NotImplementedError:  # a file system without locks
            return stack
        self.is_locked = True
        return stack

    def tidy(self) -> None:
        """Bring an older format up to date, and remove what a killed run was writing."""
        if self._listed:
            self.record(path for path in self._listed if self.receipt(path) == b"")
            self._write_manifest()
            del self._listed
        for partial in self.results.rglob(f".*{PARTIAL_SUFFIX}"):
            partial.unlink(missing_ok=True)

    def is_published(self, path: Path) -> bool:
        """Whether a user reads it. The scoreboard's files stand apart."""
        return path.parent in (self.results, *(self.results / name for name in _PUBLISHED_FOLDERS))

    def published(self) -> set[Path]:
        at_top = self._files_of(self._receipts.glob("*.receipt"))
        return at_top.union(*map(self.files_in, _PUBLISHED_FOLDERS))

    def files_in(self, folder: str) -> set[Path]:
        return self._files_of((self._receipts / folder).rglob("*.receipt"))

    def remove(self, paths: Iterable[Path]) -> list[Path]:
        """Returns those that were there."""
        removed = []
        for path in sorted(paths):
            if path.exists():
                path.unlink()
                removed.append(path)
            self._receipt_file(path).unlink()
            with suppress(OSError):
                path.parent.rmdir()
        return removed

    def replace(self, files: Mapping[str, str | bytes]) -> list[Path]:
        """Put these results in place of earlier ones, of which none goes until all are written.

        Returns the earlier ones that have no successor, and were removed.
        """
        contents = {self.results / name: as_bytes(content) for name, content in files.items()}
        self.check_free(contents)
        with self.lock():
            self.tidy()
            self.record(contents)
            with ExitStack() as stack:
                for path, content in contents.items():
                    stream = stack.enter_context(replacing(path))
                    stream.write(content)
                    stream.flush()
            return self.remove(self.published() - set(contents))

    def _files_of(self, receipts: Iterable[Path]) -> set[Path]:
        return {self.results / one.relative_to(self._receipts).with_suffix("") for one in receipts}

    def _receipt_file(self, path: Path) -> Path:
        return self._receipts / f"{path.relative_to(self.results)}.receipt"

    def _write_manifest(self) -> None:
        write(self._manifest, json.dumps({"format_version": FORMAT_VERSION, "files": []}) + "\n")

    @cached_property
    def _listed(self) -> set[Path]:
        """The files that a format-1 manifest calls ours."""
        if not self._manifest.exists():
            return set()
        try:
            manifest = json.loads(self._manifest.read_bytes())
            if int(manifest["format_version"]) > FORMAT_VERSION:
                problem = "is from a newer corrq. Upgrade to work in its folder."
            else:
                names = [Path(name).relative_to("results") for name in manifest["files"]]
                return {self.results / name for name in names if ".." not in name.parts}
        except (ValueError, TypeError, KeyError):
            problem = "is damaged. Move the results folder away, and run again."
        raise CorrqError(f"{self._manifest.absolute()} {problem}")
