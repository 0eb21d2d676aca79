"""Solve a batch of a sweep's queues."""

from pathlib import Path

from corrq._support.files import store
from corrq.study.sweeps.batches import Shared, Task
from corrq.study.sweeps.solving import SolvedTask, solve_tasks


def main(data: list[Path], tasks: list[Task], shared: Shared, output: Path) -> None:
    """`data` are the files that the tasks name."""
    store(output, solve_tasks(tasks, shared), list[SolvedTask])
