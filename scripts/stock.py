"""Find S* and C(S*) by each method, and what each method's level would really cost."""

from typing import Any

import numpy as np

from corrq.fitting import Curve
from corrq.inventory import Costs, SimulatedStock
from corrq.occupancy import Occupancy
from corrq.pipeline.decisions import Decision
from corrq.pipeline.job import Job, run
from corrq.pipeline.pooling import Pool
from corrq.pipeline.queues import occupancy_curves, queues
from corrq.renewal import RenewalQueue
from corrq.results import read_case, write_stage


def main(job: Job) -> None:
    results = read_case(job.other_than("simulate_stock"))
    pool, wanted = (
        Pool(job.named("simulate_stock"), results),
        queues(job.case, job.settings["stock"]),
    )
    mean, scv = results.moments()
    curve = Curve(**results.details["curves"][results.details["form"]])
    curves = {
        "exact": results.details.get("exact_occupancy", {}),
        "spitzer": results.details["spitzer_occupancy"],
        "renewal": occupancy_curves(
            lambda law, rho: RenewalQueue(mean, curve.variability(rho), law, rho).occupancy, wanted
        ),
        "independent": occupancy_curves(
            lambda law, rho: RenewalQueue(mean, scv, law, rho).occupancy, wanted
        ),
    }

    rows = []
    details: dict[str, dict[str, Any]] = {"costs": {}, "probabilities": {}}
    for queue in wanted:
        simulated = SimulatedStock([Occupancy(np.array(one)) for one in pool.outcomes(queue)])
        found = {name: of[queue.label] for name, of in curves.items() if queue.label in of}
        for backorder in job.settings["costs"]["backorder"]:
            costs = Costs(job.settings["costs"]["holding"], backorder)
            decision = Decision(queue, costs, simulated, found)
            rows += decision.rows(pool.cautions(queue))
            details["costs"][f"{queue.label}@{backorder}"] = decision.cost_curves()
            details["probabilities"][queue.label] = decision.probabilities()
    write_stage(job.output, job.case, rows, holding=job.settings["costs"]["holding"], **details)


if __name__ == "__main__":
    run(main)
