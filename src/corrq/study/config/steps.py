"""Which steps apply to a case. The pipeline, an analysis and a sweep all ask here."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from corrq.methods import methods_of
from corrq.study.config.services import MeasuredTrace

if TYPE_CHECKING:
    from corrq.study.config.model import Case


@dataclass(frozen=True)
class Steps:
    """By the names of their rules. Every case has `estimate`, its tables and its figures."""

    simulate_waits: bool
    simulate_target: bool
    solve: list[str]  # the methods that have a rule of their own
    replay_log: bool
    size: bool
    intervals: bool
    fit_model: bool
    fit: bool
    approximate: bool
    optimize_stock: bool

    @classmethod
    def of(cls, case: "Case") -> "Steps":
        has_steady_state = bool(case.wait_arrivals)  # which a log that is only replayed has not
        is_papers_queue = case.server_count == 1 and not (case.capacity or case.patience)
        has_lost_sales = bool(case.stock and case.stock.lost_sale)
        has_limited_room = bool(case.capacity or case.loss_target or has_lost_sales)
        solvers = [one.name for one in methods_of("heavy") if one.needs_traces or case.model]
        return cls(
            simulate_waits=has_steady_state,
            simulate_target=has_steady_state and bool(case.target),
            solve=solvers if has_steady_state else [],
            replay_log=isinstance(case.service, MeasuredTrace) and case.service.has_stamps,
            size=has_limited_room and not case.is_only_replayed,
            intervals=has_steady_state and bool(case.traces),
            fit_model=case.fit_model,
            fit=has_steady_state and is_papers_queue,
            approximate=has_steady_state,
            optimize_stock=bool(case.stock and case.stock.backorder),
        )
