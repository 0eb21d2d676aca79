"""The rows of results.csv for a log as it happened: arrivals `logged`, and no ρ."""

from collections.abc import Iterator
from functools import partial

from corrq.queueing.queue import LOGGED, MAX_SERVERS
from corrq.statistics.run_length import trace_percentile_caution
from corrq.study.config.questions import Questions
from corrq.study.log_results import LogResults
from corrq.study.results import Row, percentile_name


def log_rows(case: str, log: LogResults, jobs: int, questions: Questions) -> Iterator[Row]:
    blank, replay = partial(Row, case=case, arrivals=LOGGED), log.replay
    for method, waits in (("observed", log.observed), ("simulation", replay and replay.waits)):
        if waits:
            yield blank(quantity="mean_wait", method=method, value=waits.mean)
            yield blank(quantity="delay_probability", method=method, value=waits.delay_probability)
            for percent, value in zip(questions.percentiles, waits.percentiles, strict=True):
                note = trace_percentile_caution(jobs, percent)
                yield blank(
                    quantity=percentile_name(percent), method=method, value=value, note=note
                )
    if log.most_in_service:
        yield blank(quantity="most_in_service", method="observed", value=log.most_in_service)
    if replay:
        yield blank(quantity="utilization", method="observed", value=replay.rho)
        for method, found in replay.shuffled.items():
            yield blank(quantity="mean_wait", method=method).having(found.mean, found.half_width)
    if replay and questions.target:
        row = blank(quantity="servers_needed", method="simulation", value=replay.servers_needed)
        yield row if row.value else row.skipped(f"even {MAX_SERVERS:,} servers miss the target")
