"""What a whole run finds. The report, its PDF and the terminal all lead with these sentences."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from corrq.methods import METHODS, RENEWAL, SHUFFLED, SPITZER, TWO_MOMENTS
from corrq.paper.audit import Audit
from corrq.paper.claims import CLAIMS
from corrq.reporting.findings.accuracy import Miss, is_interpolated, largest
from corrq.reporting.findings.case import Findings
from corrq.reporting.findings.paper import BesidePaper
from corrq.reporting.words.case import as_it_happened, decisions, expectation, importance, warnings
from corrq.reporting.words.claims import where_it_holds
from corrq.reporting.words.names import describe
from corrq.reporting.words.numbers import percent
from corrq.reporting.words.order import change
from corrq.reporting.words.sizing import sizing
from corrq.reporting.words.sweep import SweepSection
from corrq.study.config.model import Config
from corrq.study.results import CaseResults

_MOST_IN_TERMINAL = 4  # measured cases, and sweeps


class Claim(NamedTuple):
    subject: str  # the first words, which a page sets in bold
    rest: str


class Paragraph(NamedTuple):
    text: str
    is_item: bool = False  # of a list


class Verdict:
    def __init__(
        self,
        config: Config,
        results: Mapping[str, CaseResults],
        audit: Audit | None = None,
        sweeps: Sequence[SweepSection] = (),
        has_costs: bool = True,
    ) -> None:
        self.cases = {
            name: Findings(results[name], it, has_costs) for name, it in config.selected.items()
        }
        self.paper, self.sweeps = BesidePaper(audit or Audit([], [], []), self.cases), sweeps
        self._replications = config.simulation.replications

    @property
    def title(self) -> str:
        files = {case.source and case.source.file for case in self.cases.values()}
        subject = "waits and stock levels"
        if self.paper.compared:
            is_reproduced = not self.paper.count("mismatch")
            subject = "the paper reproduced" if is_reproduced else "a comparison with the paper"
        elif len(files) == 1 and None not in files:
            subject = f"an analysis of {files.pop()}"
            if all(case.case.is_only_replayed for case in self.cases.values()):
                return subject.replace("an analysis", "Waits and staffing: a replay", 1)
        return f"Autocorrelated service times: {subject}"

    @property
    def leading(self) -> list[Findings]:
        """The cases whose own answers open the report."""
        is_alone = len(self.cases) == 1 and not self.paper.tables
        return [
            it for it in self.cases.values() if it.source or it.case.loses_customers or is_alone
        ]

    @property
    def on_paper(self) -> Claim | None:
        paper = self.paper
        if not paper.compared:
            return None
        share = "all" if paper.compared == len(paper.comparisons) else paper.compared
        subject = "The paper's tables reproduce."
        rest = f"This run compares {share} of their {len(paper.comparisons)} values"
        rest += f", and {paper.count('match')} agree with ours."
        if wrong := paper.count("mismatch"):
            subject = "This run disagrees with the paper"
            rest = (
                f"in {wrong} of the {paper.compared} values compared, and no erratum explains it."
            )
        if paper.errata:
            slight, most, _ = paper.errata_sizes
            rest += f" The errata are off by at most {percent(most, signed=False)}"
            rest += f", and {slight} of them by 0.5% or less." if slight else "."
        if paper.rests_on_calibration:
            rest += " Tables 9 and 10 rest on one calibrated parameter, because the printed failure"
            rest += " model cannot give them."
        if wrong := sum(number.verdict == "mismatch" for number in paper.text):
            rest += f" Ours disagrees with {wrong} of the {len(paper.text)} numbers in the text."
        return Claim(subject, rest)

    @property
    def tally(self) -> list[tuple[int, str, str]]:
        """The count, meaning and name of each verdict that some of the paper's values have."""
        count = self.paper.count
        verdicts = [
            (count("match", False), "computed values match", ""),
            (count("match", True), "simulated values agree", ""),
            (count("explained"), "differ because the paper estimates one I_x", "explained"),
            (count("erratum"), "are errata: the paper's inputs give another value", "erratum"),
            (count("mismatch"), "disagree with ours", "mismatch"),
        ]
        return [verdict for verdict in verdicts if verdict[0]]

    @property
    def on_claims(self) -> list[Claim]:
        titles = {name: case.title for name, case in self.cases.items()}
        return [
            Claim(f"That {wording}", where_it_holds(trials, titles))
            for claim, wording in CLAIMS.items()
            if (trials := [trial for trial in self.paper.trials if trial.claim == claim])
        ]

    @cached_property
    def on_methods(self) -> list[Claim]:
        return list(self._on_methods())

    @property
    def warnings(self) -> list[str]:
        several = len(self.cases) + len(self.sweeps) > 1
        parts = [(case.title, warnings(case)) for case in self.cases.values()]
        parts += [(sweep.title, sweep.warnings) for sweep in self.sweeps]
        found = [
            f"{title}: {text}" if several else text for title, texts in parts for text in texts
        ]
        if self._replications == 1:
            found.append("With one replication, the precision of simulated values is unknown.")
        return found

    def paragraphs(self) -> Iterator[Paragraph]:
        """For the end of a run in a terminal."""
        yield from (Paragraph(f"Warning: {text}") for text in self.warnings)
        if claim := self.on_paper:
            yield Paragraph(" ".join(claim))
            tally = "; ".join(f"{count} {meaning}" for count, meaning, _ in self.tally)
            yield Paragraph(f"{tally}.")
        for case in self.leading[:_MOST_IN_TERMINAL]:
            sentences = [*as_it_happened(case), *sizing(case), *decisions(case)]
            said = " ".join(filter(None, [*sentences, expectation(case), importance(case)]))
            yield Paragraph(f"{case.title}: {said}")
        if not self.leading or not all(case.source for case in self.cases.values()):
            yield from (Paragraph(" ".join(claim), is_item=True) for claim in self.on_methods)
        if any(case.has_cautions for case in self.cases.values()):
            yield Paragraph("Some values have cautions, which the report lists.")
        for sweep in self.sweeps[:_MOST_IN_TERMINAL]:
            yield Paragraph(f"{sweep.title}:")
            yield from (Paragraph(sentence, is_item=True) for sentence in sweep.findings)
        if max(len(self.leading), len(self.sweeps)) > _MOST_IN_TERMINAL:
            yield Paragraph("The report has the others.")

    def _on_methods(self) -> Iterator[Claim]:
        cases = [case for case in self.cases.values() if not case.case.has_log]
        effects = [(it.order.effect, it) for it in cases if it.order.matters and it.order.effect]
        if effects and (len(cases) > 1 or not self.leading):
            effect, case = max(effects, key=lambda pair: pair[0].size)
            where = f"in {case.title}"
            if len(cases) > 1:
                where = f"in {len(effects)} of the {len(cases)} cases, and most {where}"
            yield Claim("Autocorrelation matters", f"{where}: {change(case.results, effect)}.")
        for subject, method, kind in (
            ("The two-moment formula,", TWO_MOMENTS, "which ignores order and shape, "),
            ("The paper's approximation", RENEWAL, ""),
            ("The Spitzer method,", SPITZER, "which draws no random numbers, "),
        ):
            miss = self._worst("mean_wait", method)
            rest = f"{kind}misses a mean wait by up to {self._where(miss)}." if miss else ""
            if (
                method == RENEWAL
                and not miss
                and any(is_interpolated(case.results) for case in cases)
            ):
                rest = "is not put to the test here: it is interpolated through the Poisson waits."
            if rest:
                yield Claim(subject, rest)
        yield from self._on_own_methods()
        shuffled, fitted, spitzer = (
            (miss := self._worst("incurred_cost", method)) and percent(abs(miss.error), False)
            for method in (SHUFFLED, RENEWAL, SPITZER)
        )
        if shuffled:
            rest = f"that is chosen for the same times in random order costs up to {shuffled} more"
            rest += " than the optimum."
            if fitted and spitzer:
                rest += f" With the approximation the excess is at most {fitted}, and with the"
                rest += f" Spitzer method at most {spitzer}."
            yield Claim("Stock", rest)

    def _on_own_methods(self) -> Iterator[Claim]:
        """Each of a user's own, with its place among the approximations."""
        names = [TWO_MOMENTS, RENEWAL, SPITZER, *METHODS.sources]
        worst = {name: miss for name in names if (miss := self._worst("mean_wait", name))}
        ranked = sorted(worst, key=lambda name: abs(worst[name].error))
        for name in (name for name in METHODS.sources if name in worst):
            rest = f"misses a mean wait by up to {self._where(worst[name])}. By that largest error"
            rest += f" it ranks {ranked.index(name) + 1} of the {len(ranked)} approximations"
            rows = (row for case in self.cases.values() for row in case.results.rows)
            if any(row.method == name and row.reason for row in rows):
                rest += ", but it declines some queues"
            yield Claim(METHODS[name].label, f"{rest}.")

    def _worst(self, quantity: str, method: str) -> Miss | None:
        cases = (case for case in self.cases.values() if not case.case.has_log)
        return largest(case.worst(quantity, method) for case in cases)

    def _where(self, miss: Miss) -> str:
        case = f" in {self.cases[miss.row.case].title}" if len(self.cases) > 1 else ""
        return f"{describe(miss)}{case}"
