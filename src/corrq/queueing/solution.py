"""What every solver gives."""

from typing import Protocol

from corrq.queueing.occupancy import Occupancy


class SolvedQueue(Protocol):
    """The steady state of one queue."""

    @property
    def mean_wait(self) -> float:
        """The mean time in the queue, without service."""

    @property
    def occupancy(self) -> Occupancy:
        """The time-average distribution of the number in the system."""
