"""`corrq.analyze`: every stage on measured times, in one process. The command is this too."""

import io
import textwrap
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property
from html import escape
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from corrq._support.errors import CorrqError
from corrq._support.files import as_bytes
from corrq._support.messages import argument
from corrq._support.process import usable_cores
from corrq.api.options import CASE, Options
from corrq.data.options import Caller
from corrq.data.unserved import LEFT_IN_FRAME
from corrq.paper.audit import Audit
from corrq.paper.published import published_cells
from corrq.reporting import contents
from corrq.reporting.findings.case import Findings
from corrq.reporting.formats.model_file import model_yaml
from corrq.reporting.formats.table_files import own_table_files, value_files
from corrq.reporting.formats.terminal import summary
from corrq.reporting.words.case import importance
from corrq.study.case import run_case
from corrq.study.config.groups import with_groups, with_servers
from corrq.study.config.model import Config
from corrq.study.provenance import Provenance
from corrq.study.replay.default_servers import needs_observed
from corrq.study.results import CaseResults
from corrq.study.sources import Measured, read_all, read_one
from corrq.study.stopping import replications_for_log, run_long_enough
from corrq.workflow.folder import MODEL_FILE, Folder
from corrq.workflow.location import ROOT
from corrq.workflow.provenance import provenance_of

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

_TEMPLATES = ROOT / "report"

#: Columns whose cells stay text, even if they read as 01 or NA.
_LABELS = ("case", "arrivals", "group", "days", "from")
_LONG_LOG = 500_000  # jobs, from which stages side by side would take gigabytes


def analyze(data: Any, column: str | int | None = None, **options: Any) -> "Analysis":
    """Find whether autocorrelation matters in measured times, and the waits and stock to expect.

    Parameters
    ----------
    data
        The path of a file, or an array, a list, a Series or a DataFrame, such as `read_log` gives.
    column
        A name, or a position from 1.
    **options
        Each flag of `corrq analyze` but `--out`, as in `arrivals=["erlang:2"]`,
        `utilizations=[0.5, 0.8]` or `drop_invalid=True`. docs/reference/commands.md lists them.

    Returns
    -------
    Analysis
        The findings, tables and figures. A notebook shows it as its report.
    """
    chosen = Options.checked({"column": column} | options)
    data = Path(data) if isinstance(data, str | PathLike) else data
    return Analysis.of(data, read_all(data, chosen, Caller.PYTHON), chosen, Caller.PYTHON)


class Analysis:
    """What `corrq analyze` gives.

    Attributes
    ----------
    summary
        The text that the command prints.
    results, notes
        DataFrames with the columns of results.csv and notes.csv.
    tables, figures
        DataFrames and Matplotlib figures, by name. With `by`, a name begins with its group.
    """

    def __init__(
        self, config: Config, results: Mapping[str, CaseResults], has_costs: bool = True
    ) -> None:
        self._config, self._results, self._has_costs = config, results, has_costs
        self._findings = [
            Findings(results[name], case, has_costs) for name, case in config.selected.items()
        ]
        self._svgs: dict[str, bytes] = {}

    @classmethod
    def of(
        cls,
        data: Any,
        groups: Mapping[str | None, Measured],
        options: Options,
        caller: Caller,
    ) -> "Analysis":
        jobs = next(iter(groups.values())).jobs
        if not isinstance(data, Path):  # a DataFrame's columns may have been known by their names
            known = {"arrival": jobs.arrivals, "start": jobs.starts, "wait": jobs.waits}
            found = [role for role, times in known.items() if times is not None]
            found = [role for role in found if role != "arrival" or options.gap is None]
            options = options.model_copy(update={x: getattr(options, x) or x for x in found})
            if not options.abandoned and any(one.jobs.abandoned for one in groups.values()):
                options = options.model_copy(update={"abandoned": [LEFT_IN_FRAME]})
        path = str(data.absolute()) if isinstance(data, Path) and data.is_file() else "-"
        is_log = jobs.arrivals is not None
        longest = max(len(group.jobs.durations) for group in groups.values())
        if is_log and options.replications is None:
            options = options.model_copy(update={"replications": replications_for_log(longest)})
        config = _config(options, path, groups)
        measured = {
            name: {
                key: groups[it.group] if it is case.service else read_one(Path(it.path), it, caller)
                for key, it in case.traces.items()
            }
            for name, case in config.selected.items()
        }
        cores = options.cores or (1 if is_log and longest >= _LONG_LOG else usable_cores())
        if options.customers is None:
            config, results = run_long_enough(config, measured, cores)
        else:
            results = {name: run_case(config, name, measured[name], cores) for name in measured}
        return cls(config, results, options.has_costs)

    def __repr__(self) -> str:
        count = sum(one.service.statistics.estimate.count for one in self._results.values())
        (first, *others) = self._findings
        verdict = f"{len(others) + 1} groups." if others else importance(first)
        return f"<Analysis of {count:,} times. {textwrap.shorten(verdict, 200)}>"

    def _repr_html_(self) -> str:
        """In a frame of its own, so that its style and the notebook's stay apart."""
        page = escape(self._page.replace('href="#', 'href="about:srcdoc#'))
        return f'<iframe title="corrq" srcdoc="{page}" style="width:100%;height:40rem"></iframe>'

    @property
    def summary(self) -> str:
        return "\n\n".join(
            f"== {one.case.title} ==\n\n{summary(one)}" if one.case.title else summary(one)
            for one in self._findings
        )

    @property
    def results(self) -> "pd.DataFrame":
        return self._frame("results.csv")

    @property
    def notes(self) -> "pd.DataFrame":
        return self._frame("notes.csv")

    @property
    def tables(self) -> "dict[str, pd.DataFrame]":
        stems = (f"{one.name}-{x}" for one in self._findings for x in contents.tables_of(one.case))
        return {self._key(stem): self._frame(f"tables/{stem}.csv") for stem in stems}

    @property
    def figures(self) -> "dict[str, Figure]":
        return {self._key(stem): figure for stem, figure in self._figures.items()}

    def save(self, folder: str | PathLike[str]) -> Path:
        """Write `folder/results` as `--out` does, in place of an earlier analysis there.

        Returns
        -------
        pathlib.Path
            The path of the report.
        """
        results = results_folder(argument("folder", folder, Path))
        self._write_to(results)
        return (results.results / "report.html").absolute()

    def _write_to(self, folder: Folder) -> list[Path]:
        """Returns the earlier results that were removed."""
        files: dict[str, str | bytes] = {**self._texts, **self._report_files}
        files |= Audit.of(published_cells(), {}, {}).files()
        if any(one.model for one in self._results.values()):
            files[MODEL_FILE] = model_yaml(self._config, self._results)
        return folder.replace(files)

    def _key(self, stem: str) -> str:
        return stem.removeprefix(f"{CASE}-")

    @cached_property
    def _figures(self) -> "dict[str, Figure]":
        """By the stem of their files."""
        from corrq.reporting.figures.case import draw_figure

        return {
            f"{one.name}-{name}": draw_figure(name, one.results)
            for one in self._findings
            for name in contents.figures_of(one.case)
        }

    def _frame(self, name: str) -> "pd.DataFrame":
        import pyarrow as pa
        from pyarrow import csv  # which reads each number to its last bit

        table = csv.read_csv(
            io.BytesIO(as_bytes(self._texts[name])),
            parse_options=csv.ParseOptions(newlines_in_values=True),
            convert_options=csv.ConvertOptions(
                column_types=dict.fromkeys(_LABELS, pa.string()),
                null_values=[""],
                strings_can_be_null=True,
            ),
        )
        empty = [column.name for column in table.schema if pa.types.is_null(column.type)]
        frame = table.to_pandas().astype(dict.fromkeys(empty, float))
        if "group" in frame:  # without the apostrophe that keeps a spreadsheet from running it
            groups = {case: one.source and one.source.group for case, one in self._results.items()}
            frame["group"] = frame["case"].map(groups)
        return frame

    @cached_property
    def _texts(self) -> Mapping[str, str]:
        files = value_files(self._results.values())
        for one in self._findings:
            files |= own_table_files(one.results, one.title)
        return files

    def _svg(self, stem: str) -> bytes:
        from corrq.reporting.figures.canvas import as_svg

        if stem not in self._svgs:
            self._svgs[stem] = as_svg(self._figures[stem])
        return self._svgs[stem]

    @cached_property
    def _provenance(self) -> Provenance:
        return provenance_of(self._config, self._results.values())

    @cached_property
    def _page(self) -> str:
        from corrq.reporting.formats.html import render_report
        from corrq.reporting.words.verdict import Verdict

        verdict = Verdict(self._config, self._results, has_costs=self._has_costs)
        svgs = {stem: self._svg(stem) for stem in self._figures}
        return render_report(_TEMPLATES, self._provenance, verdict, svgs)

    @cached_property
    def _report_files(self) -> Mapping[str, bytes]:
        from corrq.reporting.formats.pdf import in_each_format
        from corrq.reporting.formats.report import page_files

        with ThreadPoolExecutor(2) as pool:  # converts figures while the next is drawn
            converted = [pool.submit(in_each_format, x, self._svg(x)) for x in self._figures]
            files = page_files(_TEMPLATES, self._provenance, self._page)
        return files | {name: file for one in converted for name, file in one.result().items()}


def _config(options: Options, path: str, groups: Mapping[str | None, Measured]) -> Config:
    """A group whose servers are observed does without the stock that one server gets unasked."""
    bare, stocked = (
        with_groups(options.config(path, with_stock), lambda _: map(str, groups))
        for with_stock in (False, True)
    )
    settled = with_servers(bare, lambda trace: needs_observed(groups[trace.group].jobs))
    observed = {name: case for name, case in settled.cases.items() if case != bare.cases[name]}
    return stocked.model_copy(update={"cases": stocked.cases | observed})


def results_folder(directory: Path) -> Folder:
    if directory.exists() and not directory.is_dir():
        raise CorrqError(f"{directory} is a file. Name a folder for the results.")
    return Folder(directory / "results")
