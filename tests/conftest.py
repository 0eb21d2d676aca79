import gc
import os

from hypothesis import settings

# Small matrices gain nothing from threads, and the test workers already fill the cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# As in a job: the libraries make many objects that last, and searching them for garbage is slow.
gc.set_threshold(100_000)

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption(
        "--paper-run",
        metavar="DIR",
        help="check the finished run in DIR against the references, in place of a new run",
    )
