"""The decisions of a queue that loses customers, in words."""

from corrq.queueing.quantities import LOSS
from corrq.reporting.findings.case import Findings
from corrq.reporting.findings.sizing import Choice, Unserved
from corrq.reporting.words.intervals import name_of, open_end
from corrq.reporting.words.names import arrivals_name
from corrq.reporting.words.numbers import bounds, number, percent, setting, share
from corrq.study.rows import Row


def sizing(findings: Findings) -> list[str]:
    """Each paragraph."""
    paragraphs = " ".join(capacity(findings)), *unserved(findings), " ".join(lost_sales(findings))
    return list(filter(None, paragraphs))


def capacity(findings: Findings) -> list[str]:
    """Sentences, of which the first is the decision."""
    if not (choice := findings.capacity_choice):
        return []
    goal = f"{setting(100 * (findings.case.loss_target or 0))}%"
    sentences = []
    if choice.best.value is not None:
        sentences.append(
            f"Choose a capacity of {_chosen(choice.best)} to lose at most {goal} of the jobs "
            f"{_setting(choice.best)}."
        )
        if choice.differs and choice.shuffled and choice.shuffled_outcome:
            sentences.append(
                f"For the same times in random order it would be {choice.shuffled.value:,.0f}, "
                f"which really loses {share(choice.shuffled_outcome.value or 0)}."
            )
        elif choice.shuffled and choice.shuffled.value is not None:
            sentences.append("The same times in random order need about as much.")
        sentences += _doubts(choice.best)
    if refused := choice.refused:
        sentences.append(f"No capacity is chosen {_setting(refused)}, because {refused.reason}.")
    return sentences


def lost_sales(findings: Findings) -> list[str]:
    """Likewise."""
    if not (choice := findings.lost_sales_choice):
        return []
    best = choice.best
    start = f"If a lost sale costs {setting(best.backorder or 0)},"
    if best.value is None or not choice.outcome:
        return [f"{start} there is no answer {_setting(best)}, because {best.reason}."]
    sentence = (
        f"{start} hold a base stock of {_chosen(best)} {_setting(best)}, at a cost of "
        f"{number(choice.outcome.value or 0, 3)} per unit of time."
    )
    return [sentence, *_excess(choice), *_doubts(best)]


def unserved(findings: Findings) -> list[str]:
    return [_unserved(one, findings.case.capacity or 0) for one in findings.unserved]


def _unserved(found: Unserved, capacity: int) -> str:
    row, ends = found.best, found.best.interval
    value = share(row.value or 0)
    if ends:
        span = "or more" if ends.high is None else f"to {share(ends.high)}"
        value += f" ({name_of(ends)}: {share(ends.low)} {span})"
    sentence = f"{value} of the customers give up"
    if row.quantity == LOSS.name:
        sentence = f"A capacity of {capacity:,} loses {value} of the jobs"
    sentence += f" {_setting(row)}"
    if found.shuffled and found.shuffled.value is not None:
        sentence += f", against {share(found.shuffled.value)} with the same times in random order"
    return " ".join([f"{sentence}.", *_doubts(row)])


def _excess(choice: Choice) -> list[str]:
    shuffled, real, least = choice.shuffled, choice.shuffled_outcome, choice.outcome
    if not (shuffled and real and real.value and least and least.value):
        return []
    if not choice.differs:
        return ["The same times in random order give the same level."]
    start = (
        f"For the same times in random order it would be {shuffled.value:,.0f}, which really costs"
    )
    if real.value - least.value <= (real.half_width or 0):
        return [f"{start} about the same."]
    return [f"{start} {percent(real.value / least.value - 1, signed=False)} more."]


def _chosen(row: Row) -> str:
    ends = row.interval
    if ends is None or ends.low == ends.high:
        return f"{row.value:,.0f}"
    return f"{row.value:,.0f} ({name_of(ends)}: {bounds(ends, row.value)})"


def _setting(row: Row) -> str:
    if row.rho is None:
        return "in the log as it happened"
    return f"with {arrivals_name(row.arrivals)} arrivals at ρ = {setting(row.rho)}"


def _doubts(row: Row) -> list[str]:
    if row.interval and row.interval.high is None:
        return [open_end(row.interval)]
    return ["The run is too short to be sure of that."] if row.is_unsettled else []
