"""Solve the queues exactly, where the model allows it."""

from corrq.methods.exact.choice import exact_solver
from corrq.models import parse_process
from corrq.study.stages.queues import solved_results
from corrq.workflow.job import Job, run


def main(job: Job) -> None:
    process = parse_process(job.settings["model"])
    results = solved_results(
        job.case,
        "exact",
        lambda arrivals, rho: exact_solver(process, arrivals)(rho).mean_wait,
        lambda arrivals, rho: exact_solver(process, arrivals)(rho).occupancy,
        job.settings,
    )
    results.write(job.output)


if __name__ == "__main__":
    run(main)
