"""The parts of the paper's background that a report's own results use."""

from collections.abc import Iterable
from dataclasses import dataclass

from corrq.methods import PK, RENEWAL, SPITZER
from corrq.reporting.findings.case import Findings
from corrq.statistics.curves import Form


@dataclass(frozen=True)
class Background:
    is_whole: bool  # for a run of the paper's own cases
    approximation: bool
    forms: set[Form]  # of I(ρ)
    renewal_service: bool  # Eqs. 2 and 4, which Poisson waits do without
    stock: bool
    lost_sales: bool
    spitzer: bool
    dependent_arrivals: bool

    @classmethod
    def of(
        cls, cases: Iterable[Findings], swept: set[str], sweep_kinds: set[str], is_whole: bool
    ) -> "Background":
        """`swept` are the methods in the sweeps' tables. A log is only replayed."""
        results = [one.results for one in cases]
        modelled = [one for one in results if not one.log]
        rows = [row for one in modelled for row in one.rows if row.value is not None]
        methods = swept | {row.method for row in rows}
        approximated = [row for row in rows if row.method == RENEWAL]
        return cls(
            is_whole=is_whole,
            approximation=bool(methods & {RENEWAL, PK}),
            forms={one.fit.form for one in modelled if one.fit},
            renewal_service=RENEWAL in swept
            or any(
                (row.arrivals, row.quantity) != ("poisson", "mean_wait") for row in approximated
            ),
            stock="stock" in sweep_kinds or any(one.stock for one in results),
            lost_sales="lost_sales" in sweep_kinds
            or any(one.arrival_laws("cost_lost_sales") for one in results),
            spitzer=SPITZER in methods,
            dependent_arrivals=any(one.arrivals and one.fit for one in modelled),
        )
