"""The rows and columns of the paper's ten tables."""

from collections.abc import Mapping
from dataclasses import dataclass

from corrq.methods import EXACT, PK, RENEWAL, SIMULATION, TWO_MOMENTS, ZHOU_GANS
from corrq.study.config.arrivals import Arrivals
from corrq.study.config.model import Case

STOCK_METHODS = (SIMULATION, RENEWAL, TWO_MOMENTS)
#: Each case's service in Kendall's notation, and in words.
_SERVICES = {
    "tes": ("TES+", "exponential TES+ service times"),
    "superposed": ("G", "service times from ten superposed Erlang streams,"),
    "mmpp": ("MMPP", "two-state MMPP service times"),
    "suppliers": ("G1+G2", "two suppliers' service times"),
    "failures": ("G", "completion times on a machine with failures,"),
}


@dataclass(frozen=True)
class Layout:
    """`columns` names methods, the first being the reference; "implied" is the column of I(ρ)."""

    case: str
    arrivals: str
    columns: tuple[str, ...]
    is_stock: bool = False

    @property
    def notation(self) -> str:
        return _SERVICES[self.case][0]

    @property
    def service(self) -> str:
        return _SERVICES[self.case][1]


LAYOUTS = {
    1: Layout("tes", "poisson", (SIMULATION, TWO_MOMENTS, PK, "implied")),
    2: Layout("tes", "erlang10", (SIMULATION, TWO_MOMENTS, RENEWAL)),
    3: Layout("superposed", "poisson", (SIMULATION, PK, "implied")),
    4: Layout("superposed", "erlang10", (SIMULATION, RENEWAL)),
    5: Layout("mmpp", "poisson", (EXACT, PK, "implied")),
    6: Layout("mmpp", "erlang10", (SIMULATION, RENEWAL)),
    7: Layout("suppliers", "poisson", (SIMULATION, ZHOU_GANS, "implied")),
    8: Layout("suppliers", "erlang2", STOCK_METHODS, is_stock=True),
    9: Layout("failures", "poisson", (SIMULATION, "implied")),
    10: Layout("failures", "erlang2", STOCK_METHODS, is_stock=True),
}


def layouts_for(cases: Mapping[str, Case]) -> dict[int, Layout]:
    """The tables whose case and arrival law are among these."""
    return {
        number: layout
        for number, layout in LAYOUTS.items()
        if (case := cases.get(layout.case)) and case.server_count == 1 and arrivals_of(layout, case)
    }


def arrivals_of(layout: Layout, case: Case) -> Arrivals | None:
    """The case's arrival law of the name that the table uses."""
    questions = case.questions([], [])
    laws = (questions.stock if layout.is_stock else questions.waits).arrivals
    return next((law for law in laws if law.name == layout.arrivals), None)
