"""Traces that are drawn or read one replication at a time."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from corrq._support.arrays import Floats
from corrq._support.files import replacing
from corrq._support.streams import random_stream
from corrq.models import Process

#: Drawn traces are rounded to seven digits, which halves the disk and is far below their noise.
DRAWN_TYPE = np.dtype("<f4")


@dataclass(frozen=True)
class Sampling:
    """Some replications of a case: their random numbers and their size."""

    seed: int
    case: str
    first: int  # counted from 1
    last: int
    customers: int
    warmup: int

    @property
    def replications(self) -> range:
        return range(self.first, self.last + 1)

    def stream(self, purpose: str, replication: int) -> np.random.Generator:
        return random_stream(self.seed, self.case, purpose, replication)


class Traces(Sequence[Floats]):
    """Each trace is made when it is asked for, and only the latest is kept."""

    def __init__(self, makers: Sequence[Callable[[], Floats]]) -> None:
        self._makers = makers
        self._latest: tuple[int, Floats] | None = None

    @classmethod
    def drawn(cls, model: Process, sampling: Sampling, purpose: str = "service") -> "Traces":
        def draw(replication: int) -> Floats:
            size = sampling.warmup + sampling.customers
            return model.sample(sampling.stream(purpose, replication), size, DRAWN_TYPE)

        return cls([partial(draw, replication) for replication in sampling.replications])

    @classmethod
    def stored(cls, paths: Sequence[Path], sampling: Sampling | None = None) -> "Traces":
        """All that the files hold, or only as many as these replications."""
        readers = [reader for path in paths for reader in _readers(path)]
        return cls(readers[: len(sampling.replications) if sampling else None])

    def __len__(self) -> int:
        return len(self._makers)

    def __getitem__(self, index: Any) -> Any:
        latest = self._latest
        if latest is None or latest[0] != index:
            self._latest = latest = None  # so that two traces are never held at once
            self._latest = latest = index, self._makers[index]()
        return latest[1]


def store_traces(path: Path, traces: Sequence[Floats]) -> None:
    """Write traces of one length as the rows of a .npy file."""
    with replacing(path) as stream:
        shape, dtype = (len(traces), len(traces[0])), traces[0].dtype.str
        header = {"descr": dtype, "fortran_order": False, "shape": shape}
        np.lib.format.write_array_header_1_0(stream, header)
        for trace in traces:
            stream.write(np.ascontiguousarray(trace).data)


def _readers(path: Path) -> list[Callable[[], Floats]]:
    with path.open("rb") as stream:
        np.lib.format.read_magic(stream)
        (rows, length), _, dtype = np.lib.format.read_array_header_1_0(stream)
        start = stream.tell()
    offsets = [start + row * length * dtype.itemsize for row in range(rows)]
    return [partial(np.fromfile, path, dtype, length, offset=offset) for offset in offsets]
