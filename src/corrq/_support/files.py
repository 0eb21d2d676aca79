"""Write files whole or not at all."""

import csv
import hashlib
import io
import json
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import IO, Any, TypeVar

T = TypeVar("T")
PARTIAL_SUFFIX = ".corrq-partial"
#: The partial files of this process, for it to remove if it is interrupted.
BEING_WRITTEN: set[Path] = set()


@contextmanager
def replacing(path: Path) -> Iterator[IO[bytes]]:
    """A stream whose bytes appear under `path` only once all of them are written."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{os.urandom(4).hex()}{PARTIAL_SUFFIX}")
    BEING_WRITTEN.add(partial)
    try:
        with partial.open("wb") as stream:
            yield stream
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
        BEING_WRITTEN.remove(partial)


def write(path: Path, content: str | bytes) -> None:
    with replacing(path) as stream:
        stream.write(as_bytes(content))


def as_bytes(content: str | bytes) -> bytes:
    return content.encode(errors="replace") if isinstance(content, str) else content


def store(path: Path, value: object, kind: Any) -> None:
    """Write a value of this type as JSON. A number that is not finite is a fault, and refused."""
    from pydantic import TypeAdapter

    write(path, json.dumps(TypeAdapter(kind).dump_python(value), allow_nan=False))


def load(path: Path, kind: type[T]) -> T:
    from pydantic import TypeAdapter

    return TypeAdapter(kind).validate_json(path.read_bytes())


def file_lock(path: Path, timeout: float) -> AbstractContextManager[object]:
    """A lock that the system frees when its holder dies. Waiting too long raises TimeoutError."""
    from filelock import FileLock, SoftFileLock

    # Where the system has no such lock, the file itself is the lock, and must not be a leftover.
    is_soft = issubclass(FileLock, SoftFileLock)
    return FileLock(path.with_suffix(".soft") if is_soft else path, timeout=timeout)


def file_hash(path: Path) -> str:
    """The SHA-256 of a file."""
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def csv_text(columns: Sequence[str], records: Iterable[Mapping[str, object]]) -> str:
    """Numbers at full precision, and None as an empty cell."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows([_csv_cell(record.get(column)) for column in columns] for record in records)
    return text.getvalue()


def _csv_cell(value: object) -> object:
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return int(value)
    return value
