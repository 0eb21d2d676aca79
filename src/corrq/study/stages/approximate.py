"""The paper's approximation of the mean wait, and those that it is compared with."""

from collections.abc import Callable
from functools import cache

from corrq._support.errors import Unavailable
from corrq.methods.renewal.service import RenewalQueue
from corrq.methods.zhou_gans import zhou_gans_wait
from corrq.models import ServiceProcess
from corrq.models.laws import Distribution
from corrq.statistics.curves import Curve
from corrq.study.results import CaseResults, Row
from corrq.study.stages.fit import with_fit_caution
from corrq.study.stages.queues import Queue, wait_rows


def approximate_stage(
    results: CaseResults, queues: list[Queue], model: ServiceProcess | None
) -> CaseResults:
    mean, scv = results.moments()
    poisson = [queue for queue in queues if queue.name == "poisson"]

    @cache  # forms can coincide, and a small I is slow to solve
    def wait(dispersion: float, arrivals: Distribution, rho: float) -> float:
        return RenewalQueue(mean, dispersion, arrivals, rho).mean_wait

    def waits(method: str, dispersion: Callable[[float], float], wanted: list[Queue]) -> list[Row]:
        return wait_rows(method, lambda law, rho: wait(dispersion(rho), law, rho), wanted)

    def limit(_: float) -> float:
        if (value := results.statistic("limit_dispersion")) is None:
            raise Unavailable("the trace has no I_x")
        return value

    by_form = {
        form: waits("renewal", Curve(**curve).variability, queues)
        for form, curve in results.details["curves"].items()
    }
    rows = [
        *waits("independent", lambda _: scv, queues),
        *waits("pk", limit, poisson),
        *(with_fit_caution(results, row) for row in by_form[results.details["form"]]),
    ]
    suppliers = model.suppliers() if model else None
    if suppliers and len(suppliers.laws) > 1:
        rows += wait_rows("zhou_gans", lambda _, rho: zhou_gans_wait(suppliers, rho), poisson)
    others = {form: [(r.arrivals, r.rho, r.value) for r in its] for form, its in by_form.items()}
    return CaseResults(results.name, rows, waits_by_form=others)
