"""Draw docs/images/idea.png, for the machine of docs/idea.md. Run it with .venv/bin/python."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes

from corrq import Queue, models
from corrq._support.arrays import Floats
from corrq.methods import METHODS, RENEWAL, SHUFFLED, SIMULATION
from corrq.queueing.classical import implied_dispersion
from corrq.reporting.figures.canvas import GREY, blank, styled

MACHINE = models.Switching(
    transitions=[[0.95, 0.05], [0.05, 0.95]],
    distributions=[models.Exponential(rate=1 / 0.5), models.Exponential(rate=1 / 1.5)],
)
JOBS, RHO = 10_000, 0.8


def waits(services: Floats, gaps: Floats) -> Floats:
    """Lindley's recursion from an empty queue: a random walk's height above its lowest point."""
    walk = np.concatenate([[0.0], np.cumsum(services - gaps)])
    return walk - np.minimum.accumulate(walk)


def draw_waits(upper: Axes, lower: Axes) -> None:
    rng = np.random.default_rng(2009)
    services, gaps = MACHINE.sample(rng, JOBS), rng.exponential(MACHINE.mean / RHO, JOBS)
    for axes, method, title, times in (
        (upper, SIMULATION, f"Waits at ρ = {RHO}, with the times in their own order", services),
        (lower, SHUFFLED, "The same times in random order", rng.permutation(services)),
    ):
        axes.plot(waits(times, gaps), color=METHODS[method].colour, linewidth=0.6)
        axes.set(title=title, ylabel="Wait", xlim=(0, JOBS))
    upper.set_ylim(bottom=0)
    upper.tick_params(labelbottom=False)
    lower.set(xlabel="Job", ylim=upper.get_ylim())


def draw_curve(axes: Axes) -> None:
    loads, exact = np.linspace(0.01, 0.99, 25), MACHINE.exact_statistics()
    curve = [implied_dispersion(exact.mean, Queue(MACHINE, x).mean_wait(), x) for x in loads]
    axes.plot(loads, curve, color=METHODS[RENEWAL].colour)
    assert exact.scv
    for level, name in ((exact.scv, "c²"), (exact.limit_dispersion, "$I_x$")):
        axes.axhline(level, color=GREY, linestyle="--", linewidth=0.8)
        axes.text(0.62, level + 0.12, f"{name} = {level:g}", parse_math=True)
    axes.set(title="The variability that the queue feels", xlabel="Utilization ρ", ylabel="I(ρ)")
    axes.set(xlim=(0, 1), ylim=(0, 7))


if __name__ == "__main__":
    with styled():
        figure = blank(3.1)
        layout = [["own", "curve"], ["random", "curve"]]
        panels = figure.subplot_mosaic(layout, width_ratios=[3, 2])
        draw_waits(panels["own"], panels["random"])
        draw_curve(panels["curve"])
        figure.tight_layout()
        figure.savefig(Path(__file__).parents[1] / "images" / "idea.png", dpi=170)
