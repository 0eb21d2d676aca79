"""Whether a log's replay can be trusted."""

from dataclasses import dataclass

from corrq.queueing.quantities import MEAN_WAIT
from corrq.queueing.queue import LOGGED
from corrq.study.results import ComparedValue, LogResults, ReplayAgreement, Setup
from corrq.study.rows import OBSERVED, Rows

_CLOSE_WAIT, _CLOSE_SHARE = 0.15, 0.02  # of the wait, and of the customers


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
        is_constant = not self.setup or self.setup.servers == "constant"
        return is_constant and self.most_in_service > self.servers

    @property
    def is_doubtful(self) -> bool:
        return self.disagrees or self.has_too_few

    @property
    def optimism(self) -> float:
        """By how much the replay's share in target exceeds the log's, if that is worth saying."""
        comparisons = self.agreement.comparisons if self.agreement else []
        excess = sum(x.replayed - x.observed for x in comparisons if x.name == "within_target")
        return excess if abs(excess) > _CLOSE_SHARE else 0.0


def is_rough(one: ComparedValue) -> bool:
    """Whether a wait is too far off to be called right, though the replay may pass with it."""
    is_wait = one.name == MEAN_WAIT.name or one.name.startswith("wait_p")
    return is_wait and abs(one.replayed - one.observed) > _CLOSE_WAIT * one.observed


def check_replay(results: Rows, servers: int, log: LogResults | None) -> ReplayCheck:
    most = int(results.value("most_in_service", OBSERVED, LOGGED) or 0)
    if log is None:
        return ReplayCheck(servers, most, None, None)
    return ReplayCheck(servers, most, log.setup, log.agreement)
