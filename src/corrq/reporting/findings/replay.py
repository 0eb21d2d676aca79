"""Whether a log's replay can be trusted."""

from dataclasses import dataclass

from corrq.queueing.quantities import MEAN_WAIT
from corrq.queueing.queue import LOGGED
from corrq.study.results import ComparedValue, LogResults, ReplayAgreement, Setup
from corrq.study.rows import OBSERVED, Rows

_CLOSE_WAIT = 0.15


@dataclass(frozen=True)
class ReplayCheck:
    """A replay beside its log."""

    servers: int  # if they are constant
    most_in_service: int  # 0 if the log does not tell
    setup: Setup | None  # None without arrival times
    agreement: ReplayAgreement | None  # None without those, or without waits

    @property
    def disagrees(self) -> bool:
        return bool(self.agreement and not self.agreement.agrees)

    @property
    def has_too_few(self) -> bool:
        """Whether the log had more jobs in service than there are servers."""
        if self.setup and (self.setup.servers != "constant" or self.setup.has_late_ends):
            return False
        return self.most_in_service > self.servers

    @property
    def is_doubtful(self) -> bool:
        return self.disagrees or self.has_too_few


def is_rough(one: ComparedValue) -> bool:
    """Whether a wait is too far off to be called right, though the replay may pass with it."""
    is_wait = one.name == MEAN_WAIT.name or one.name.startswith("wait_p")
    return is_wait and abs(one.replayed - one.observed) > _CLOSE_WAIT * one.observed


def check_replay(results: Rows, servers: int, log: LogResults | None) -> ReplayCheck:
    most = int(results.value("most_in_service", OBSERVED, LOGGED) or 0)
    if log is None:
        return ReplayCheck(servers, most, None, None)
    return ReplayCheck(servers, most, log.setup, log.agreement)
