"""All that a run can say of the paper: its tables, the numbers in its text, and its claims."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, fields

from corrq._support.files import csv_text
from corrq.paper.claims import Trial, try_claims
from corrq.paper.comparison import ComparedCell, compare, comparison_csv
from corrq.paper.published import Cell
from corrq.paper.text import TextNumber, compare_text
from corrq.study.config.model import Case
from corrq.study.results import CaseResults


@dataclass(frozen=True)
class Audit:
    cells: list[ComparedCell]
    text: list[TextNumber]
    trials: list[Trial]

    @classmethod
    def of(
        cls, cells: Sequence[Cell], cases: Mapping[str, Case], results: Mapping[str, CaseResults]
    ) -> "Audit":
        in_text = compare_text(cells, cases, results)
        return cls(compare(cells, cases, results), in_text, try_claims(cases, results))

    def files(self) -> dict[str, str]:
        """By their paths in the results."""
        of_text, of_trials = ([field.name for field in fields(x)] for x in (TextNumber, Trial))
        trials = (asdict(trial) | {"outcome": trial.outcome} for trial in self.trials)
        return {
            "comparison.csv": comparison_csv(self.cells),
            "comparison_text.csv": csv_text(of_text, map(asdict, self.text)),
            "claims.csv": csv_text([*of_trials, "outcome"], trials),
        }
