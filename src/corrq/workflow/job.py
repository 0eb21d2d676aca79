"""How a script gets its work: `script.py INPUT... --output OUTPUT...`, with JSON on its input."""

import fcntl
import gc
import json
import os
import resource
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NoReturn

from corrq._support.errors import plain_errors
from corrq.workflow.location import JOBS_LOCK

# A job is short, and its libraries make many objects that last. Searching them for garbage at the
# default rate, and freeing them one by one at the end, would take a quarter of its time.
gc.set_threshold(500_000)


@dataclass(frozen=True)
class Job:
    settings: dict[str, Any]
    inputs: list[Path]
    outputs: list[Path]

    @property
    def case(self) -> str:
        return str(self.settings["case"])

    @property
    def output(self) -> Path:
        (only,) = self.outputs
        return only

    def named(self, *stems: str) -> list[Path]:
        """The inputs whose file name, without its ending, is one of these."""
        return [path for path in self.inputs if path.stem in stems]

    def outputs_for(self, name: str) -> list[Path]:
        """The case's table or figure of this name, in each format."""
        return [path for path in self.outputs if path.stem == f"{self.case}-{name}"]

    def other_than(self, *stems: str) -> list[Path]:
        return [path for path in self.inputs if path.stem not in stems]


def run(main: Callable[[Job], None]) -> NoReturn:
    """Run a script's `main`, and leave in the log what it made or why it failed."""
    split = sys.argv.index("--output")
    paths = [Path(argument) for argument in sys.argv]
    job = Job(json.load(sys.stdin), paths[1:split], paths[split + 1 :])
    with plain_errors(), _at_work():
        main(job)
    usage = resource.getrusage(resource.RUSAGE_SELF)
    print(*(f"wrote {path}" for path in job.outputs), sep="\n")
    seconds = usage.ru_utime + usage.ru_stime
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
    print(f"took {seconds:.2f} s of processor time and {megabytes:.0f} MB", flush=True)
    os._exit(0)


@contextmanager
def _at_work() -> Iterator[None]:
    with ExitStack() as stack:
        with suppress(OSError):  # a file system without locks, or a script run by hand
            fcntl.flock(stack.enter_context(JOBS_LOCK.open("a+")), fcntl.LOCK_SH)
        yield
