"""Draw Snakemake's rule graph, without needing Graphviz."""

from graphlib import TopologicalSorter
from statistics import fmean

from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from corrq.reporting.figures.canvas import GREY, blank, styled

Graph = dict[str, set[str]]  # the rules that each rule reads from

_LAYER = 1.4  # inches


def without_shortcuts(graph: Graph) -> Graph:
    """Leave out each edge that a longer path implies."""
    ancestors: Graph = {}
    for rule in TopologicalSorter(graph).static_order():
        ancestors[rule] = graph[rule].union(*(ancestors[parent] for parent in graph[rule]))
    return {r: parents.difference(*(ancestors[p] for p in parents)) for r, parents in graph.items()}


def rule_graph_figure(graph: Graph) -> Figure:
    with styled():
        return _draw(without_shortcuts(graph))


def _draw(graph: Graph) -> Figure:
    """Layers run from left to right, and edges leave and arrive level."""
    layers = _layers(graph)
    places = _places(graph, layers)
    figure = blank(height=0.42 * max(map(len, layers)), width=_LAYER * len(layers))
    axes = figure.add_axes((0, 0, 1, 1), xlim=(-0.5, len(layers) - 0.5), ylim=(1, 0))
    axes.set_axis_off()
    box = {"boxstyle": "round,pad=0.35", "facecolor": "#F3F6F9", "edgecolor": "#44546A"}
    for rule, (x, y) in sorted(places.items()):
        axes.text(x, y, rule, ha="center", va="center", fontsize=8.5, bbox=box, zorder=3)
        for parent in sorted(graph[rule]):
            from_x, from_y = places[parent]
            end = x - _half_width(rule)
            bend = x - 0.55
            steps = [(from_x, from_y), (x - 0.8, from_y), (bend, from_y), (bend, y), (end, y)]
            curve = Path(steps, [Path.MOVETO, Path.LINETO, *[Path.CURVE4] * 3])
            axes.add_patch(PathPatch(curve, fill=False, edgecolor=GREY, linewidth=0.7))
            axes.plot(end, y, marker=">", color=GREY, markersize=3.5)
    return figure


def _half_width(rule: str) -> float:
    """Roughly half a rule's box, in layers."""
    return (0.031 * len(rule) + 0.075) / _LAYER


def _layers(graph: Graph) -> list[list[str]]:
    """Each rule after all that it reads, and one that reads nothing just before its readers."""
    depth: dict[str, int] = {}
    for rule in TopologicalSorter(graph).static_order():
        depth[rule] = 1 + max((depth[parent] for parent in graph[rule]), default=-1)
    for rule in (rule for rule, parents in graph.items() if not parents):
        depth[rule] = min((depth[r] - 1 for r in graph if rule in graph[r]), default=0)
    return [
        sorted(r for r in graph if depth[r] == level) for level in range(max(depth.values()) + 1)
    ]


def _places(graph: Graph, layers: list[list[str]]) -> dict[str, tuple[float, float]]:
    """Spread each layer evenly, ordered by where each rule's neighbours stand."""
    neighbours = {r: sorted(graph[r] | {c for c in graph if r in graph[c]}) for r in graph}
    y = dict.fromkeys(graph, 0.5)
    for _ in range(8):
        for layer in layers:
            layer.sort(key=lambda rule: fmean([y[n] for n in neighbours[rule]] or [1]))
            y |= {rule: (i + 0.5) / len(layer) for i, rule in enumerate(layer)}
    return {rule: (level, y[rule]) for level, layer in enumerate(layers) for rule in layer}
