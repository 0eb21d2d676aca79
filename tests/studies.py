"""Run one case through every stage in this process, and read what its report says."""

import html
import re

import numpy as np
from models import DEFAULTS
from running import ROOT

from corrq.data.jobs import Jobs
from corrq.reporting import contents
from corrq.reporting.findings.case import Findings
from corrq.reporting.formats.html import render_report
from corrq.reporting.words.verdict import Verdict
from corrq.study.case import run_case
from corrq.study.config.merging import effective_config
from corrq.study.provenance import Provenance
from corrq.study.results import Source
from corrq.study.sources import Measured

SOURCE = Source("f", "0", "c", 0, (), ())


class Study:
    """`service` is a model's settings, or else measured times."""

    def __init__(self, service, utilizations, replications=5, customers=20_000, seed=2009, **case):
        if "own_loads" in case:
            case["utilizations"] = case.pop("own_loads")
        measured = None if isinstance(service, dict) else np.asarray(service, dtype=float)
        if measured is not None:
            service = {"kind": "trace", "path": __file__}
        overlay = {
            "seed": seed,
            "simulation": {"replications": replications, "customers": customers},
            "utilizations": list(utilizations),
            "select": ["x"],
            "cases": {"x": {"service": service, **case}},
        }
        self.config = config = effective_config(DEFAULTS, [overlay])
        data = {} if measured is None else {None: Measured(Jobs(measured), SOURCE)}
        self.results = run_case(config, "x", data)
        self.findings = Findings(self.results, config.cases["x"])

    @property
    def text(self):
        provenance = Provenance(0, 0, "0", "0", {}, {}, self.config)
        figures = {f"x-{name}": b"" for name in contents.figures_of(self.findings.case)}
        page = render_report(
            ROOT / "report", provenance, Verdict(self.config, {"x": self.results}), figures
        )
        text = re.sub(r"<style.*</style>|<[^>]*>", "", page, flags=re.DOTALL)
        return " ".join(html.unescape(text).split())
