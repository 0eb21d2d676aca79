"""Score the approximation at the last station of random lines, beside Whitt's linking formula."""

import json
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from corrq._support.messages import argument
from corrq._support.streams import random_stream
from corrq.methods import RENEWAL
from corrq.models import Departures, Process
from corrq.queueing.classical import allen_cunneen_wait
from corrq.study.config.services import AnyProcess
from scoreboard.layout import error_table
from scoreboard.models import FAMILIES, RandomModel, Settings, random_model
from scoreboard.pairs import waits_of_pair

LINKING = "linking formula"
_FEEDS = ("poisson", "poisson", "erlang:4", "hyperexponential:4")
_SERVERS = (1, 1, 1, 2, 4)  # at an earlier station
_SAMPLE = 200_000  # times, for a c² that the model does not give


@dataclass(frozen=True)
class LineScore:
    line: int
    stations: int
    before: str  # the families of the last two stations
    last: str
    rho: float
    method: str
    wait: float | None
    reference: float  # simulated on fresh traces, unless Burke's theorem applies
    service: str  # the settings, ready for a configuration
    arrivals: str

    @property
    def error(self) -> float | None:
        return None if self.wait is None else self.wait / self.reference - 1


def random_line(seed: int, number: int) -> tuple[list[RandomModel], Settings]:
    """The service of two or three stations, and the arrivals at the last of them."""
    rng, count = random_stream(seed, "scoreboard", "line", number), len(FAMILIES)
    turn = number // count
    # The last two stations' families take turns, as those of a pair do.
    first, last_two = int(rng.integers(count)), [(number + 3 * turn) % count, number % count]
    families = [first, *last_two] if turn % 2 else last_two
    stations = [
        random_model(seed, count * number + family, f"station {place}")
        for place, family in enumerate(families)
    ]
    arrivals: Settings = {"arrivals": str(rng.choice(_FEEDS))}
    for station in stations[:-1]:
        load = {"rho": round(rng.uniform(0.5, 0.9), 2), "servers": int(rng.choice(_SERVERS))}
        departures = {"kind": "departures", "service": station.settings, **load, **arrivals}
        arrivals = {"arrivals": departures}
    return stations, departures


def linked_scv(process: Process) -> float:
    """The c² that Whitt's linking formula carries down a line of stations with m servers:

        c²_d = 1 + (1 - ρ²) (c²_a - 1) + ρ² (c²_s - 1) / √m

    References
    ----------
    Whitt, "The Queueing Network Analyzer", Bell System Technical Journal 62, 1983.
    """
    if isinstance(process, Departures):
        arrivals, service = map(linked_scv, (process.arrival_process, process.service_process))
        busy = process.rho**2
        return 1 + (1 - busy) * (arrivals - 1) + busy * (service - 1) / math.sqrt(process.servers)
    if (scv := process.exact_statistics(1).scv) is not None:
        return scv
    return float(process.sample(np.random.default_rng(0), _SAMPLE).var()) / process.mean**2


def score_line(seed: int, number: int, customers: int) -> Iterator[LineScore]:
    (*earlier, last), settings = random_line(seed, number)
    service, arrivals = last.process, argument("arrivals", settings, AnyProcess)
    variability = linked_scv(arrivals) + linked_scv(service)
    line = number, len(earlier) + 1, earlier[-1].family, last.family
    texts = json.dumps(last.settings), json.dumps(settings)
    for rho, reference, waits in waits_of_pair(
        service, arrivals, seed, f"line {number}", customers
    ):
        linked = allen_cunneen_wait(service.mean, variability, 1, rho)
        for method, wait in {LINKING: linked, **waits}.items():
            yield LineScore(*line, rho, method, wait, reference, *texts)


def lines_markdown(scores: Sequence[LineScore]) -> str:
    """The section on lines."""
    papers = [score for score in scores if score.method == RENEWAL]
    sections = [
        "## Lines",
        f"The absolute error of the mean wait at the last station of "
        f"{len({score.line for score in scores})} random lines. `independent` has the true c² of "
        "the departures, and the linking formula estimates it from the stations' own.",
        error_table("Method", scores, lambda score: score.method),
        "Where `renewal` fails:",
        error_table("ρ", sorted(papers, key=lambda score: score.rho), lambda s: f"{s.rho:g}"),
        error_table("Stations", papers, lambda score: str(score.stations)),
        error_table("Last station", papers, lambda score: score.last),
        error_table("The one before", papers, lambda score: score.before),
    ]
    return "\n\n".join(sections) + "\n"
