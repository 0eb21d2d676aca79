"""Render the report: one HTML file that needs nothing else."""

import base64
import re
from collections.abc import Mapping
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup, escape

from corrq.methods import METHODS
from corrq.reporting import errors, numbers, process, tables
from corrq.reporting.cautions import Cautions
from corrq.reporting.character import character
from corrq.reporting.description import describe_arrivals, describe_settings
from corrq.reporting.equations import typeset
from corrq.reporting.log_findings import NOT_MODELLED
from corrq.reporting.log_tables import log_tables
from corrq.reporting.verdict import Verdict
from corrq.study.provenance import Provenance


def render_report(
    templates: Path, provenance: Provenance, verdict: Verdict, figures: Mapping[str, bytes]
) -> str:
    """`figures` holds SVG files, by their names without the ending."""
    cases = verdict.cases
    shown = {row.method for case in cases.values() for row in case.results.rows if row.value}
    tabled = (table for sweep in verdict.sweeps for table in sweep.tables.values())
    shown |= {column.key for table in tabled for column in table.columns}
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
        miss=errors.describe,
        law=errors.arrivals_name,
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
        cautions=Cautions(),
        shown_methods=shown,
        tables=tables,
        process=process,
        log_tables=log_tables,
        not_modelled=NOT_MODELLED,
        methods=METHODS,
        paper_methods=[name for name, method in METHODS.items() if method.is_papers],
        figures=figures,
        negligible_wait=errors.NEGLIGIBLE_WAIT,
        typeset=typeset,
        model_summary=lambda model: model.__doc__.partition("\n")[0],
        figure_source=lambda stem: _data_address(figures[stem]),
    )
    return environment.get_template("report.html.j2").render()


def _symbols(text: str) -> Markup:
    """Escape a sentence, and set its subscripts."""
    return Markup(re.sub(r"\bI_x\b", "<i>I<sub>x</sub></i>", escape(text)))


def _data_address(svg: bytes) -> str:
    """As an image of its own, a figure's identifiers cannot clash with another's."""
    return f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}"
