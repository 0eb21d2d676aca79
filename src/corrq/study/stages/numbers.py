"""Section 3: the distribution of the number of orders in the system, by each method."""

from collections.abc import Sequence

from corrq.methods.simulation import Simulated
from corrq.queueing.queue import QueueingSystem
from corrq.study.rows import Place, by_place
from corrq.study.stages.answer import Answers
from corrq.study.stages.simulate import SimulatedStock, served_by
from corrq.study.stages.stock import Stocked


def numbers_in_system(
    queues: Sequence[QueueingSystem], simulated: SimulatedStock, solved: Sequence[Answers]
) -> list[Stocked]:
    """The simulated replications are pooled, and set beside what the other methods gave."""
    pooled, replications = Answers(), by_place(simulated)
    for queue in queues:
        for name, served in served_by(queue).items():
            solution = Simulated(served, occupancies=replications[Place.of(queue)][name])
            pooled.add_number(queue, name, solution)
    numbers = by_place(Answers.joined([pooled, *solved]).numbers)
    return [Stocked(one.service.name, Place.of(one), numbers[Place.of(one)]) for one in queues]
