"""The servers of a log for which none are given."""

from corrq.data.jobs import Jobs
from corrq.data.traces import Sampling
from corrq.queueing.log import Log, most_in_service
from corrq.study.config.fields import FROM_LOG
from corrq.study.replay.agreement import judge
from corrq.study.replay.desk import Desk, desk_of

_SAMPLING = Sampling(0, "default servers", 1, 1, 0, 0)  # no seed or name may change the choice


def needs_observed(jobs: Jobs) -> bool:
    """Whether it has waits that one server cannot explain, and that others might."""
    if jobs.arrivals is None or jobs.waits is None:
        return False
    log = Log.of(jobs)
    if not log.span:
        return False
    if jobs.abandoned:  # then it is only replayed, and one server would be observed as such
        return True

    busy = log.departures.max() - log.arrivals[0]
    if jobs.durations.sum() > 1.1 * busy:
        return True
    if judge(Desk(log, _SAMPLING, servers=1), None).agrees:
        return False
    if most_in_service(log.starts, log.durations, log.precision) > 1:
        return True
    return judge(desk_of(log, _SAMPLING, FROM_LOG, None, None), None).agrees
