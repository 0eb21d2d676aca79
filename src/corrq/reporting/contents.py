"""The names of the tables and figures that each case and each sweep gets."""

from collections.abc import Iterable, Mapping, Sequence

from corrq.study.config.model import Case
from corrq.study.config.sweeps import steps_of
from corrq.study.sweeps.points import Point

TABLE_FORMATS = ("csv", "md", "tex", "tabular")
FIGURE_FORMATS = ("svg", "pdf", "png")
#: The service times have these, and so do arrivals that are a process, as `trace.NAME` and so on.
STREAM_FIGURES = ("trace", "autocorrelation", "dispersion")

_QUESTIONS = {"stock", "target", "loss_target"}
_OF_WAITS = {"arrivals", "target", "loss_target", "capacity", "patience", "utilizations"}
#: The keys of a case that do not bear on each of a sweep's figures.
_IDLE_KEYS = dict.fromkeys(("stock", "excess", "lost_sales"), _OF_WAITS)
_IDLE_KEYS |= {"target": _QUESTIONS - {"target"}, "capacity": {"stock", "target", "capacity"}}


def tables_of(case: Case) -> list[str]:
    steps = case.steps
    has = {
        "statistics": True,
        "fit": steps.fit,
        "waits": steps.simulate_waits,
        "tail": steps.simulate_waits,
        "arrivals": bool(case.streams),
        "target": steps.simulate_target,
        "stock": steps.optimize_stock,
        "capacity": bool(case.loss_target),
        "lost_sales": case.has_lost_sales,
        "unserved": bool(case.capacity or case.patience),
        **dict.fromkeys(("log", "traffic", "servers", "load"), case.has_log),
        "schedule": case.has_log and bool(case.target),
    }
    return [name for name in has if has[name]]


def figures_of(case: Case) -> list[str]:
    steps = case.steps
    has = {
        "fit": steps.fit,
        **dict.fromkeys(("waits", "errors", "tail"), steps.simulate_waits),
        "arrivals": any(arrivals.law is None for arrivals in case.wait_arrivals),
        **dict.fromkeys(("log", "what_if"), case.has_log),
        "answer": bool(case.traces),
        "schedule": case.has_log and bool(case.target),
        **dict.fromkeys(("number", "cost"), steps.optimize_stock),
        "loss": bool(case.capacity or case.loss_target),
        "lost_sales": case.has_lost_sales,
        "summary": bool(case.model),
    }
    of_arrivals = [f"{figure}.{name}" for name in case.streams for figure in STREAM_FIGURES]
    return [*STREAM_FIGURES, *(name for name in has if has[name]), *of_arrivals]


def has_overview(cases: Mapping[str, Case]) -> bool:
    """The figure of all cases' errors. Measured and losing cases lead with figures of their own."""
    return len(cases) > 1 and all(
        case.model and not case.loses_customers for case in cases.values()
    )


def shared_fits(cases: Mapping[str, Case]) -> list[str]:
    """The models whose I(ρ) stand in one figure. Any other case shows its own."""
    names = [n for n, it in cases.items() if it.model and it.steps.fit and not it.loses_customers]
    return names if len(names) > 1 else []


def figures_of_run(cases: Mapping[str, Case]) -> list[str]:
    has = {"fits": bool(shared_fits(cases)), "overview": has_overview(cases)}
    return [name for name in has if has[name]]


def sweep_keys(name: str, keys: Iterable[str]) -> list[str]:
    """The varied keys that bear on this figure or table of a sweep."""
    idle = _IDLE_KEYS.get(name, _QUESTIONS)
    return [key for key in keys if steps_of(key)[0] not in idle]


def sweep_figures(points: Sequence[Point]) -> list[str]:
    has = {"waits": True, "errors": not all(point.case.is_only_replayed for point in points)}
    has |= dict.fromkeys(
        ("stock", "excess"), any(point.case.steps.optimize_stock for point in points)
    )
    has |= {"target": any(point.case.target for point in points)}
    has |= {"loss": any(point.case.capacity for point in points)}
    has |= {"abandonment": any(point.case.patience or point.case.has_abandoned for point in points)}
    has |= {"capacity": any(point.case.loss_target for point in points)}
    has |= {"lost_sales": any(point.case.has_lost_sales for point in points)}
    return [name for name in has if has[name] and sweep_keys(name, points[0].values)] or ["waits"]


def sweep_tables(points: Sequence[Point]) -> list[str]:
    return [name for name in sweep_figures(points) if name not in ("errors", "excess")]
