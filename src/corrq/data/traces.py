"""Stored traces, which the stages read one replication at a time."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass
from functools import partial
from pathlib import Path
from typing import Any, overload

import numpy as np

from corrq._support.arrays import Floats
from corrq._support.files import read_json, replacing, write_json
from corrq._support.streams import random_stream
from corrq.models import parse_process

#: Drawn traces are rounded to seven digits, which halves the disk and is far below their noise.
DRAWN_TYPE = np.dtype("<f4")


@dataclass(frozen=True)
class Recipe:
    """All that determines some replications of a model's trace."""

    seed: int
    case: str
    service: Mapping[str, Any]
    length: int
    replications: Sequence[int]

    def draw(self, replication: int) -> Floats:
        rng = random_stream(self.seed, self.case, "service", replication)
        return parse_process(self.service).sample(rng, self.length, DRAWN_TYPE)

    def store(self, path: Path) -> None:
        """Write the traces as the rows of a .npy file, or only the recipe to a .json file."""
        if path.suffix == ".json":
            write_json(path, asdict(self))
            return
        shape = len(self.replications), self.length
        with replacing(path) as stream:
            header = {"descr": DRAWN_TYPE.str, "fortran_order": False, "shape": shape}
            np.lib.format.write_array_header_1_0(stream, header)
            for replication in self.replications:
                stream.write(self.draw(replication).data)


def store_measured(path: Path, values: Floats) -> None:
    """Write a measured trace at full precision, as a single replication."""
    with replacing(path) as stream:
        np.save(stream, values[None])


class Traces(Sequence[Floats]):
    """The replications in some files, each read or drawn again only when it is asked for."""

    def __init__(self, paths: Sequence[Path]) -> None:
        self._loaders = [loader for path in paths for loader in _loaders(path)]

    def __len__(self) -> int:
        return len(self._loaders)

    @overload
    def __getitem__(self, index: int) -> Floats: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Floats]: ...
    def __getitem__(self, index: int | slice) -> Floats | Sequence[Floats]:
        if isinstance(index, slice):
            return [load() for load in self._loaders[index]]
        return self._loaders[index]()


def _loaders(path: Path) -> list[Callable[[], Floats]]:
    if path.suffix == ".json":
        recipe = Recipe(**read_json(path))
        return [partial(recipe.draw, replication) for replication in recipe.replications]
    with path.open("rb") as stream:
        np.lib.format.read_magic(stream)
        (rows, length), _, dtype = np.lib.format.read_array_header_1_0(stream)
        start = stream.tell()
    offsets = [start + row * length * dtype.itemsize for row in range(rows)]
    return [partial(np.fromfile, path, dtype, length, offset=offset) for offset in offsets]
