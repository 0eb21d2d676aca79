"""A newcomer's wait: from a fresh clone to the report."""

import json
import os
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from checkout import Checkout, timed


class FirstRun(NamedTuple):
    set_up: float
    to_report: float  # set-up included


def measure_first_run(checkout: Checkout, overlay: dict[str, Any], cores: int) -> FirstRun:
    """Of the checkout's last commit, with empty caches for pip, Numba and Matplotlib."""
    with TemporaryDirectory(prefix="corrq-benchmark-") as place:
        clone, settings = Path(place, "corrq"), Path(place, "overlay.json")
        timed(["git", "clone", checkout.root, clone])
        settings.write_text(json.dumps(overlay))
        caches = ("XDG_CACHE_HOME", "NUMBA_CACHE_DIR", "MPLCONFIGDIR", "PIP_CACHE_DIR")
        environment = os.environ | {name: f"{place}/{name}" for name in caches}
        set_up = timed(["./run", "--version"], cwd=clone, env=environment)
        command = ["./run", "--configfile", str(settings), "--cores", str(cores)]
        return FirstRun(set_up, set_up + timed(command, cwd=clone, env=environment))
