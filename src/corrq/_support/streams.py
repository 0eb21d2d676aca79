"""Independent random streams from one seed."""

import hashlib

import numpy as np


def random_stream(seed: int, case: str, purpose: str, replication: int) -> np.random.Generator:
    """The stream of one replication, which no other case, purpose or job order can disturb."""
    key = hashlib.sha256(repr((case, purpose, replication)).encode()).digest()
    spawn_key = np.frombuffer(key, dtype="<u4").tolist()
    return np.random.Generator(np.random.SFC64(np.random.SeedSequence(seed, spawn_key=spawn_key)))
