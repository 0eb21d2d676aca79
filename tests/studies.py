"""Run one case through every stage in this process, and read what its report says."""

import re

import numpy as np
from models import DEFAULTS
from running import ROOT

from corrq.data.traces import Traces
from corrq.queueing.queue import Times
from corrq.reporting import contents
from corrq.reporting.findings import Findings
from corrq.reporting.html import render_report
from corrq.study.case import run_case
from corrq.study.config.merging import effective_config
from corrq.study.provenance import Provenance
from corrq.study.results import Source


class Study:
    """`service` is a model's settings, or else measured times."""

    def __init__(self, service, utilizations, replications=5, customers=20_000, seed=2009, **case):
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
        case, sampling = config.cases["x"], config.simulation.sampling(config.seed, "x")
        traces = Traces.drawn(case.model, sampling) if case.model else [measured]
        source = None if case.model else Source("f", "0", "c", 0, ())
        times = Times("x", case.model, traces, sampling)
        self.results = run_case(times, config.questions("x"), source)
        self.findings = Findings(self.results, case)

    @property
    def text(self):
        provenance = Provenance(0, 0, "0", "0", {}, {}, self.config)
        figures = {f"x-{name}": b"" for name in contents.figures_of(self.findings.case)}
        page = render_report(ROOT / "report", provenance, {"x": self.results}, [], figures)
        return " ".join(re.sub(r"<style.*</style>|<[^>]*>", "", page, flags=re.DOTALL).split())
