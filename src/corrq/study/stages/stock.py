"""S* and C(S*) by each method, and what each method's level would really cost."""

from collections.abc import Callable, Sequence

import numpy as np

from corrq.methods.renewal.service import RenewalQueue
from corrq.queueing.occupancy import Occupancy
from corrq.queueing.stock import Costs, SimulatedStock
from corrq.study.results import CaseResults, Row, label
from corrq.study.stages.decisions import Decision
from corrq.study.stages.fit import fitted_curve, with_fit_caution
from corrq.study.stages.pool import Pool
from corrq.study.stages.queues import Queue, occupancy_curves


def stock_stage(
    results: CaseResults,
    pool: Pool,
    queues: list[Queue],
    holding: float,
    backorder: Sequence[float],
) -> CaseResults:
    mean, scv = results.moments()

    def renewal(dispersion: Callable[[float], float]) -> dict[str, list[float] | str]:
        return occupancy_curves(
            lambda law, rho: RenewalQueue(mean, dispersion(rho), law, rho).occupancy, queues
        )

    curves = {
        "exact": results.details.get("exact_occupancy", {}),
        "spitzer": results.details["spitzer_occupancy"],
        "renewal": renewal(fitted_curve(results).variability),
        "independent": renewal(lambda _: scv),
    }
    rows: list[Row] = []
    costs, probabilities = {}, {}
    for queue in queues:
        simulated = SimulatedStock([Occupancy(np.array(one)) for one in pool.outcomes(queue)])
        found = {method: of[queue.label] for method, of in curves.items() if queue.label in of}
        for cost in backorder:
            decision = Decision(queue, Costs(holding, cost), simulated, found)
            rows += [
                pool.with_cautions(row, queue)
                if row.method == "simulation"
                else with_fit_caution(results, row)
                for row in decision.rows()
            ]
            costs[label(queue.label, cost)] = decision.cost_curves()
            probabilities[queue.label] = decision.probabilities()
    return CaseResults(
        results.name, rows, holding=holding, costs=costs, probabilities=probabilities
    )
