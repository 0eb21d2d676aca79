"""Decode text files as people save them, whatever the editor or operating system."""

import codecs
import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from corrq._support.errors import CorrqError

WINDOWS_CODE_PAGE = "cp1252"

_SAMPLE_BYTES = 1 << 16
# The little-endian UTF-32 mark begins with the UTF-16 one, so it is tried first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_WIDE_ENCODINGS = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")
# Control characters, less the white space, end-of-file and escape codes that occur in text.
_BINARY = re.compile(r"[\x00-\x08\x0e-\x19]")
_FALL_BACK = "corrq.windows"


def read_text(path: Path, encoding: str | None = None) -> str:
    """Return the text of a file with every line ending as a line feed."""
    with open_bytes(path) as stream, decoded(io.BytesIO(stream.read()), path, encoding) as text:
        return text.read()


@contextmanager
def open_bytes(path: Path) -> Iterator[IO[bytes]]:
    """Open a file or a pipe, and explain any failure to open or read it."""
    if "\0" in str(path):
        raise CorrqError(f"{str(path)!r} is not a file name. Check the path.")
    try:
        if path.is_dir():
            raise CorrqError(f"{path} is a folder. Name a file inside it.")
        with path.open("rb") as stream:
            yield stream
    except FileNotFoundError:
        raise CorrqError(f"{path} does not exist. Check the path.") from None
    except OSError as error:
        raise CorrqError(
            f"{path} cannot be read: {error.strerror or error}. Check the path and its permissions."
        ) from None


@contextmanager
def decoded(stream: IO[bytes], path: Path, encoding: str | None = None) -> Iterator[IO[str]]:
    """View a seekable stream as text. A byte-order mark outranks `encoding`."""
    sample = stream.read(_SAMPLE_BYTES)
    stream.seek(0)
    declared = next((name for mark, name in _MARKS.items() if sample.startswith(mark)), encoding)
    codec = declared or _guess_encoding(sample)
    errors = "strict" if declared or codec in _WIDE_ENCODINGS else _FALL_BACK
    try:
        text = io.TextIOWrapper(stream, codec, errors)
    except LookupError:
        raise CorrqError(
            f"The encoding {codec!r} is unknown. Use a name such as utf-8, utf-16 or cp1252."
        ) from None
    try:
        if _BINARY.search(codecs.getincrementaldecoder(codec)(errors).decode(sample)):
            raise CorrqError(f"{path} holds binary data, not {codec} text. Save it as UTF-8 text.")
        yield text
    except UnicodeError:
        raise CorrqError(
            f"{path} is not valid {codec} text: it is damaged or has another encoding. "
            "Save it as UTF-8."
        ) from None
    finally:
        text.detach()  # The stream stays the caller's to close.


def _guess_encoding(sample: bytes) -> str:
    if b"\0" in sample:
        # Only the right width and byte order turn digits and line ends back into ASCII.
        return max(("utf-8", *_WIDE_ENCODINGS), key=lambda codec: _ascii_share(sample, codec))
    try:
        codecs.getincrementaldecoder("utf-8")().decode(sample)
    except UnicodeDecodeError:
        return WINDOWS_CODE_PAGE
    return "utf-8"


def _ascii_share(sample: bytes, codec: str) -> float:
    text = sample.decode(codec, "replace")
    return sum("\t" <= character <= "~" for character in text) / max(len(text), 1)


def _decode_as_windows(error: UnicodeError) -> tuple[str, int]:
    """Rescue a file whose first accented letter comes after the sample."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode(WINDOWS_CODE_PAGE, "replace"), error.end


codecs.register_error(_FALL_BACK, _decode_as_windows)
