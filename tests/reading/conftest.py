import numpy as np
import pytest


@pytest.fixture
def values():
    """Durations that need all 17 digits, so that any loss in parsing shows."""
    return np.random.default_rng(1).lognormal(size=120).tolist()


@pytest.fixture
def save(tmp_path):
    def write(content, name="data.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write
