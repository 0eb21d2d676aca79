"""The scoreboard's tables of intervals and of fitted models."""

import math
from collections.abc import Callable, Sequence
from statistics import fmean, median, stdev

from scoreboard.layout import grouped, markdown_table, percent
from scoreboard.samples import FitTrial, Trial


def samples_markdown(
    trials: Sequence[Trial], fits: Sequence[FitTrial], long_memory: Sequence[Trial]
) -> str:
    long_waits = [trial for trial in long_memory if trial.quantity == "mean_wait"]
    waits = [trial for trial in trials if trial.quantity == "mean_wait"]
    limits = [trial for trial in trials if trial.quantity == "limit_dispersion"]
    sections = [
        "## Intervals from one trace",
        "How often the 95% intervals hold the value of the model, for "
        f"{len({trial.model for trial in trials})} random models. A trace is long enough if it has "
        "100 max(I_x, c²) / (1 − ρ)² values. The width is the median for closed intervals, in "
        "logarithms, over 3.92 standard deviations of the estimate among like traces.",
        _coverage("Quantity", trials, lambda trial: trial.quantity),
        "For the mean wait:",
        _coverage("Family", waits, lambda trial: trial.family),
        _coverage("Values", waits, lambda trial: f"{trial.values:,}"),
        _coverage("ρ", sorted(waits, key=lambda t: t.rho or 0), lambda trial: f"{trial.rho:g}"),
        "For I_x, where the trace gives one:",
        _coverage("Family", limits, lambda trial: trial.family),
        "## Long memory",
        f"For {len({trial.model for trial in long_memory})} more models, whose I_x is infinite. "
        "An open interval is hard to miss, so the test is how many are closed and miss.",
        _misses("Quantity", long_memory, lambda trial: trial.quantity),
        "For the mean wait:",
        _misses("Family", long_waits, lambda trial: trial.family),
        _misses("Values", long_waits, lambda trial: f"{trial.values:,}"),
        _misses("ρ", long_waits, lambda trial: f"{trial.rho:g}"),
        "## Fitted models",
        "The median error of the mean wait against the model, where the fit passes its check.",
        _fits(fits),
    ]
    return "\n\n".join(sections) + "\n"


def relative_widths(trials: Sequence[Trial]) -> list[float]:
    """Each closed interval's width, against the spread of its estimate."""
    widths = []
    for alike in grouped(trials, lambda t: (t.model, t.values, t.rho, t.quantity)).values():
        logs = [math.log(trial.estimate) for trial in alike if trial.estimate > 0]
        if len(logs) > 2 and (spread := 3.92 * stdev(logs)):
            widths += [math.log(t.high / t.low) / spread for t in alike if t.high and t.low > 0]
    return widths


def _coverage(heading: str, trials: Sequence[Trial], key: Callable[[Trial], str]) -> str:
    rows = [
        [
            name,
            f"{len(members):,}",
            _share([trial.covers for trial in members]),
            _share([trial.covers for trial in members if trial.high is not None]),
            _share([trial.high is None for trial in members]),
            _share([trial.high is None for trial in members if trial.is_long_enough]),
            f"{median(widths):.2f}" if (widths := relative_widths(members)) else "",
        ]
        for name, members in grouped(trials, key).items()
    ]
    header = ["Intervals", "Covered", "Of the closed", "Open", "Open if long enough", "Width"]
    return markdown_table([heading, *header], rows)


def _misses(heading: str, trials: Sequence[Trial], key: Callable[[Trial], str]) -> str:
    rows = [
        [
            name,
            f"{len(members):,}",
            _share([trial.covers for trial in members]),
            _share([trial.high is not None and not trial.covers for trial in members]),
            _share([trial.high is None for trial in members]),
        ]
        for name, members in grouped(trials, key).items()
    ]
    return markdown_table([heading, "Intervals", "Covered", "Closed and missed", "Open"], rows)


def _share(found: Sequence[bool]) -> str:
    return f"{fmean(found):.1%}" if found else ""


def _fits(fits: Sequence[FitTrial]) -> str:
    def row(name: str, members: Sequence[FitTrial]) -> list[str]:
        passing = [fit for fit in members if fit.passes]
        groups = members, passing, [fit for fit in members if fit.is_inconclusive]
        counts = (len({(fit.model, fit.values) for fit in each}) for each in groups)
        fitted = [abs(fit.fitted / fit.truth - 1) for fit in passing]
        replay = [abs(fit.replay / fit.truth - 1) for fit in passing]
        errors = (percent(median(each) if each else None) for each in (fitted, replay))
        return [name, *map(str, counts), *errors]

    groups = grouped(fits, lambda fit: fit.family) | {"all": list(fits)}
    header = ["Family", "Fits", "Pass", "Inconclusive", "Fitted model", "Simulation"]
    return markdown_table(header, [row(*group) for group in groups.items()])
