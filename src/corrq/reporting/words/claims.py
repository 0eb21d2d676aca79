"""Where one of the paper's unshown claims holds, and where it fails."""

from collections.abc import Mapping, Sequence
from itertools import groupby

from corrq.paper.claims import Trial
from corrq.reporting.words.names import arrivals_name
from corrq.reporting.words.numbers import hundredths, setting


def where_it_holds(trials: Sequence[Trial], titles: Mapping[str, str]) -> str:
    """A claim holds in a queue if it holds against every rival. This follows the claim's words."""
    places: dict[str, list[str]] = {"holds": [], "undecided": [], "fails": []}
    has_several_laws = len({trial.arrivals for trial in trials}) > 1
    for (case, arrivals), of_case in groupby(trials, lambda trial: (trial.case, trial.arrivals)):
        name = titles[case] + (f" with {arrivals_name(arrivals)}" if has_several_laws else "")
        worst = {
            rho: max((trial.outcome for trial in of_queue), key=list(places).index)
            for rho, of_queue in groupby(of_case, lambda trial: trial.rho)
        }
        for outcome, run in groupby(worst, worst.__getitem__):
            first, *others = map(setting, run)
            places[outcome].append(f"{name} (ρ = {' to '.join([first, *others[-1:]])})")
    held, undecided, failed = map(_listed, places.values())
    text = f"holds for {held}." if held else "holds in none of these queues."
    if failed:
        gain = max(
            abs(x.papers_error) - abs(x.rivals_error) for x in trials if x.outcome == "fails"
        )
        text += f" It fails for {failed}, by at most {hundredths(gain, False)} percentage points."
    return f"{text} Noise leaves it open for {undecided}." if undecided else text


def _listed(items: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))
