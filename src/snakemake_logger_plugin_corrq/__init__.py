"""`snakemake --logger corrq`: a progress bar in place of the lists of files, and then the verdict.

Snakemake finds a plugin by its package's name, and imports it at every start. So this is a package
of its own, which loads corrq only once it is used.
"""

import logging
import os
import re
import sys
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent
from snakemake_interface_logger_plugins.settings import LogHandlerSettingsBase

if TYPE_CHECKING:
    from corrq.cli.progress import Display

#: What a user needs of the messages that are neither warnings nor errors.
_WORTH_SHOWING = re.compile(r"SLURM run ID|Trying to restart|Terminating proc|Creating conda")
#: The error of a failed job says more than these do.
_REDUNDANT = re.compile(r"CalledProcessError|Exiting because a job|At least one job did not")


@dataclass
class LogHandlerSettings(LogHandlerSettingsBase):  # type: ignore[misc]
    whole_run: bool = field(
        default=False, metadata={"help": "Show the verdict even if there is nothing to do."}
    )


class LogHandler(LogHandlerBase):  # type: ignore[misc]
    writes_to_file = has_filter = has_formatter = needs_rulegraph = False

    def __post_init__(self) -> None:
        from corrq.workflow.location import PROGRESS

        if self.writes_to_stream:
            os.environ[PROGRESS] = "1"
        self._display: Display | None = None
        self._early: list[str] = []  # until it is known whether jobs are to be run at all
        self._failed_commands: list[str] = []  # which Snakemake tells of before their jobs
        self._log = ""
        self._is_up_to_date = self._is_interrupted = False

    @property
    def writes_to_stream(self) -> bool:
        """Where the user asks for more, or for less, Snakemake's own handler stays."""
        asked = self.common_settings
        more = asked.dryrun, asked.verbose, asked.printshellcmds, asked.debug_dag
        return not (any(more) or asked.show_failed_logs or asked.quiet)

    def emit(self, record: logging.LogRecord) -> None:
        if not self.writes_to_stream:
            return
        event, text = getattr(record, "event", None), record.getMessage()
        if text.startswith("Complete log"):
            self._log = text.partition(": ")[2]
        elif text.startswith("Nothing to be done"):
            self._begin(0).say("Nothing to be done: the results are up to date.")
            self._is_up_to_date = bool(self.settings and self.settings.whole_run)
        elif event == LogEvent.RUN_INFO:
            self._begin(vars(record)["stats"]["total"])
        elif self._display:
            self._follow(self._display, event, text, vars(record))
        elif record.levelno >= logging.WARNING:
            print(self.format(record), file=sys.stderr)
            if record.levelno >= logging.ERROR:
                self._early.clear()  # so that the error is the last word
        else:
            self._early.append(self.format(record))

    def close(self) -> None:
        if self._display:
            self._display.end(self._log, self._is_up_to_date)
        elif self._early:  # no run, but one of Snakemake's other outputs
            print(*self._early, sep="\n", file=sys.stderr)
        self._display, self._early = None, []
        super().close()

    def _begin(self, jobs: int) -> "Display":
        from corrq.cli.progress import Display

        self._display = Display(jobs, Path.cwd(), no_colour=self.common_settings.nocolor)
        for text in filter(_WORTH_SHOWING.search, self._early):
            self._display.say(text)
        return self._display

    def _follow(self, display: "Display", event: Any, text: str, about: dict[str, Any]) -> None:
        self._is_interrupted |= text.startswith("Terminating proc")
        if event == LogEvent.JOB_INFO:
            display.start(about["jobid"], about["rule_name"], list(about["wildcards"].values()))
        elif event == LogEvent.JOB_FINISHED:
            display.finish(about["job_id"])
        elif event == LogEvent.JOB_ERROR and self._is_interrupted:
            return
        elif event == LogEvent.JOB_ERROR:
            logs = list(map(Path, about["log"]))
            display.fail(about["jobid"], about["rule_name"], logs, self._status(about))
        elif "CalledProcessError" in text:
            self._failed_commands.append(text)
        elif text.startswith("Falling back to 'sacct'"):  # as the Slurm plugin does by itself
            from corrq.workflow.cluster import SACCT_WARNING

            display.say(SACCT_WARNING)
        elif _WORTH_SHOWING.search(text) or (
            about["levelno"] >= logging.WARNING and not _REDUNDANT.search(text)
        ):
            display.say(text)

    def _status(self, about: dict[str, Any]) -> str:
        """What is known of how a job failed."""
        from corrq.cli.progress import describe_exit

        status = (about["rule_msg"] or "").strip()  # such as Slurm's, for a job that ran too long
        if status and not _REDUNDANT.search(status):
            return status
        command = (about["shellcmd"] or "").strip()
        its = (text for text in reversed(self._failed_commands) if command and command in text)
        return describe_exit(next(its, status))
