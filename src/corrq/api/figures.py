"""A figure of the results, drawn again for a page of another size."""

from contextlib import suppress
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from pydantic import Field, ValidationError

from corrq._support.errors import CorrqError
from corrq._support.files import load
from corrq._support.messages import argument
from corrq._support.schema import suggestion
from corrq.api.analysis import Analysis
from corrq.reporting.contents import figures_of
from corrq.study.results import CaseResults

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def figure(
    results: Analysis | str | PathLike[str],
    name: str,
    *,
    width: float,
    font: str = "DejaVu Sans",
    font_size: float = 8,
) -> "Figure":
    """Draw one of a case's figures at a journal's width and in its font.

    Parameters
    ----------
    results
        What `analyze` gave, or the folder in which this version of corrq ran the pipeline.
    name
        As in the analysis's `figures` or in `results/figures`, such as "waits" or "mmpp-waits".
    width
        In inches. Panels that no longer fit side by side are stacked.
    font, font_size
        A font that Matplotlib knows, such as "STIXGeneral" for Times, and its size in points.
    """
    from matplotlib.font_manager import get_font_names

    from corrq.reporting.figures.canvas import page_style
    from corrq.reporting.figures.case import draw_figure

    width = argument("width", width, Annotated[float, Field(ge=2.5, le=20)])
    font_size = argument("font_size", font_size, Annotated[float, Field(ge=5, le=14)])
    if font not in (fonts := sorted(get_font_names())):
        raise CorrqError(f"font = {font!r}: Matplotlib has no such font; {suggestion(font, fonts)}")
    if isinstance(results, Analysis):
        drawings = {
            results._key(f"{case.name}-{kind}"): (kind, case.results)
            for case in results._findings
            for kind in figures_of(case.case)
        }
    else:
        drawings = _stored(argument("results", results, Path))
    if name not in drawings:
        raise CorrqError(f"name = {name!r}: no case has this figure; {suggestion(name, drawings)}")
    return draw_figure(*drawings[name], page_style(width, font, font_size))


def _stored(folder: Path) -> dict[str, tuple[str, CaseResults]]:
    """Each figure's kind and its case's results, by the stem of its files."""
    folder = folder / "results" if (folder / "results").is_dir() else folder
    drawings = {}
    with suppress(ValidationError):  # of another version's files
        for path in folder.glob("work/*/results.json"):
            case = load(path, CaseResults)
            for drawn in folder.glob(f"figures/{case.name}-*.svg"):
                drawings[drawn.stem] = drawn.stem.removeprefix(f"{case.name}-"), case
    if not drawings:
        raise CorrqError(
            f"{folder} holds no finished run of this version's pipeline. Run it there, or for "
            "measured times pass what corrq.analyze gives."
        )
    return drawings
