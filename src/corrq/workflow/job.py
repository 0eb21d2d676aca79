"""Run a rule's script: `SCRIPT [PLUGIN...] --log LOG --output FILE... --NAME VALUE...`.

Each option is an argument of the script's `main`. One that takes paths is an input, and any other
is a parameter, in JSON. The job keeps its own log and receipts, so that its command does the same
from a terminal, on a cluster and under any of Snakemake's options.
"""

import fcntl
import os
import re
import resource
import runpy
import shlex
import sys
from collections.abc import Mapping, Sequence
from contextlib import ExitStack, redirect_stderr, redirect_stdout, suppress
from itertools import takewhile
from pathlib import Path
from traceback import format_exc
from typing import Any, get_type_hints

from pydantic import TypeAdapter

from corrq._support.errors import ERROR_PREFIX, plain_errors
from corrq.plugins import load_plugins
from corrq.workflow.folder import Folder
from corrq.workflow.location import PROGRESS
from corrq.workflow.other_runs import record_other_runs
from corrq.workflow.receipts import Receipt, job_hash


def command_line(
    code: Sequence[str], inputs: Mapping[str, str | Sequence[str]], settings: Mapping[str, str]
) -> str:
    """What `run` takes, but for the outputs and the log."""
    words = list(code)
    for name, value in {**inputs, **settings}.items():
        words += [f"--{name}", *([value] if isinstance(value, str) else value)]
    return shlex.join(words)


def run(arguments: Sequence[str], started: float) -> int:
    """The exit status. `started` is a time before any of the job's code was read."""
    code = [Path(word) for word in takewhile(lambda word: not word.startswith("--"), arguments)]
    script, options = code[0], _options(arguments)
    log, outputs = Path(*options.pop("log")), list(map(Path, options["output"]))
    folder = Folder.of_log(log)
    with plain_errors():
        folder.check_free([log, *outputs])
        folder.record([log])
        log.parent.mkdir(parents=True, exist_ok=True)
        stream = log.open("w", buffering=1, encoding="utf-8", errors="replace")
    with stream, ExitStack() as stack:
        with suppress(OSError):  # a file system without locks
            folder.state.mkdir(parents=True, exist_ok=True)
            # A run that follows a killed one waits for this, lest we overwrite its results.
            fcntl.flock(stack.enter_context((folder.state / "jobs.lock").open("a+")), fcntl.LOCK_SH)
        try:
            with redirect_stdout(stream), redirect_stderr(stream), plain_errors():
                before = {path: folder.receipt(path) for path in outputs}
                folder.record(outputs)
                receipt = bytes(_work(code, options, folder, started))
                folder.record(outputs, receipt)
                read = map(Path, options.get("published", []))
                changed = [path for path in outputs if before[path] != receipt]
                record_other_runs(folder, changed, described=[*read, *outputs])
                print(*(f"wrote {path}" for path in outputs), _usage(), sep="\n")
            return 0
        except SystemExit as stop:
            failure = stop.code
        except Exception:
            failure = f"{format_exc()}{ERROR_PREFIX}{script.name} failed, by a fault in its code."
        if isinstance(failure, int):
            return failure
        if PROGRESS not in os.environ:
            print(failure, file=sys.stderr)
        print(failure, file=stream)
    return 1


def _work(
    code: list[Path], options: dict[str, list[str]], folder: Folder, started: float
) -> Receipt:
    script, *plugins = code
    load_plugins(plugins)
    main = runpy.run_path(str(script))["main"]
    values: dict[str, Any] = {}
    kinds, params, inputs = get_type_hints(main, include_extras=True), {}, {"script": code}
    for name, words in options.items():
        if kinds[name] in (Path, list[Path]):
            paths = list(map(Path, words))
            values[name] = Path(*words) if kinds[name] is Path else paths
            inputs[name] = paths if name != "output" else []
        else:
            (params[name],) = words
            text = Path(words[0][1:]).read_bytes() if words[0].startswith("@") else words[0]
            values[name] = TypeAdapter(kinds[name]).validate_json(text)
    job = job_hash(folder, params, inputs)
    main(**values)
    outside = [path for paths in inputs.values() for path in paths if folder.receipt(path) is None]
    return Receipt.of_this_process(job, outside, started)


def _options(words: Sequence[str]) -> dict[str, list[str]]:
    options: dict[str, list[str]] = {}
    values: list[str] = []
    for word in words:
        if word.startswith("--"):
            values = options.setdefault(word[2:], [])
        else:
            values.append(word)
    return options


def _usage() -> str:
    usage = resource.getrusage(resource.RUSAGE_SELF)
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
    with suppress(OSError, IndexError):  # on Linux that peak is at least Snakemake's own
        status = Path("/proc/self/status").read_text()
        megabytes = int(re.findall(r"VmHWM:\s*(\d+)", status)[0]) * 1024 / 1e6
    return f"took {usage.ru_utime + usage.ru_stime:.2f} s of processor time and {megabytes:.0f} MB"
