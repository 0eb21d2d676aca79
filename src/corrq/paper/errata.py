"""The cells that do not follow from the paper's own inputs."""

from dataclasses import dataclass

from corrq.methods import RENEWAL, TWO_MOMENTS, ZHOU_GANS
from corrq.paper.published import Cell


@dataclass(frozen=True)
class Erratum:
    printed: str
    corrected: str
    cause: str | None = None

    @property
    def remark(self) -> str:
        return self.cause or "The cause is unknown."


_ROOT = "Perhaps a rounded root of the GI/M/1 equation."

#: The exact I_x of a case for which the paper uses an estimate that is too far off.
EXACT_LIMITS = {"suppliers": 3.2687}

#: By table, method, ρ and backorder cost.
_ERRATA = {
    ("2", TWO_MOMENTS, "0.4", ""): Erratum("0.2088", "0.20984", _ROOT),
    ("2", TWO_MOMENTS, "0.5", ""): Erratum("0.4053", "0.40580", _ROOT),
    ("2", TWO_MOMENTS, "0.7", ""): Erratum("1.2702", "1.27476", _ROOT),
    ("2", TWO_MOMENTS, "0.8", ""): Erratum("2.3953", "2.40284", _ROOT),
    ("2", TWO_MOMENTS, "0.9", ""): Erratum("5.7556", "5.82535", _ROOT),
    ("4", RENEWAL, "0.9", ""): Erratum(
        "2.314", "2.29806", "Computed with k = 2 and p above 1, where the stated rule gives k = 3."
    ),
    ("7", ZHOU_GANS, "0.4", ""): Erratum("0.0983", "0.09389", "Perhaps swapped digits."),
    ("7", ZHOU_GANS, "0.5", ""): Erratum("0.1507", "0.15096"),
    ("7", ZHOU_GANS, "0.6", ""): Erratum("0.2415", "0.24217"),
    ("7", ZHOU_GANS, "0.7", ""): Erratum("0.3993", "0.40091"),
    ("7", ZHOU_GANS, "0.8", ""): Erratum("0.7235", "0.72682"),
    ("7", ZHOU_GANS, "0.9", ""): Erratum("1.7167", "1.71783"),
    ("8", RENEWAL, "0.8", "80"): Erratum(
        "28.4864", "28.4685", "Swapped digits: the printed error fits the corrected value."
    ),
    ("10", TWO_MOMENTS, "0.7", "10"): Erratum("3.3680", "3.3133"),
    ("10", TWO_MOMENTS, "0.8", "10"): Erratum("5.2405", "5.1733"),
}


def erratum_for(cell: Cell) -> Erratum | None:
    listed = _ERRATA.get((cell.table, cell.method, cell.rho, cell.backorder))
    return listed if listed and listed.printed == cell.value else None
