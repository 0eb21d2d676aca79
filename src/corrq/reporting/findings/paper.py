"""The comparison with the paper and the evidence for its errata, arranged for the report."""

import math
from collections.abc import Mapping

from corrq.methods import EXACT, SIMULATION
from corrq.methods.renewal.service import generalized_erlang
from corrq.paper.audit import Audit
from corrq.paper.claims import Trial
from corrq.paper.comparison import ComparedCell
from corrq.paper.errata import erratum_for
from corrq.paper.inputs import CALIBRATED, PRINTED, is_papers_model
from corrq.paper.layouts import layouts_for
from corrq.reporting.findings.case import Findings
from corrq.reporting.tables.paper import paper_table
from corrq.study.rows import Row

#: An erratum of this relative size or less changes no conclusion.
SLIGHT = 0.005


class BesidePaper:
    def __init__(self, audit: Audit, cases: Mapping[str, Findings]) -> None:
        self.comparisons, self.text, self.trials = audit.cells, audit.text, audit.trials
        self.printed, self.tried_loads = PRINTED, sorted({trial.rho for trial in audit.trials})
        #: The selected cases that still have the paper's model.
        self.cases = {n: case for n, case in cases.items() if is_papers_model(n, case.case.model)}
        layouts = layouts_for({name: one.case for name, one in cases.items()})
        self.stock_cases = {n: layout.case for n, layout in layouts.items() if layout.is_stock}
        self.tables = {
            number: paper_table(number, cases[layout.case].results, cases[layout.case].case.model)
            for number, layout in layouts.items()
        }
        self._judged = {one.ours: one for one in audit.cells if one.verdict != "not_comparable"}

    def having(self, verdict: str, simulated: bool | None = None) -> list[ComparedCell]:
        found = (one for one in self.comparisons if one.verdict == verdict)
        return [one for one in found if simulated in (None, one.cell.is_simulated)]

    def count(self, verdict: str, simulated: bool | None = None) -> int:
        return len(self.having(verdict, simulated))

    @property
    def compared(self) -> int:
        return len(self.comparisons) - self.count("not_comparable")

    @property
    def is_all_shown(self) -> bool:
        """Whether each value in the tables has the paper's to stand beneath it."""
        entries = (entry for table in self.tables.values() for row in table.rows for entry in row)
        return all(self.judged(entry.row) for entry in entries if entry.row)

    @property
    def rests_on_calibration(self) -> bool:
        return any(one.cell.case == CALIBRATED for one in self._judged.values())

    @property
    def trials_by_queue(self) -> dict[tuple[str, str], dict[str, dict[float, Trial]]]:
        """By case and arrivals, then by rival, and then by utilization."""
        found: dict[tuple[str, str], dict[str, dict[float, Trial]]] = {}
        for one in self.trials:
            found.setdefault((one.case, one.arrivals), {}).setdefault(one.rival, {})[one.rho] = one
        return found

    def judged(self, row: Row | None) -> ComparedCell | None:
        """The published value for one of ours, if the two can be compared."""
        return self._judged.get(row)

    @property
    def errata(self) -> list[tuple[ComparedCell, float, str | None]]:
        """Each with how far the printed value is from what its inputs give, and the cause."""
        return [
            (one, float(one.cell.value) / one.replayed - 1, erratum.cause)
            for one in self.having("erratum")
            if one.replayed and (erratum := erratum_for(one.cell))
        ]

    @property
    def errata_sizes(self) -> tuple[int, float, int]:
        """How many are slight, the size of the largest, and how many have no known cause."""
        sizes = [abs(size) for _, size, _ in self.errata]
        unknown = sum(cause is None for _, _, cause in self.errata)
        return sum(size <= SLIGHT for size in sizes), max(sizes), unknown

    @staticmethod
    def weight_example() -> dict[str, float]:
        """Eq. 4's p by the printed and by the corrected formula, for the fit of Section 3.2."""
        assert PRINTED["failures"].ignoring
        (p, _, k), scv = PRINTED["failures"].ignoring, PRINTED["failures"].scv
        b = 2 * (scv + 1) - k * (k + 1) + 2
        root = math.sqrt(b**2 - 4 * (scv**2 - 1) * (k - 1) ** 2)
        misprinted = (root - b) / (2 * (scv + 1) * (k - 1) ** 2)
        corrected = generalized_erlang(1.0, scv).weights[k]
        return {"scv": scv, "k": k, "paper": p, "misprinted": misprinted, "corrected": corrected}

    def levels_off_optimum(self, table: int) -> list[tuple[ComparedCell, int]]:
        """A table's simulated S* that are not the exact optimum, each with that optimum."""
        off = []
        for one in self._simulated(table, "base_stock"):
            results = self.cases[one.cell.case].results
            optimum = results.value("base_stock", EXACT, *one.cell.place)
            if one.ours and optimum not in (None, int(one.cell.value)):
                off.append((one, int(optimum or 0)))
        return off

    def table_gap(self, table: int, case: str) -> float | None:
        """The largest relative gap between a table's simulated waits and this case's."""
        gaps = [
            abs(ours / float(one.cell.value) - 1)
            for one in self._simulated(table, "mean_wait")
            if (ours := self.cases[case].results.value("mean_wait", SIMULATION, *one.cell.place))
        ]
        return max(gaps, default=None)

    def _simulated(self, table: int, quantity: str) -> list[ComparedCell]:
        cells = (one for one in self.comparisons if one.cell.is_simulated)
        return [
            one for one in cells if (one.cell.table, one.cell.quantity) == (str(table), quantity)
        ]
