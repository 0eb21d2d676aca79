"""Section 3 of the paper: the base stock of a make-to-stock queue.

Each method gives the distribution F of the number of orders N in the system. Eq. 10 then chooses
S* = min{n : F(n) > b / (h + b)}, and Eq. 9 gives its cost, h E[(S* - N)+] + b E[(N - S*)+].
"""

from pathlib import Path

from corrq._support.files import store
from corrq.data.traces import Sampling
from corrq.queueing.stock import Costs
from corrq.study.config.questions import Grid
from corrq.study.config.services import AnyProcess
from corrq.study.rows import Bounded
from corrq.study.stages.answer import Answers
from corrq.study.stages.numbers import numbers_in_system
from corrq.study.stages.simulate import SimulatedStock
from corrq.study.stages.stock import BestStock, choose_stock
from corrq.workflow.inputs import load_all, load_each, read_estimates


def main(
    estimates: list[Path],
    simulated: list[Path],
    solved: list[Path],
    intervals: list[Path],
    model: AnyProcess | None,
    sampling: Sampling,
    stock: Grid,
    costs: list[Costs],
    output: Path,
) -> None:
    queues = read_estimates(model, sampling, estimates).queues(stock)
    replications = load_all(simulated, SimulatedStock)
    numbers = numbers_in_system(queues, replications, load_each(solved, Answers))
    store(output, choose_stock(numbers, costs, load_all(intervals, list[Bounded])), BestStock)
