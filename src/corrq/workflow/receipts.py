"""What made a file, recorded by the job that made it. A file is current while all of that holds.

A receipt has the job's parameters and inputs, the modules that it really loaded, and the versions
of the libraries behind its numbers. It lies beside the results and travels with them, so neither
Snakemake's metadata nor its rerun triggers can make an old result pass for a new one.
"""

import functools
import hashlib
import json
import os
import sys
import time
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from corrq._support.files import file_hash
from corrq.plugins import users_files
from corrq.workflow.folder import Folder
from corrq.workflow.location import PACKAGE, ROOT

_OUR_FOLDERS = (f"{PACKAGE}/", f"{ROOT}/scoreboard/")
#: Libraries whose version can change a result, as when a random generator is revised.
_LIBRARIES = (
    "matplotlib",
    "numba",
    "numpy",
    "pandas",
    "pyarrow",
    "python_calamine",
    "scipy",
    "typst",
)


@dataclass(frozen=True)
class Receipt:
    job: str  # see `job_hash`
    modules: dict[str, str]  # the hash of each, by its path from the package
    libraries: dict[str, str]

    @classmethod
    def of_this_process(cls, job: str, inputs: Sequence[Path], started: float) -> "Receipt":
        """A job whose code or data changed while it ran gets a receipt that never holds."""
        files = (getattr(module, "__file__", None) for module in list(sys.modules.values()))
        paths = sorted(Path(file) for file in files if file and file.startswith(_OUR_FOLDERS))
        paths += [path for path in users_files() if path not in inputs]
        modules = {os.path.relpath(path, PACKAGE): _hash(path) for path in paths}
        if any(started <= path.stat().st_ctime <= time.time() for path in [*paths, *inputs]):
            job = "disturbed"
        return cls(job, modules, {n: _version(n) for n in _LIBRARIES if n in sys.modules})

    @classmethod
    def parse(cls, text: bytes | None) -> "Receipt | None":
        try:
            return cls(**json.loads(text or b""))
        except (ValueError, TypeError):
            return None

    def __bytes__(self) -> bytes:
        return json.dumps(asdict(self)).encode()

    def holds(self, job: str, *, check_libraries: bool = True) -> bool:
        libraries = self.libraries if check_libraries else {}
        return (
            job == self.job
            and all(_hash(PACKAGE / name) == found for name, found in self.modules.items())
            and all(_version(name) == found for name, found in libraries.items())
        )


def job_hash(
    folder: Folder, params: Mapping[str, str], inputs: Mapping[str, Sequence[Path]]
) -> str:
    """Hash the parameters and inputs: generated files by receipt, others by content."""

    def mark(path: Path) -> str:
        receipt = folder.receipt(path)
        return _hash(path) if receipt is None else hashlib.sha256(receipt).hexdigest()

    marks = {name: list(map(mark, paths)) for name, paths in inputs.items() if paths}
    return hashlib.sha256(json.dumps([params, marks], sort_keys=True).encode()).hexdigest()


def source_hash() -> str:
    """A hash of the whole library, with its scripts."""
    paths = set(PACKAGE.rglob("*.py"))
    for folder in ("scripts", "scoreboard", "workflow"):
        paths.update(ROOT.glob(f"{folder}/*.py"))
    return hashlib.sha256("".join(sorted(map(_hash, paths))).encode()).hexdigest()[:16]


@functools.cache
def _hash(path: Path) -> str:
    return file_hash(path) if path.is_file() else "missing"


@functools.cache
def _version(library: str) -> str:
    try:
        return version(library)
    except PackageNotFoundError:
        return "missing"
