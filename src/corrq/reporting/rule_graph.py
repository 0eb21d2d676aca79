"""Draw Snakemake's rule graph, without needing Graphviz."""

import re
from graphlib import TopologicalSorter
from statistics import fmean

from matplotlib.figure import Figure

from corrq.reporting.canvas import GREY, blank

Graph = dict[str, set[str]]  # the rules that each rule reads from

_ROW = 0.55  # inches


def parse_dot(text: str) -> Graph:
    """The output of `snakemake --rulegraph`, less the rule that only lists the targets."""
    names = dict(re.findall(r'(\d+)\[label = "(\w+)"', text))
    graph: Graph = {name: set() for name in names.values()}
    for source, target in re.findall(r"(\d+) -> (\d+)", text):
        graph[names[target]].add(names[source])
    del graph["all"]
    return graph


def without_shortcuts(graph: Graph) -> Graph:
    """Leave out each edge that a longer path implies."""
    ancestors: Graph = {}
    for rule in TopologicalSorter(graph).static_order():
        ancestors[rule] = graph[rule].union(*(ancestors[parent] for parent in graph[rule]))
    return {r: parents.difference(*(ancestors[p] for p in parents)) for r, parents in graph.items()}


def rule_graph_figure(graph: Graph) -> Figure:
    graph = without_shortcuts(graph)
    layers = _layers(graph)
    places = _places(graph, layers)
    figure = blank(_ROW * len(layers))
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, 1), ylim=(len(layers) - 0.5, -0.5))
    axes.set_axis_off()
    box = {"boxstyle": "round,pad=0.4", "facecolor": "#F3F6F9", "edgecolor": "#44546A"}
    for rule, (x, y) in sorted(places.items()):
        axes.text(x, y, rule, ha="center", va="center", bbox=box, zorder=3)
        for from_x, from_y in sorted(places[parent] for parent in graph[rule]):
            arrow = {
                "arrowstyle": "-|>",
                "color": GREY,
                "linewidth": 0.8,
                "shrinkA": 0,
                "shrinkB": 0,
            }
            end = x + 0.12 * (from_x - x), y - 0.21
            axes.annotate("", end, (from_x, from_y + 0.2), arrowprops=arrow)
    return figure


def _layers(graph: Graph) -> list[list[str]]:
    """Each rule below all that it reads, and a rule that reads nothing just above its readers."""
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
    x = dict.fromkeys(graph, 0.5)
    for _ in range(8):
        for layer in layers:
            layer.sort(key=lambda rule: fmean([x[n] for n in neighbours[rule]] or [1]))
            x |= {rule: (i + 0.5) / len(layer) for i, rule in enumerate(layer)}
    return {rule: (x[rule], level) for level, layer in enumerate(layers) for rule in layer}
