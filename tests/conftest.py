import gc
import os
from pathlib import Path

import pytest
from hypothesis import settings

# Small matrices gain nothing from threads, and the test workers already fill the cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# As in a job: the libraries make many objects that last, and searching them for garbage is slow.
gc.set_threshold(100_000)

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")


#: Each of these starts the pipeline many times, so all of its tests count as slow.
SLOW = [
    "release",
    "robustness",
    "cluster",
    "pipeline/test_as_module.py",
    "pipeline/test_own_idea.py",
    "pipeline/test_installed.py",
    "pipeline/test_never_stale.py",
    "pipeline/test_reruns.py",
    "sweeps/test_pipeline.py",
]


def pytest_itemcollected(item):
    if any(item.path.is_relative_to(Path(__file__).parent / place) for place in SLOW):
        item.add_marker(pytest.mark.slow)


def pytest_addoption(parser):
    parser.addoption(
        "--paper-run",
        metavar="DIR",
        help="check the finished run in DIR against the references, in place of a new run",
    )


@pytest.fixture(autouse=True)
def _only_what_is_built_in(monkeypatch):
    """What one test defines, or loads as a plug-in, must not show in the next."""
    from corrq import plugins
    from corrq._support.registry import REGISTRIES

    monkeypatch.setattr(plugins, "_LOADED", {})
    yield
    for registry in REGISTRIES:
        for source in set(registry.sources.values()):
            registry.forget(source)
