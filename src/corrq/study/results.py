"""Computed values, in the form that the stages pass on and results.csv holds."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from corrq._support.errors import Unavailable
from corrq._support.files import read_json, write_json

KEYS = ("case", "arrivals", "rho", "backorder", "quantity", "method")
QUANTITIES = (
    *("mean", "scv", "lag1", "limit_dispersion", "ks_statistic", "ks_rejects_from"),
    *("dispersion", "fit_parameter", "fit_error", "mean_wait", "base_stock", "cost"),
    "incurred_cost",
)


@dataclass(frozen=True, kw_only=True)
class Row:
    """One value. Without a value, the note says why there is none; with one, it is a caution."""

    case: str
    arrivals: str | None = None
    rho: float | None = None
    backorder: float | None = None
    quantity: str
    method: str
    value: float | None = None
    half_width: float | None = None
    note: str = ""
    is_unsettled: bool = False  # it rests on a run too short to judge a method by

    @property
    def key(self) -> tuple[Any, ...]:
        return self.arrivals, self.rho, self.backorder, self.quantity, self.method

    def having(self, value: float | None, half_width: float | None = None, note: str = "") -> "Row":
        return replace(self, value=value, half_width=half_width, note=note)

    def attempt(self, compute: Callable[[], float]) -> "Row":
        """This row with the computed value, or with the reason why the method was skipped."""
        try:
            return self.having(compute())
        except Unavailable as reason:
            return self.skipped(reason)

    def skipped(self, reason: object) -> "Row":
        return self.having(None, note=f"Skipped because {reason}.")


class CaseResults:
    """What some stages found for one case: rows, and the curves and facts behind them."""

    def __init__(self, name: str, rows: Iterable[Row], **details: Any) -> None:
        self.name = name
        self.details = details
        self._rows = {row.key: row for row in rows}

    def __or__(self, other: "CaseResults") -> "CaseResults":
        rows = [*self._rows.values(), *other._rows.values()]
        return CaseResults(self.name, rows, **(self.details | other.details))

    def write(self, path: Path) -> None:
        rows = [asdict(row) for row in self._rows.values()]
        write_json(path, {"case": self.name, "rows": rows, "details": self.details})

    def __iter__(self) -> Iterator[Row]:
        """The rows in the order of results.csv."""
        laws = list(dict.fromkeys(row.arrivals for row in self._rows.values()))

        def order(row: Row) -> tuple[Any, ...]:
            place = laws.index(row.arrivals), row.backorder or 0, row.rho or 0
            return QUANTITIES.index(row.quantity), *place, row.method

        return iter(sorted(self._rows.values(), key=order))

    def row(
        self,
        quantity: str,
        method: str,
        arrivals: str | None = None,
        rho: float | None = None,
        backorder: float | None = None,
    ) -> Row | None:
        return self._rows.get((arrivals, rho, backorder, quantity, method))

    def value(self, quantity: str, method: str, *place: Any) -> float | None:
        """The value at a place (arrivals, ρ, backorder), if there is one."""
        row = self.row(quantity, method, *place)
        return row.value if row else None

    def values(self, quantity: str, method: str, arrivals: str | None = None) -> list[Row]:
        """The rows that have a value, for one arrival law or for all."""
        wanted = [r for r in self._rows.values() if (r.quantity, r.method) == (quantity, method)]
        return [r for r in wanted if r.value is not None and arrivals in (None, r.arrivals)]

    def arrival_laws(self, quantity: str) -> list[str]:
        """The names of the laws under which this quantity was computed."""
        rows = (row for row in self._rows.values() if row.quantity == quantity)
        return list(dict.fromkeys(row.arrivals for row in rows if row.arrivals))

    def statistic(self, quantity: str) -> float | None:
        """A statistic of the service times: exact where the model gives it, else estimated."""
        exact = self.value(quantity, "exact")
        return self.value(quantity, "estimate") if exact is None else exact

    def moments(self) -> tuple[float, float]:
        """The mean service time and c², which every case has."""
        mean, scv = self.statistic("mean"), self.statistic("scv")
        assert mean is not None
        assert scv is not None
        return mean, scv


def read_results(paths: Sequence[Path]) -> dict[str, CaseResults]:
    """The results in some stages' files, by case."""
    results: dict[str, CaseResults] = {}
    for stage in map(read_json, paths):
        name = stage["case"]
        found = CaseResults(name, (Row(**row) for row in stage["rows"]), **stage["details"])
        results[name] = results[name] | found if name in results else found
    return results


def read_case(paths: Sequence[Path]) -> CaseResults:
    """The results in files that are all of one case."""
    (results,) = read_results(paths).values()
    return results


def label(*place: object) -> str:
    """The key of a place (arrivals, ρ and perhaps backorder) among a stage's details."""
    return "@".join(map(str, place))
