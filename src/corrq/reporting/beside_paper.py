"""The comparison with the paper and the evidence for its errata, arranged for the report."""

import csv
import math
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from corrq.methods.renewal.service import generalized_erlang
from corrq.paper.inputs import PRINTED, is_papers_model
from corrq.paper.layouts import layouts_for
from corrq.reporting.findings import Findings
from corrq.reporting.paper_tables import paper_table
from corrq.reporting.table import Table
from corrq.study.results import Row

Record = Mapping[str, str]


class BesidePaper:
    def __init__(self, comparison: Path, cases: Mapping[str, Findings]) -> None:
        with comparison.open(encoding="utf-8", newline="") as stream:
            self.records: list[Record] = list(csv.DictReader(stream))
        self.printed = PRINTED
        #: The selected cases that still have the paper's model.
        self.cases = {
            name: case
            for name, case in cases.items()
            if is_papers_model(name, case.settings["service"])
        }
        self.tables: dict[int, Table] = {}
        for number, layout in layouts_for({n: c.settings for n, c in cases.items()}).items():
            case = cases[layout.case]
            self.tables[number] = paper_table(number, case.results, case.settings["service"])
        self._by_row = {_key(record): record for record in self.records}

    def count(self, verdict: str, simulated: bool | None = None) -> int:
        kinds = Counter((r["verdict"], r["method"] == "simulation") for r in self.records)
        return sum(kinds[verdict, kind] for kind in (False, True) if simulated in (None, kind))

    @property
    def compared(self) -> int:
        return len(self.records) - self.count("not_comparable")

    def having(self, verdict: str) -> list[Record]:
        return [record for record in self.records if record["verdict"] == verdict]

    def record(self, row: Row | None) -> Record | None:
        """The published value for one of ours, if the two can be compared."""
        found = self._by_row.get((row.case, *row.key)) if row else None
        return found if found and found["verdict"] != "not_comparable" else None

    def published(self, table: int, quantity: str, method: str) -> list[Record]:
        wanted = str(table), quantity, method
        return [r for r in self.records if (r["table"], r["quantity"], r["method"]) == wanted]

    @staticmethod
    def weight_example() -> dict[str, float]:
        """Eq. 4's p by the printed and by the corrected formula, for the fit of Section 3.2."""
        assert PRINTED["failures"].ignoring
        p, _, k = PRINTED["failures"].ignoring
        scv = (p * k * (k + 1) + 2 * (1 - p)) / (p * k + 1 - p) ** 2 - 1
        b = 2 * (scv + 1) - k * (k + 1) + 2
        root = math.sqrt(b**2 - 4 * (scv**2 - 1) * (k - 1) ** 2)
        misprinted = (root - b) / (2 * (scv + 1) * (k - 1) ** 2)
        corrected = generalized_erlang(1.0, scv).weights[k]
        return {"scv": scv, "k": k, "paper": p, "misprinted": misprinted, "corrected": corrected}

    def levels_off_optimum(self, table: int) -> list[tuple[Record, float]]:
        """A table's simulated S* that are not the exact optimum, each with that optimum."""
        off = []
        for record in self.published(table, "base_stock", "simulation"):
            case, *place, _, _ = _key(record)
            optimum = self.cases[case].results.value("base_stock", "exact", *place)
            if record["reproduced"] and optimum not in (None, int(record["published"])):
                off.append((record, optimum or 0))
        return off

    def table_gap(self, table: int, case: str) -> float | None:
        """The largest relative gap between a table's simulated waits and this case's."""
        gaps = [
            ours / float(record["published"]) - 1
            for record in self.published(table, "mean_wait", "simulation")
            if (
                ours := self.cases[case].results.value(
                    "mean_wait", "simulation", *_key(record)[1:3]
                )
            )
        ]
        return max(map(abs, gaps), default=None)


def _key(record: Record) -> tuple[Any, ...]:
    backorder = float(record["backorder"]) if record["backorder"] else None
    place = record["arrivals"], float(record["rho"]), backorder
    return record["case"], *place, record["quantity"], record["method"]
