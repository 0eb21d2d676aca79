"""The 248 values in Tables 1 to 10, from published.csv."""

import csv
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

from corrq.methods import SIMULATION

PUBLISHED = Path(__file__).with_suffix(".csv")


@dataclass(frozen=True)
class Cell:
    """One printed value. Numbers stay as text, which keeps their printed digits."""

    table: str
    case: str
    arrivals: str
    rho: str
    backorder: str
    quantity: str
    method: str
    value: str
    half_width: str
    error_percent: str

    @property
    def place(self) -> tuple[str, float, float | None]:
        return self.arrivals, float(self.rho), float(self.backorder) if self.backorder else None

    @property
    def is_simulated(self) -> bool:
        return self.method == SIMULATION


def last_digit(number: str) -> float:
    """One unit of a printed number's last digit."""
    return 10.0 ** int(Decimal(number).as_tuple().exponent)


def tolerance(number: str) -> float:
    """How far a computed value may lie from this printed one, whatever its inputs."""
    return max(last_digit(number), 2e-4 * abs(float(number)))


def published_cells(path: Path = PUBLISHED) -> list[Cell]:
    with path.open(encoding="utf-8", newline="") as stream:
        return [Cell(**row) for row in csv.DictReader(stream)]
