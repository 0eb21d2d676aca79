"""Compile sequential loops with Numba on first use, with a cache that parallel jobs can share."""

import functools
import hashlib
import os
import platform
import shutil
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

from corrq._support.files import file_lock

P = ParamSpec("P")
R = TypeVar("R")

#: For each kernel defined so far, the call that compiles it or loads it from the cache.
LOADERS: list[Callable[[], object]] = []
_ONE_AT_A_TIME = threading.Lock()  # the place of the cache is a global setting of Numba
#: The functions that kernels may call, each with the text of its file.
_INLINED: dict[Callable[..., Any], bytes] = {}


def inlined(function: Callable[P, R]) -> Callable[P, R]:
    """Mark a function that kernels call. It is compiled into each of them."""
    _INLINED[function] = Path(function.__code__.co_filename).read_bytes()
    return function


def kernel(signature: str) -> Callable[[Callable[P, R]], Callable[P, R]]:
    """Mark a Numba kernel with one signature. Of other modules it may use only what is `inlined`.

    Importing Numba takes longer than most jobs compute, so it waits for the first call.
    Fast-math stays off: it would let the last bits of a result depend on the processor.
    """

    def decorate(function: Callable[P, R]) -> Callable[P, R]:
        # Read now: by the first call, the file may no longer hold the code that was imported.
        source = Path(function.__code__.co_filename).read_bytes()

        @functools.cache
        def load() -> Any:
            with _ONE_AT_A_TIME:
                return _compile(function, signature, source)

        LOADERS.append(load)

        @functools.wraps(function)
        def call(*args: P.args, **kwargs: P.kwargs) -> R:
            result: R = load()(*args, **kwargs)
            return result

        return call

    return decorate


def _compile(function: Callable[..., Any], signature: str, source: bytes) -> Any:
    import numba

    for called in _called_by(function):
        _make_callable(called)
        source += _INLINED[called]
    jit = functools.partial(numba.njit, signature, error_model="numpy", nogil=True)
    users_folder = numba.config.CACHE_DIR
    try:
        folder = _cache_folder(function.__name__, source + signature.encode(), users_folder)
        folder.parent.mkdir(parents=True, exist_ok=True)
        numba.config.CACHE_DIR = str(folder)
        # Numba writes its index and its code as two files, so writers must take turns.
        with file_lock(folder.with_suffix(".lock"), timeout=120), _sealed(folder):
            return jit(cache=True)(function)
    except Exception:
        # The cache is unwritable or full. A fault in the kernel itself recurs here.
        return jit()(function)
    finally:
        numba.config.CACHE_DIR = users_folder


def _called_by(function: Callable[..., Any]) -> Iterator[Callable[..., Any]]:
    for name in function.__code__.co_names:
        if callable(called := function.__globals__.get(name)) and called in _INLINED:
            yield called
            yield from _called_by(called)


@functools.cache
def _make_callable(function: Callable[..., Any]) -> None:
    from numba.extending import register_jitable

    register_jitable(inline="always")(function)


@contextmanager
def _sealed(folder: Path) -> Iterator[None]:
    """Empty the folder unless it is as it was left: Numba would load and run damaged code."""
    seal = folder.with_suffix(".sha256")
    expected = seal.read_bytes() if seal.exists() else b""
    if _digest(folder) != expected:
        shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(exist_ok=True)
    yield
    if (digest := _digest(folder)) != expected:
        seal.write_bytes(digest)


def _digest(folder: Path) -> bytes:
    files = sorted(filter(Path.is_file, folder.rglob("*")))
    return hashlib.sha256(b"".join(map(Path.read_bytes, files))).digest()


def _cache_folder(name: str, source: bytes, users_folder: str) -> Path:
    """One folder for each kernel, text, compiler and processor, outside the installation."""
    import llvmlite.binding
    import numba

    identity = (
        source,
        Path(__file__).read_bytes(),  # for the options of the compiler
        numba.__version__,
        platform.python_version(),
        llvmlite.binding.get_host_cpu_name(),
    )
    digest = hashlib.sha256(repr(identity).encode()).hexdigest()[:16]
    root = users_folder or os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
    return Path(root) / "corrq" / f"{name}-{digest}"
