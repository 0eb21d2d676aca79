"""The fitted models, in words and as results/model.yaml."""

import textwrap
from collections.abc import Mapping
from typing import Any

import yaml

from corrq.queueing.solution import Declined
from corrq.reporting.errors import where
from corrq.reporting.numbers import bounds, number
from corrq.statistics.fitted import FittedModel
from corrq.statistics.hidden_erlang import MOST_VALUES
from corrq.study.config.model import Case, Config
from corrq.study.results import CaseResults
from corrq.study.rows import Place


def describe_fit(found: FittedModel | Declined, count: int) -> str:
    """`count` is the length of the trace."""
    if isinstance(found, Declined):
        return f"No model was fitted, because {found.reason}."
    states, phases = len(found.stages), sum(found.stages)
    kind = "independent times" if found.is_independent or states == 1 else "a MAP"
    model = f"The fitted model ({kind} with {_count(states, 'state')} and {_count(phases, 'phase')}"
    model += f", from the first {MOST_VALUES:,} values)" if count > MOST_VALUES else ")"
    if found.is_inconclusive:
        return (
            f"{model} is not confirmed, because its check is inconclusive: {_weakness(found)}. "
            "Go by the trace's intervals, or fit a longer trace."
        )
    if found.passes:
        loose = found.open_checks
        verdict = f"{model} passes its check: all {len(found.checks)} of its mean waits lie within"
        return f"{verdict} the trace's intervals{f' ({loose} of them open)' * bool(loose)}."
    worst = found.failures[0]
    return (
        f"{model} fails its check, so do not rely on it: {len(found.failures)} of its "
        f"{len(found.checks)} mean waits lie outside the trace's intervals, such as "
        f"{number(worst.wait, 4)} against {bounds(worst.interval)} "
        f"({where(Place(worst.arrivals, worst.rho))}, one server)."
    )


def _weakness(found: FittedModel) -> str:
    if not found.unconfirmed:
        return f"{found.open_checks} of the trace's {len(found.checks)} intervals have no upper end"
    worst = found.unconfirmed[0]
    return (
        f"the trace's intervals are so wide that they admit its mean wait of "
        f"{number(worst.wait, 3)} where the trace gives {number(worst.estimate or 0, 3)} "
        f"({where(Place(worst.arrivals, worst.rho))}, one server)"
    )


def model_yaml(config: Config, results: Mapping[str, CaseResults]) -> str:
    """An overlay that asks each case's questions of its model. Names from the data stay quoted."""
    comments, cases = [], {}
    for name, found in ((name, one.model) for name, one in results.items() if one.model):
        count = results[name].service.statistics.estimate.count
        comments += textwrap.wrap(f"{name}: {describe_fit(found, count)}", 96)
        if isinstance(found, FittedModel):
            source = results[name].source
            doubted = "A rejected model of" if found.failures else "An unconfirmed model of"
            title = "A model of" if found.passes else doubted
            cases[f"{name[:42]}-model"] = {
                "title": f"{title} {source.file if source else name}"[:200],
                "service": found.model.model_dump(),
                **_questions(config.cases[name]),
            }
    overlay: dict[str, object] = {"select": list(cases), "cases": cases}
    overlay |= {"utilizations": config.utilizations, "percentiles": config.percentiles}
    body = yaml.safe_dump(overlay, sort_keys=False, default_flow_style=None, allow_unicode=True)
    return "".join(f"# {line}\n" for line in comments) + body


def _questions(case: Case) -> dict[str, Any]:
    """Without measured arrivals, so that the overlay needs no data file."""
    settings = case.model_dump(
        include={"arrivals", "servers", "target", "stock"}, exclude_none=True
    )
    for part in (settings, settings.get("stock", {})):
        kept = [one for one in part.pop("arrivals", []) if one["name"] not in case.traces]
        part |= {"arrivals": kept} if kept else {}
    return settings


def _count(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count > 1)}"
