"""Each caution stands once on a page, however many values and tables it concerns."""

from dataclasses import dataclass, field

from corrq.reporting.tables.table import Entry, letters
from corrq.reporting.words.numbers import setting
from corrq.statistics.run_length import Caution
from corrq.study.rows import Row


@dataclass
class Footnote:
    """The cautions of one kind, told in the words of the highest utilization."""

    mark: str
    sentences: dict[float, str] = field(default_factory=dict)  # by utilization
    cases: list[str] = field(default_factory=list)

    @property
    def text(self) -> str:
        loads = sorted(rho for rho in self.sentences if rho)
        sentence = self.sentences[max(self.sentences)]
        if not loads:
            return sentence
        if len(loads) == 1:
            return f"At ρ = {setting(loads[0])}. {sentence}"
        span = f"At ρ = {setting(loads[0])} to {setting(loads[-1])}"
        if len(set(self.sentences.values())) > 1:
            span += f", with the figures for {setting(loads[-1])}"
        return f"{span}. {sentence}"


class Footnotes:
    """A page's tables ask this for their marks, and the page then lists what they stand for."""

    def __init__(self) -> None:
        self._found: dict[str, Footnote] = {}
        self._said: set[str] = set()

    def marks(self, entry: Entry) -> list[str]:
        """Those of a value. Why a value is missing is said under its table."""
        if entry.value is None:
            return []
        return [self._add(caution, entry.row) for caution in entry.cautions]

    def is_new(self, text: str) -> bool:
        """True only the first time."""
        is_new = text not in self._said
        self._said.add(text)
        return is_new

    @property
    def listed(self) -> list[Footnote]:
        return list(self._found.values())

    def _add(self, caution: Caution, row: Row | None) -> str:
        footnote = self._found.setdefault(caution.kind, Footnote(letters(len(self._found))))
        footnote.sentences.setdefault((row and row.rho) or 0.0, caution.text)
        if row and row.case not in footnote.cases:
            footnote.cases.append(row.case)
        return footnote.mark
