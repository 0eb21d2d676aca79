"""`corrq analyze`: `corrq.analyze` with flags, which prints the summary and saves the results."""

import re
import sys
from argparse import Namespace
from collections.abc import Sequence
from typing import Any

from corrq._support.errors import CorrqError, say_safely
from corrq.api.analysis import Analysis, results_folder
from corrq.api.options import Options
from corrq.data.options import Caller
from corrq.study.config.files import parse_yaml
from corrq.study.sources import read_all
from corrq.workflow.folder import MODEL_FILE, REPORT_FILES
from corrq.workflow.other_runs import removal_notice
from corrq.workflow.plan import VALUE_FILES

_LISTS = ("arrivals", "utilizations", "percentiles", "backorder", "lost_sale")


def analyze(flags: Namespace) -> None:
    # The flags, the folder and the file are checked first, so a mistake shows at once.
    settings = {name: getattr(flags, name) for name in Options.model_fields}
    settings |= {name: _listed(settings[name]) for name in _LISTS}
    if str(flags.patience).lstrip().startswith("{"):
        settings["patience"] = parse_yaml(flags.patience, "--patience")
    options = Options.checked(settings, as_flags=True)
    options.config(str(flags.file))
    folder = results_folder(flags.out)
    names = [*VALUE_FILES, *REPORT_FILES, *([MODEL_FILE] if options.fit_model else [])]
    folder.check_free(folder.results / name for name in names)
    groups = read_all(flags.file, options, Caller.COMMAND_LINE)
    count, source = (
        sum(len(one.jobs.durations) for one in groups.values()),
        next(iter(groups.values())).source,
    )
    left = sum(len(gone.arrivals) for one in groups.values() if (gone := one.jobs.abandoned))
    read = f"{count:,} service times ({source.column})"
    if left:
        read += f", and {left:,} abandoned"
    print(f"Read {flags.file}: {read}.", file=sys.stderr)

    analysis = Analysis.of(flags.file, groups, options, Caller.COMMAND_LINE)
    say_safely(analysis.summary)
    if removed := analysis._write_to(folder):
        print(removal_notice(removed), file=sys.stderr)
    say_safely(f"\nReport: {(folder.results / 'report.html').absolute()}")
    if suggestion := next(iter(groups.values())).jobs.suggestion:
        say_safely(f"\n{suggestion}")
    if options.fit_model:
        say_safely(f"Model: {(folder.results / MODEL_FILE).absolute()}")


def _listed(words: Sequence[str] | None) -> list[Any] | None:
    """Values separated by spaces or commas. One in braces is a mapping, as in a configuration."""
    if words is None:
        return None
    values: list[Any] = []
    for word in words:
        is_mapping = word.lstrip().startswith("{")
        if not is_mapping and re.search(r"\d,0\d", word):
            raise CorrqError(f"{word}: a comma separates values. Write numbers as in 1000 or 0.05.")
        values += [parse_yaml(word, word)] if is_mapping else word.replace(",", " ").split()
    return values
