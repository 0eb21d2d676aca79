"""Whether autocorrelation matters, in words."""

from corrq.methods import DAILY_PATTERN, SHUFFLED_ARRIVALS, SHUFFLED_SERVICE, SIMULATION
from corrq.reporting.findings.case import Findings
from corrq.reporting.words.log import LogWords
from corrq.reporting.words.names import label_of, time_unit, where
from corrq.reporting.words.numbers import number, percent, share, within
from corrq.study.results import OrderEffect
from corrq.study.rows import Rows

_ENOUGH = 10  # replications: with fewer, the test of chance says more about them than the data


def order_verdict(findings: Findings) -> str:
    results, is_log = findings.results, findings.case.has_log
    verdict, effect = findings.order.verdict, findings.order.effect
    if effect is None and is_log:
        return "Jobs hardly wait, in this order or in a random one."
    if effect is None:
        return "No wait here is large and precise enough to say whether autocorrelation matters."
    both = change(results, effect, time_unit(results.source))
    is_of_service = effect.baseline == SHUFFLED_SERVICE
    subject = "The order of the service times" if is_of_service else "Autocorrelation"
    if verdict == "little" and is_log:
        return f"{subject} matters little here: {both}."
    if verdict == "little":
        moved = " or ".join(dict.fromkeys(_name(one) for one in findings.order.judged))
        return (
            f"Autocorrelation matters little here{_reach(findings)}: putting the times in random "
            f"order moves no {moved} by more than {percent(effect.size, signed=False)}."
        )
    replications = effect.replications
    if verdict == "chance" and replications < _ENOUGH:
        count = "1 replication" if replications == 1 else f"{replications} replications"
        return (
            f"With {count}, an effect of autocorrelation cannot be told from chance: {both}. "
            f"Use {2 * _ENOUGH} to find out."
        )
    if verdict == "chance":
        sample = "log" if is_log else "trace" if results.source else "run"
        return (
            f"This {sample} cannot show an effect of autocorrelation: {both}, but chance alone "
            "could give that difference."
        )
    if verdict == "daily peak":
        daily = number(results.value("mean_wait", DAILY_PATTERN, *effect.place) or 0, 3)
        kept = f"{daily} with nothing kept but each job's hour of the day"
        return f"{LogWords(findings).peak}: {both}, and {kept}."
    direction = ""
    if is_log and effect.quantity == "mean_wait":
        verb = "lengthens" if effect.ordered > effect.shuffled else "shortens"
        direction = f" So the log's own order {verb} the wait."
    return f"{subject} matters here: {both}.{direction}{_by_stream(results, effect)}"


def change(results: Rows, effect: OrderEffect, unit: str = "") -> str:
    """A replay's waits are what happened, so no interval limits their digits."""
    is_replay = effect.place.rho is None
    row = None if is_replay else results.row(effect.quantity, SIMULATION, *effect.place)
    ordered, shuffled = (
        within(wait, row.interval, effect.ordered) if row and row.interval else number(wait, 3)
        for wait in (effect.ordered, effect.shuffled)
    )
    ordered, shuffled = ordered + unit, shuffled + unit
    if effect.quantity != "mean_wait":
        ordered, shuffled = share(effect.ordered), share(effect.shuffled)
    times = "service times" if effect.baseline == SHUFFLED_SERVICE else "same times"
    text = f"the {_name(effect)} is {ordered}, against {shuffled} with the {times} in random order"
    return text if is_replay else f"{text} ({where(effect.place)})"


def _by_stream(results: Rows, effect: OrderEffect) -> str:
    """Which stream's order it is, where both have one."""
    service, arrivals = (
        results.value(effect.quantity, method, *effect.place)
        for method in (SHUFFLED_SERVICE, SHUFFLED_ARRIVALS)
    )
    if service is None or arrivals is None:
        return ""
    first, second = (
        number(x, 3) if effect.quantity == "mean_wait" else share(x) for x in (service, arrivals)
    )
    return f" Shuffling only the service times gives {first}, and only the arrivals {second}."


def _name(effect: OrderEffect) -> str:
    return label_of(effect.quantity).lower()


def _reach(findings: Findings) -> str:
    """How far a reassuring verdict goes, if it is not to the highest utilization."""
    if (sound := findings.sound_load) is None:
        return ", as far as so short a trace can show"
    asked = max(effect.place.rho or 0 for effect in findings.results.order)
    return f", as far as can be judged (ρ up to {sound})" if sound < asked else ""
