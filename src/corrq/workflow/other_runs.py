"""A run that makes only some files leaves those of other settings beside them, and must say so.

The job that makes such a file lists it in provenance.json, which holds however the run ends. The
run then puts a notice at the top of the report. The next whole run writes both afresh.
"""

import json
import re
import sys
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

from corrq._support.files import file_lock, write
from corrq.workflow.folder import MODEL_FILE, REPORT_FILES, Folder
from corrq.workflow.location import ROOT

KEY = "files_of_other_runs"
_NOTICE = (
    "Some results in this folder may come from other settings, data or code than this report: "
    f"provenance.json lists them under {KEY}. A run without targets makes all of them agree."
)
_NAMED = 12


def record_other_runs(
    folder: Folder, changed: Collection[Path], described: Collection[Path]
) -> None:
    """After a job. If it has written provenance.json, that describes the files `described`."""
    provenance = folder.results / "provenance.json"
    if not (provenance.exists() and any(map(folder.is_published, described))):
        return
    if provenance in described:
        others = folder.published() - {*described, folder.results / MODEL_FILE}
    else:
        others = set(filter(folder.is_published, changed))
    names = {path.relative_to(folder.results).as_posix() for path in others if path.exists()}
    if not names or folder.receipt(provenance) is None:
        return
    with file_lock(folder.state / "provenance.lock", timeout=60), suppress(json.JSONDecodeError):
        record = json.loads(provenance.read_bytes())
        record[KEY] = sorted(names.union(record.get(KEY, [])))
        folder.record([provenance])  # with an empty receipt, which no longer holds
        write(provenance, json.dumps(record, indent=2) + "\n")


def warn_of_other_runs(folder: Folder) -> None:
    """At the end of a run: in the terminal, and in the report."""
    page_file, pdf_file, provenance = (folder.results / name for name in REPORT_FILES)
    with suppress(OSError, json.JSONDecodeError):
        if not (others := json.loads(provenance.read_bytes()).get(KEY)):
            return
        print(
            f"corrq: warning: provenance.json and the report do not describe {_listed(others)}. "
            "Run without targets to bring the whole folder up to date.",
            file=sys.stderr,
        )
        page = page_file.read_text(encoding="utf-8")
        if _NOTICE in page or folder.receipt(page_file) is None:
            return
        from corrq.reporting.formats.pdf import report_pdf

        page = page.replace("</header>", f"<p><strong>{_NOTICE}</strong></p></header>", 1)
        write(page_file, page)
        if folder.receipt(pdf_file) is not None:
            with suppress(RuntimeError):  # the page of an earlier release, which Typst refuses
                write(pdf_file, report_pdf(page, ROOT / "report" / "report.typ"))


def removal_notice(removed: Collection[Path]) -> str:
    return f"Removed {_listed(removed)}, which the present settings do not make."


def _listed(files: Collection[Path | str]) -> str:
    """For example "15 files (mmpp-*, table05, table06)"."""
    stems = (re.sub(r"-[^-]*$", "-*", Path(file).stem) for file in files)
    names = sorted(set(stems))
    more = f" and {len(names) - _NAMED} more" if len(names) > _NAMED else ""
    count = "1 file" if len(files) == 1 else f"{len(files):,} files"
    return f"{count} ({', '.join(names[:_NAMED])}{more})"
