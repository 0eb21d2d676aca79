"""Content hashes of the code and data that a rule depends on.

Snakemake sees neither an edit to a module that a script imports, nor that a touched file is
unchanged. A hash among a rule's params reruns it exactly when something it uses differs.
"""

import ast
import functools
import hashlib
from collections.abc import Iterable, Iterator
from importlib.metadata import version
from pathlib import Path

from corrq._support.errors import CorrqError
from corrq.workflow.location import PACKAGE, ROOT

#: Libraries whose version can change a result, as when a random generator is revised.
_NUMERICAL = ("matplotlib", "numba", "numpy", "scipy")


def content_hash(paths: Iterable[Path]) -> str:
    """One hash of these files' bytes, in this order."""
    return hashlib.sha256("".join(map(file_hash, paths)).encode()).hexdigest()[:16]


@functools.cache
def file_hash(path: Path) -> str:
    """The SHA-256 of a file."""
    try:
        with path.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()
    except OSError as error:
        raise CorrqError(f"{path} cannot be read: {error.strerror}. Check the file.") from None


@functools.cache
def code_hash(script: str) -> str:
    """A hash of a script, the modules that it imports however deeply, and their data files."""
    files, libraries = dependencies(script)
    return " ".join([content_hash(files), *(f"{name}-{_version(name)}" for name in libraries)])


def dependencies(script: str) -> tuple[list[Path], list[str]]:
    """The project's files and the numerical libraries that a script can reach."""
    pending, files, libraries = [ROOT / "scripts" / f"{script}.py"], [], set()
    while pending:
        path = pending.pop()
        if path in files:
            continue
        files.append(path)
        if path.suffix != ".py":
            continue
        pending += filter(Path.is_file, [path.with_suffix(".csv")])  # a module's own table
        for module in _imports(path):
            top, *rest = module.split(".")
            if top == "corrq":
                stem = PACKAGE.joinpath(*rest)
                pending += filter(Path.is_file, [stem.with_suffix(".py"), stem / "__init__.py"])
            elif top in _NUMERICAL:
                libraries.add(top)
    return files, sorted(libraries)


def source_hash() -> str:
    """A hash of the whole library and all scripts."""
    return content_hash(sorted(PACKAGE.glob("*.py")) + _below(PACKAGE) + _below(ROOT, "scripts"))


def _below(folder: Path, name: str = "*") -> list[Path]:
    return sorted(path for path in folder.glob(f"{name}/*.py"))


@functools.cache
def _imports(path: Path) -> list[str]:
    return list(_imports_under(ast.parse(path.read_bytes())))


def _imports_under(node: ast.AST) -> Iterator[str]:
    if isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
    elif isinstance(node, ast.ImportFrom) and node.module:
        yield node.module
        yield from (f"{node.module}.{alias.name}" for alias in node.names)
    elif isinstance(node, ast.If) and getattr(node.test, "id", "") == "TYPE_CHECKING":
        return
    elif not isinstance(node, ast.expr):
        for child in ast.iter_child_nodes(node):
            yield from _imports_under(child)


_version = functools.cache(version)
