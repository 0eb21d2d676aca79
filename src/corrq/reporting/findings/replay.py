"""Whether a log's replay can be trusted."""

from dataclasses import dataclass

from corrq.methods import SIMULATION
from corrq.queueing.queue import LOGGED
from corrq.study.rows import OBSERVED, Rows

#: A replay disagrees with the log if a job's wait differs on average by this share of the mean
#: wait, and by this share of the mean duration, which allows for rounded stamps.
_OF_WAIT, _OF_DURATION = 0.25, 0.02


@dataclass(frozen=True)
class ReplayCheck:
    """A replay beside its log. What the log does not tell is 0."""

    servers: int
    most_in_service: int
    observed: float  # the mean wait
    replayed: float
    mismatch: float  # the mean difference between a job's two waits
    disagrees: bool

    @property
    def is_doubtful(self) -> bool:
        return self.disagrees or self.most_in_service > self.servers


def check_replay(results: Rows, servers: int, mismatch: float | None) -> ReplayCheck:
    observed, replayed = (
        results.value("mean_wait", method, LOGGED) or 0.0 for method in (OBSERVED, SIMULATION)
    )
    most = int(results.value("most_in_service", OBSERVED, LOGGED) or 0)
    duration = results.statistic("mean") or 0
    allowed = max(_OF_WAIT * max(observed, replayed), _OF_DURATION * duration)
    mismatch = mismatch or 0.0
    return ReplayCheck(servers, most, observed, replayed, mismatch, mismatch > allowed)
