"""Evaluate the paper's approximation of the mean wait, and those that it is compared with."""

from collections.abc import Callable

from corrq.distributions import Distribution
from corrq.errors import Unavailable
from corrq.fitting import Curve
from corrq.pipeline.job import Job, run
from corrq.pipeline.queues import queues, wait_rows
from corrq.processes import parse_process
from corrq.renewal import RenewalQueue
from corrq.results import read_case, write_stage
from corrq.solvers.zhou_gans import zhou_gans_wait


def main(job: Job) -> None:
    results = read_case(job.inputs)
    mean, scv = results.moments()
    wanted = queues(job.case, job.settings["waits"])
    poisson = [queue for queue in wanted if queue.name == "poisson"]

    def wait_with(dispersion: Callable[[float], float]) -> Callable[[Distribution, float], float]:
        return lambda arrivals, rho: RenewalQueue(mean, dispersion(rho), arrivals, rho).mean_wait

    def limit(_: float) -> float:
        if (value := results.statistic("limit_dispersion")) is None:
            raise Unavailable("the trace has no I_x")
        return value

    by_form = {
        form: wait_rows("renewal", wait_with(Curve(**curve).variability), wanted)
        for form, curve in results.details["curves"].items()
    }
    rows = [
        *wait_rows("independent", wait_with(lambda _: scv), wanted),
        *wait_rows("pk", wait_with(limit), poisson),
        *by_form[results.details["form"]],
    ]
    suppliers = job.settings["model"] and parse_process(job.settings["model"]).suppliers()
    if suppliers and len(suppliers.laws) > 1:
        rows += wait_rows("zhou_gans", lambda _, rho: zhou_gans_wait(suppliers, rho), poisson)
    waits = {form: [(r.arrivals, r.rho, r.value) for r in found] for form, found in by_form.items()}
    write_stage(job.output, job.case, rows, waits_by_form=waits)


if __name__ == "__main__":
    run(main)
