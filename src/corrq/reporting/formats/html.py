"""Render the report: one HTML file that needs nothing else."""

import base64
import re
from collections.abc import Mapping
from html import unescape
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup, escape

from corrq import methods as registry
from corrq.methods import METHODS
from corrq.reporting import contents, shown_methods
from corrq.reporting.findings.background import Background
from corrq.reporting.findings.order import NEGLIGIBLE_WAIT
from corrq.reporting.formats.equations import typeset
from corrq.reporting.formats.footnotes import Footnotes
from corrq.reporting.tables import case as case_tables
from corrq.reporting.tables import intervals
from corrq.reporting.tables.log import log_tables, week_table
from corrq.reporting.tables.sizing import sizing_tables
from corrq.reporting.words import case as case_words
from corrq.reporting.words import numbers, sizing
from corrq.reporting.words.character import character
from corrq.reporting.words.log import NOT_MODELLED
from corrq.reporting.words.names import (
    arrivals_name,
    describe,
    describe_arrivals,
    describe_settings,
)
from corrq.reporting.words.verdict import Verdict
from corrq.study.provenance import Provenance

_LINK = re.compile(r'<img src="figures/([^"]+)\.svg"')


def render_report(
    templates: Path, provenance: Provenance, verdict: Verdict, figures: Mapping[str, bytes]
) -> str:
    """`figures` holds SVG files, by their names without the ending."""
    cases = verdict.cases
    with_values = {row.method for case in cases.values() for row in case.results.rows if row.value}
    tabled = (table for sweep in verdict.sweeps for table in sweep.tables.values())
    swept = {column.key for table in tabled for column in table.columns}
    kinds = {kind for sweep in verdict.sweeps for kind in sweep.figures}
    environment = Environment(
        loader=FileSystemLoader(templates),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        number=numbers.number,
        percent=numbers.percent,
        setting=numbers.setting,
        count="{:,}".format,
        miss=describe,
        law=arrivals_name,
        character=character,
        settings=describe_settings,
        arrivals=describe_arrivals,
        symbols=_symbols,
    )
    environment.globals.update(
        config=provenance.config,
        provenance=provenance,
        verdict=verdict,
        cases=cases,
        sweeps=verdict.sweeps,
        paper=verdict.paper,
        cautions=Footnotes(),
        methods_with_values=with_values | swept,
        shown=shown_methods,
        shared_fits=contents.shared_fits(provenance.config.selected),
        uses=Background.of(cases.values(), swept, kinds, bool(verdict.paper.cases)),
        registry=registry,
        words=case_words,
        tables=case_tables,
        intervals=intervals,
        log_tables=log_tables,
        week_table=week_table,
        sizing_tables=sizing_tables,
        sizing_words=sizing,
        not_modelled=NOT_MODELLED,
        methods=METHODS,
        figures=figures,
        negligible_wait=NEGLIGIBLE_WAIT,
        typeset=typeset,
        model_summary=lambda model: (model.__doc__ or "").strip().partition("\n")[0],
    )
    page = environment.get_template("report.html.j2").render()
    # The figures take the place of their links. No text can pass for one, since its `<` is escaped.
    page = _LINK.sub(lambda link: f'<img src="{_data_address(figures[unescape(link[1])])}"', page)
    return page.encode(errors="replace").decode()  # a file's name may not be Unicode


def _symbols(text: str) -> Markup:
    """Escape a sentence, and set its subscripts."""
    escaped = str(escape(text))
    return Markup(re.sub(r"\b(I(?=_x)|α(?=_E))_(\w)\b", r"<i>\1<sub>\2</sub></i>", escaped))


def _data_address(svg: bytes) -> str:
    """As an image of its own, a figure's identifiers cannot clash with another's."""
    return f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}"
