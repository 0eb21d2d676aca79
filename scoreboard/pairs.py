"""Score the methods that take autocorrelated arrivals, on random pairs of models."""

from collections.abc import Iterator
from dataclasses import dataclass

from corrq.data.traces import Sampling, Traces
from corrq.methods import METHODS, RENEWAL, SHUFFLED, TWO_MOMENTS, exact
from corrq.methods import shuffled as shuffle
from corrq.methods.simulation import solve_together
from corrq.models import Process
from corrq.queueing.queue import QueueingSystem
from corrq.queueing.solution import Solution, attempt
from corrq.queueing.times import ModelTimes, Role, Times
from scoreboard.models import FAMILIES, RandomModel, random_model
from scoreboard.scoring import RUNS, SHORTEST_WAIT, UTILIZATIONS

_MOST_STATES = 300  # a larger pair takes longer to solve than to simulate


@dataclass(frozen=True)
class PairScore:
    pair: int
    service: str  # the families
    arrivals: str
    rho: float
    method: str
    wait: float | None
    reference: float  # exact, or simulated on fresh traces

    @property
    def error(self) -> float | None:
        return None if self.wait is None else self.wait / self.reference - 1


def random_pair(seed: int, number: int) -> tuple[RandomModel, RandomModel]:
    """The service and the arrivals. Any hundred pairs in a row have every two families once."""
    count = len(FAMILIES)
    other = count * number + (number + number // count) % count
    return random_model(seed, number), random_model(seed, other, "arrivals model")


def score_pair(seed: int, number: int, customers: int) -> Iterator[PairScore]:
    service, arrivals = random_pair(seed, number)
    found = waits_of_pair(service.process, arrivals.process, seed, str(number), customers)
    for rho, reference, waits in found:
        for name, wait in waits.items():
            yield PairScore(number, service.family, arrivals.family, rho, name, wait, reference)


def waits_of_pair(
    service: Process, arrivals: Process, seed: int, name: str, customers: int
) -> Iterator[tuple[float, float, dict[str, float | None]]]:
    """Each utilization, its reference, and the wait by each method.

    The methods get the models' moments, and two replications to fit their curves to.
    """

    def queues(purpose: str, replications: int) -> list[QueueingSystem]:
        sampling = Sampling(seed, f"{purpose} {name}", 1, replications, customers, customers // 10)

        def times(role: Role, model: Process) -> Times:
            return ModelTimes(role, model, sampling, role, Traces.drawn(model, sampling, role))

        streams = times("service", service), times("arrivals", arrivals)
        return [QueueingSystem(*streams, rho) for rho in UTILIZATIONS]

    fresh, seen = queues("reference", RUNS), queues("pair", 2)
    references = _exact(fresh) or solve_together(fresh)
    shuffled = solve_together([shuffle.solve(queue).queue for queue in seen])
    for queue, reference, in_random_order in zip(seen, references, shuffled, strict=True):
        if reference.mean_wait >= SHORTEST_WAIT * service.mean:
            methods = TWO_MOMENTS, RENEWAL, *METHODS.sources
            waits = {method: _wait(method, queue) for method in methods}
            yield queue.rho, reference.mean_wait, {SHUFFLED: in_random_order.mean_wait, **waits}


def _wait(method: str, queue: QueueingSystem) -> float | None:
    wait = attempt(lambda: METHODS[method].solve(queue).mean_wait)
    return wait if isinstance(wait, float) else None


def _exact(queues: list[QueueingSystem]) -> list[Solution] | None:
    def solve() -> list[Solution] | None:
        models = [times.model for times in (queues[0].service, queues[0].arrivals) if times.model]
        first, second = (len(model.markov_arrivals().d0) for model in models)
        return list(map(exact.solve, queues)) if first * second <= _MOST_STATES else None

    found = attempt(solve)
    return found if isinstance(found, list) else None
