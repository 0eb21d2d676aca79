"""The fitted models, as results/model.yaml."""

import textwrap
from collections.abc import Mapping
from typing import Any

import yaml

from corrq.reporting.words.fitted_model import describe_fit
from corrq.statistics.fitted import FittedModel
from corrq.study.config.model import Case, Config
from corrq.study.results import CaseResults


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
