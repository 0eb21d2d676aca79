"""Render the report: one HTML file that needs nothing else."""

import base64
import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup, escape

from corrq.methods import METHODS
from corrq.paper.comparison import Comparison
from corrq.reporting import errors, numbers, process, tables
from corrq.reporting.beside_paper import BesidePaper
from corrq.reporting.character import character
from corrq.reporting.description import describe_arrivals, describe_settings
from corrq.reporting.equations import typeset
from corrq.reporting.findings import Findings
from corrq.reporting.log_findings import NOT_MODELLED
from corrq.reporting.log_tables import log_tables
from corrq.reporting.order import change
from corrq.study.provenance import Provenance
from corrq.study.results import CaseResults


def render_report(
    templates: Path,
    provenance: Provenance,
    results: Mapping[str, CaseResults],
    comparisons: Sequence[Comparison],
    figures: Mapping[str, bytes],
) -> str:
    """`figures` holds SVG files, by their names without the ending."""
    config = provenance.config
    cases = {name: Findings(results[name], case) for name, case in config.selected.items()}

    def worst(quantity: str, method: str) -> errors.Miss | None:
        """A method's largest error over all cases."""
        found = filter(None, (case.worst(quantity, method) for case in cases.values()))
        return max(found, key=lambda miss: abs(miss.error), default=None)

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
        change=change,
        character=character,
        settings=describe_settings,
        arrivals=describe_arrivals,
        symbols=_symbols,
    )
    environment.globals.update(
        config=config,
        provenance=provenance,
        cases=cases,
        paper=BesidePaper(comparisons, cases),
        worst=worst,
        has_waits=lambda method: any(r.values("mean_wait", method) for r in results.values()),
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
    """Escape the project's own sentences, and set their subscripts."""
    return Markup(re.sub(r"\bI_x\b", "<i>I<sub>x</sub></i>", escape(text)))


def _data_address(svg: bytes) -> str:
    """As an image of its own, a figure's identifiers cannot clash with another's."""
    return f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}"
