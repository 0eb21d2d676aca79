"""A run in the terminal: its progress, any failure, and the verdict."""

import re
import signal
import time
from collections.abc import Sequence
from pathlib import Path

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn
from rich.table import Column

from corrq._support.errors import logged_error, say_safely
from corrq.workflow.location import VERDICT

_PLAIN_LINES = 10  # of progress, where the output is no terminal


class Display:
    def __init__(self, jobs: int, folder: Path, no_colour: bool = False) -> None:
        self._jobs, self._done, self._folder, self._started = jobs, 0, folder, time.time()
        self._running: dict[int, tuple[str, Sequence[str]]] = {}
        self._said: set[str] = set()
        self._finished_rules: set[str] = set()
        self._console = Console(stderr=True, no_color=no_colour or None)
        self._bar = Progress(
            BarColumn(bar_width=30),
            MofNCompleteColumn(),
            TimeElapsedColumn(),
            TextColumn("{task.description}", markup=False, table_column=Column(no_wrap=True)),
            console=self._console,
            refresh_per_second=2,
            transient=True,
            disable=not self._console.is_interactive,
        )
        self._task = self._bar.add_task("", total=jobs)
        if jobs:
            self.say(f"Running {_jobs(jobs)} in {folder}")
            self._bar.start()

    def say(self, text: str) -> None:
        """Snakemake repeats itself, and this does not."""
        if text not in self._said:
            self._said.add(text)
            self._console.out(text, highlight=False)

    def start(self, job: int, rule: str, wildcards: Sequence[str]) -> None:
        self._running[job] = rule, wildcards
        self._refresh()

    def finish(self, job: int) -> None:
        rule, _ = self._running.pop(job, ("", ()))
        self._finished_rules.add(rule)
        before, self._done = self._done, self._done + 1
        is_step = _PLAIN_LINES * self._done // self._jobs > _PLAIN_LINES * before // self._jobs
        if is_step and self._bar.disable and self._done < self._jobs:
            self.say(f"{self._done} of {self._jobs} jobs done after {self._elapsed}")
        self._refresh()

    def fail(self, job: int, rule: str, logs: Sequence[Path], status: str) -> None:
        """`status` is what the executor knows of the failure."""
        self._running.pop(job, None)
        logs = [self._folder / log for log in logs]
        logged = filter(None, (logged_error(log, self._started) for log in logs))
        cause = next(logged, f"{status} (log: {', '.join(map(str, logs))})" if logs else status)
        self.say(f"Error in rule {rule}:\n{cause}")

    def end(self, log: str, is_up_to_date: bool) -> None:
        """`is_up_to_date` says that a whole run found nothing to do."""
        if not self._bar.disable:
            self._bar.stop()
        if self._jobs:
            share = "Finished" if self._done >= self._jobs else f"Stopped after {self._done} of"
            self.say(f"{share} {_jobs(self._jobs)} in {self._elapsed}.")
        if log:
            self.say(f"Full log: {log}")
        if "scoreboard" in self._finished_rules:
            self.say(f"Scoreboard: {self._folder / 'results/scoreboard/summary.md'}")
        is_whole = is_up_to_date or "all" in self._finished_rules
        if is_whole and (verdict := self._folder / VERDICT).exists():
            results = self._folder / "results"
            lines = ["", verdict.read_text(encoding="utf-8")]
            if any(results.glob("sweeps/*.csv")):
                lines.append(f"Sweeps: {results / 'sweeps'}")
            lines += [f"Report: {results / 'report.html'}", f"As PDF: {results / 'report.pdf'}"]
            say_safely("\n".join(lines))

    @property
    def _elapsed(self) -> str:
        seconds = time.time() - self._started
        return f"{seconds:.0f} s" if seconds < 180 else f"{seconds / 60:,.0f} min"

    def _refresh(self) -> None:
        names = [" ".join([rule, *wildcards[:1]]) for rule, wildcards in self._running.values()]
        more = f" and {len(names) - 2} more" if len(names) > 2 else ""
        self._bar.update(self._task, completed=self._done, description=", ".join(names[:2]) + more)


def describe_exit(error: str) -> str:
    """How a job ended, from the text of a CalledProcessError if there was one."""
    ending = re.search(r"(?:exit status (\d+)|died with <Signals\.\w+: (\d+)>)\.\s*$", error)
    if not ending:
        return "The job failed."
    # A shell reports a child's signal as 128 and its number.
    number = int(ending[2]) if ending[2] else int(ending[1]) - 128
    if number == signal.SIGKILL:
        return "The job was stopped from outside, perhaps for lack of memory."
    if number in (signal.SIGHUP, signal.SIGINT, signal.SIGTERM):
        return f"The job was stopped from outside, by {signal.Signals(number).name}."
    if ending[2]:
        return f"The job's command died of {signal.Signals(number).name}."
    return f"The job's command ended with exit status {ending[1]}."


def _jobs(count: int) -> str:
    return "1 job" if count == 1 else f"{count:,} jobs"
