"""`corrq.analyze`: every stage on measured times, in one process. The command is this too."""

import hashlib
import io
import os
from collections.abc import Mapping
from functools import cached_property
from html import escape
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from corrq._support.arrays import Floats
from corrq._support.errors import CorrqError
from corrq._support.files import file_hash
from corrq._support.messages import argument, checked
from corrq.api.options import CASE, Options
from corrq.data import read_durations
from corrq.paper.comparison import compare, comparison_csv
from corrq.paper.published import published_cells
from corrq.queueing.queue import Times
from corrq.reporting import contents
from corrq.reporting.findings import Findings
from corrq.reporting.summary import summary
from corrq.reporting.table_files import result_files
from corrq.study.case import run_case
from corrq.study.config.model import Config
from corrq.study.results import CaseResults, Source
from corrq.workflow.folder import Folder
from corrq.workflow.location import ROOT
from corrq.workflow.provenance import provenance_of

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


def analyze(data: Any, column: str | int | None = None, **options: Any) -> "Analysis":
    """Find whether autocorrelation matters in measured times, and the waits and stock to expect.

    Parameters
    ----------
    data
        The path of a file, or an array, a list, a Series or a DataFrame.
    column
        A name, or a position from 1.
    **options
        Each flag of `corrq analyze` but `--out`, as in `arrivals=["erlang:2"]`,
        `utilizations=[0.5, 0.8]` or `drop_invalid=True`. docs/own-data.md lists them.

    Returns
    -------
    An `Analysis`, which a notebook shows as its report.
    """
    chosen = checked(Options.model_validate, {"column": column} | options)
    return Analysis.of(*read(data, chosen), chosen)


def read(data: Any, options: Options) -> tuple[Floats, Source, str]:
    """The times, where they came from, and the path to record."""
    if isinstance(data, str | PathLike):
        path = Path(data)
        if path.is_fifo() or path.is_char_device():
            raise CorrqError(f"{path} can be read only once. Save the data to a file first.")
        found = read_durations(path, **options.reading)
        source = Source(path.name, file_hash(path), found.column, found.dropped, found.remarks)
        return found.values, source, str(path.absolute())
    from corrq.api.times import as_trace

    times = as_trace(data, options.column)
    digest = hashlib.sha256(times.tobytes()).hexdigest()
    return times, Source("data in memory", digest, str(options.column or "values"), 0, ()), ""


class Analysis:
    """What `corrq analyze` gives.

    Attributes
    ----------
    summary
        The text that the command prints.
    results, notes
        DataFrames with the columns of results.csv and notes.csv.
    tables, figures
        DataFrames and Matplotlib figures, by name.
    """

    def __init__(self, config: Config, results: CaseResults) -> None:
        self._config, self._results = config, results
        self._findings = Findings(results, config.cases[CASE])

    @classmethod
    def of(cls, times: Floats, source: Source, path: str, options: Options) -> "Analysis":
        config = options.config(path)
        case, sampling = config.cases[CASE], config.simulation.sampling(config.seed, CASE)
        measured = {}
        for name, trace in case.traces.items():
            if name:
                reading = Options.model_validate(trace.model_dump(exclude={"kind", "path"}))
                gaps, origin, _ = read(trace.path, reading)
                measured[name] = case.streams[name].times(sampling, [gaps]), origin
        service, threads = (
            Times(CASE, None, [times], sampling),
            options.cores or os.cpu_count() or 1,
        )
        return cls(config, run_case(service, config.questions(CASE), source, measured, threads))

    def __repr__(self) -> str:
        count = self._results.service.statistics.estimate.count
        return f"<Analysis of {count:,} times. {self._findings.order.verdict}>"

    def _repr_html_(self) -> str:
        """In a frame of its own, so that its style and the notebook's stay apart."""
        page = escape(self._report.replace('href="#', 'href="about:srcdoc#'))
        return f'<iframe title="corrq" srcdoc="{page}" style="width:100%;height:40rem"></iframe>'

    @property
    def summary(self) -> str:
        return summary(self._findings)

    @property
    def results(self) -> "pd.DataFrame":
        return self._frame("results.csv")

    @property
    def notes(self) -> "pd.DataFrame":
        return self._frame("notes.csv")

    @property
    def tables(self) -> "dict[str, pd.DataFrame]":
        names = contents.tables_of(self._findings.case)
        return {name: self._frame(f"tables/{CASE}-{name}.csv") for name in names}

    @cached_property
    def figures(self) -> "dict[str, Figure]":
        from corrq.reporting.figures import draw_figure

        names = contents.figures_of(self._findings.case)
        return {name: draw_figure(name, self._results) for name in names}

    def save(self, folder: str | PathLike[str]) -> Path:
        """Write `folder/results` as `--out` does, in place of an earlier analysis there.

        Returns
        -------
        The path of the report.
        """
        results = results_folder(argument("folder", folder, Path))
        results.replace(
            {
                **self._texts,
                **{f"figures/{name}": image for name, image in self._images.items()},
                "comparison.csv": comparison_csv(compare(published_cells(), {}, {})),
                "provenance.json": provenance_of(self._config, [self._results]).as_json(),
                "report.html": self._report,
            }
        )
        return (results.results / "report.html").absolute()

    def _frame(self, name: str) -> "pd.DataFrame":
        import pandas as pd

        return pd.read_csv(io.StringIO(self._texts[name]), float_precision="round_trip")

    @cached_property
    def _texts(self) -> Mapping[str, str]:
        return dict(result_files([self._results]))

    @cached_property
    def _images(self) -> Mapping[str, bytes]:
        from corrq.reporting.canvas import figure_bytes

        return {
            f"{CASE}-{name}.{ending}": figure_bytes(figure, ending)
            for name, figure in self.figures.items()
            for ending in contents.FIGURE_FORMATS
        }

    @cached_property
    def _report(self) -> str:
        from corrq.reporting.html import render_report

        provenance = provenance_of(self._config, [self._results])
        images = {name[:-4]: image for name, image in self._images.items() if name.endswith("svg")}
        return render_report(ROOT / "report", provenance, {CASE: self._results}, [], images)


def results_folder(directory: Path) -> Folder:
    if directory.exists() and not directory.is_dir():
        raise CorrqError(f"{directory} is a file. Name a folder for the results.")
    return Folder(directory / "results")
