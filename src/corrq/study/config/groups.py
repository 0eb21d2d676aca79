"""What the data decide about the cases: their groups, and whether a log's servers are observed."""

import re
from collections.abc import Callable, Iterable

from corrq._support.errors import CorrqError
from corrq.study.config.model import MAX_CASES, Config
from corrq.study.config.services import MeasuredTrace


def with_groups(config: Config, values_of: Callable[[MeasuredTrace], Iterable[str]]) -> Config:
    """The case `calls` becomes `calls-east`, `calls-west` and so on, each with its `group`."""
    cases = {}
    for name, case in config.selected.items():
        trace = case.service
        if not isinstance(trace, MeasuredTrace) or trace.by is None or trace.group is not None:
            cases[name] = case
            continue
        for value in values_of(trace):
            title = f"{case.title + ': ' if case.title else ''}{trace.by} = {value}"[:200]
            update = {"service": trace.model_copy(update={"group": value}), "title": title}
            cases[_free_name(name, value, [*config.cases, *cases])] = case.model_copy(update=update)
    if len(cases) > MAX_CASES:
        raise CorrqError(f"With their groups there are over {MAX_CASES} cases. Select fewer.")
    return config.model_copy(update={"cases": config.cases | cases, "select": list(cases)})


def with_servers(config: Config, needs_observed: Callable[[MeasuredTrace], bool]) -> Config:
    observed = {
        name: case.with_observed_servers()
        for name, case in config.selected.items()
        if case.may_observe_servers and needs_observed(case.traces[None])
    }
    return config.model_copy(update={"cases": config.cases | observed})


def _free_name(case: str, value: str, taken: Iterable[str]) -> str:
    folded = {name.lower() for name in taken}
    stem = f"{case[:30]}-{re.sub(r'[^A-Za-z0-9]+', '_', value).strip('_')}"[:44]
    numbered = (f"{stem}{'' if stem[-1] == '-' else '-'}{n}" for n in range(1, len(folded) + 2))
    return next(n for n in (stem, *numbered) if n.lower() not in folded and n[-1] != "-")
