"""The look that all figures share, which leaves Matplotlib's global settings as they are."""

import io
import math
import warnings
from collections.abc import Sequence
from contextlib import AbstractContextManager
from typing import Any

import matplotlib.style
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

from corrq.methods import METHODS
from corrq.reporting.formats.pdf import in_each_format, needs_system_fonts
from corrq.statistics.jackknife import Interval

GREY = "#777777"
TRACE = "#8C510A"  # what is measured on the trace itself
WIDTH = 7.2  # inches
HALF = 3.6  # for a figure that stands beside another
_NARROWEST = 1.65  # a panel with its labels

Style = dict[Any, Any]
_STYLE: Style = {
    "font.family": "sans-serif",
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.titlelocation": "left",
    "axes.titley": 1.0,  # a fixed place saves measuring every label
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#444444",
    "axes.formatter.limits": (-3, 5),
    "axes.formatter.useoffset": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#E8E8E8",
    "legend.frameon": False,
    "legend.columnspacing": 1.4,
    "lines.linewidth": 1.3,
    "lines.markersize": 4,
    "text.parse_math": False,
    "svg.hashsalt": "corrq",
}
_NO_METADATA = dict.fromkeys(("Date", "Creator", "Format", "Type"))


def styled(changes: Style | None = None) -> AbstractContextManager[None]:
    """Figures are made within this."""
    return matplotlib.style.context(["default", _STYLE, changes or {}])


def page_style(width: float, font: str, font_size: float) -> Style:
    """For another page than the report's, to which the margins are then fitted."""
    return {
        "figure.figsize": (width, width),
        "figure.constrained_layout.use": True,
        "font.family": [font, "DejaVu Sans"],  # for the symbols that the first lacks
        "font.size": font_size,
        "axes.titlesize": font_size,
    }


class _Styled(Figure):
    """Ticks and their labels are made only when a figure is drawn, wherever that happens."""

    def __init__(self, width: float, height: float) -> None:
        super().__init__(figsize=(width, height))
        self._style = {key: matplotlib.rcParams[key] for key in _STYLE}

    def draw(self, renderer: Any) -> None:
        with matplotlib.rc_context(self._style):
            super().draw(renderer)

    def _repr_svg_(self) -> str:
        """For a notebook, whether or not it has loaded pyplot."""
        return as_svg(self).decode()


def blank(height: float, width: float = WIDTH) -> Figure:
    return _Styled(width, height)


def panels(
    count: int,
    across: int = 1,
    height: float = 2.2,
    width: float = WIDTH,
    shared: bool = False,
    top: float = 0.72,
) -> tuple[Figure, list[Axes]]:
    """A figure with room for a legend on top. Fixed margins draw twice as fast as fitted ones.

    Panels that are `shared` have the same scales, and labels only at the edge.
    """
    is_fitted = matplotlib.rcParams["figure.constrained_layout.use"]  # see `page_style`
    if is_fitted:
        width = matplotlib.rcParams["figure.figsize"][0]
        across = min(across, int(width / _NARROWEST))
        height = min(height, 0.85 * width / min(across, count))
    across = min(across, count)
    down = math.ceil(count / across)
    left, right, bottom, between = 0.8, 0.15, 0.5, 0.55 if shared else 0.85
    beside = 0.25 if shared else 0.82
    total = top + bottom + down * height + (down - 1) * between
    each = (width - left - right - (across - 1) * beside) / across
    margins = {
        "left": left / width,
        "right": 1 - right / width,
        "top": 1 - top / total,
        "bottom": bottom / total,
        "wspace": beside / each,
        "hspace": between / height,
    }
    figure = blank(total, width)
    grid = figure.add_gridspec(down, across, **({} if is_fitted else margins))
    all_axes = [figure.add_subplot(grid[divmod(i, across)]) for i in range(count)]
    for axes in [] if is_fitted else all_axes:
        axes.xaxis.set_label_coords(0.5, -0.29 / height)
        axes.yaxis.set_label_coords(-0.56 / each, 0.5)
    for place, axes in enumerate(all_axes if shared else []):
        axes.sharey(all_axes[0])
        for axis, is_edge in (
            (axes.xaxis, place >= count - across),
            (axes.yaxis, place % across == 0),
        ):
            axis.set_tick_params(label1On=is_edge)
            axis.label.set_visible(is_edge)
    return figure, all_axes


def draw(axes: Axes, method: str, x: Sequence[Any], y: Sequence[Any], **changes: Any) -> None:
    """A series in its method's colour and marker, if it has any point."""
    look = METHODS[method]
    if len(x):
        style: dict[str, Any] = {"color": look.colour, "marker": look.marker, "label": look.label}
        axes.plot(x, y, **(style | changes))


def draw_curve(axes: Axes, method: str, x: Sequence[Any], y: Sequence[Any], **changes: Any) -> None:
    """In its method's line. Curves often coincide, so a thinner one lies on top."""
    look = METHODS[method]
    line = {"linestyle": look.dashes, "linewidth": look.line_width, "zorder": 5 - look.line_width}
    draw(axes, method, x, y, **(line | {"marker": ""} | changes))


def interval_look(interval: Interval) -> dict[str, Any]:
    label = "Range over the quarters" if interval.is_range else "95% interval for the process"
    return {"color": TRACE, "alpha": 0.25, "zorder": 1, "label": label}


def remark(axes: Axes, text: str) -> None:
    """Say why a panel is empty."""
    axes.text(0.5, 0.7, text, ha="center", transform=axes.transAxes)


def use_log_scale(axes: Axes, which: str, span: float) -> None:
    """A logarithmic axis with plain labels, for data whose extremes differ by the factor `span`."""
    axes.set(**{f"{which}scale": "log"})
    axis = axes.xaxis if which == "x" else axes.yaxis
    if span < 100:
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_locator(NullLocator())


def subscripted(label: str) -> str:
    return label.replace("I_x", "Iₓ")


def finish(figure: Figure) -> Figure:
    """Add one legend for all panels."""
    entries: dict[str, Artist] = {}
    for axes in figure.axes:
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True):
            entries.setdefault(subscripted(label), handle)
    if entries:
        # In characters, with eight for each handle.
        room = 130.5 * figure.get_figwidth() / matplotlib.rcParams["font.size"]
        across = len(entries)
        if sum(len(label) + 8 for label in entries) >= room:
            across = math.ceil(across / 2)  # a third row would reach the panels' titles
            if figure.get_figwidth() < WIDTH:  # where there are none
                across = min(across, int(room // (max(map(len, entries)) + 5)) or 1)
        place: Any = "outside upper center" if figure.get_layout_engine() else "upper center"
        figure.legend(entries.values(), list(entries), loc=place, ncols=across)
    return figure


def as_svg(figure: Figure) -> bytes:
    """The same bytes every time.

    Letters become outlines, unless the figure's font lacks one. Then they stay text, which the
    browser or Typst sets in a font of the system.
    """
    svg = _svg(figure, letters="path")  # which has each text in a comment
    return _svg(figure, letters="none") if needs_system_fonts(svg.decode()) else svg


def _svg(figure: Figure, letters: str) -> bytes:
    stream = io.BytesIO()
    with styled(), matplotlib.rc_context({"svg.fonttype": letters}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not")
        figure.savefig(stream, format="svg", dpi=150, metadata=_NO_METADATA)
    return stream.getvalue()


def figure_files(stem: str, figure: Figure) -> dict[str, bytes]:
    return in_each_format(stem, as_svg(figure))
