"""Solve the queues exactly, where the model allows it."""

from corrq.distributions import Distribution
from corrq.pipeline.job import Job, run
from corrq.pipeline.queues import occupancy_curves, queues, wait_rows
from corrq.processes import parse_process
from corrq.results import write_stage
from corrq.solvers.exact import exact_solver
from corrq.solvers.queue import SolvedQueue


def main(job: Job) -> None:
    process = parse_process(job.settings["model"])
    waits, stock = (queues(job.case, job.settings[key]) for key in ("waits", "stock"))

    def solve(arrivals: Distribution, rho: float) -> SolvedQueue:
        return exact_solver(process, arrivals)(rho)

    rows = wait_rows("exact", lambda *queue: solve(*queue).mean_wait, waits)
    curves = occupancy_curves(lambda *queue: solve(*queue).occupancy, stock)
    write_stage(job.output, job.case, rows, exact_occupancy=curves)


if __name__ == "__main__":
    run(main)
