"""The map from the paper leads to the code that runs."""

import re
import sys
import threading
from pathlib import Path

from models import DEFAULTS
from running import ROOT

from corrq.paper.audit import Audit
from corrq.paper.layouts import LAYOUTS
from corrq.paper.published import published_cells
from corrq.reporting.tables.paper import paper_table
from corrq.study.case import run_case
from corrq.study.config.merging import effective_config

PAGE = ROOT / "docs" / "background" / "paper-to-code.md"


def test_the_papers_run_executes_each_function_and_class_that_the_map_names():
    config = effective_config(DEFAULTS, [{"simulation": {"replications": 2, "customers": 3000}}])
    executed = set()

    def note(frame, event, _):
        executed.add(frame.f_code)

    threading.settrace(note)
    sys.settrace(note)
    try:
        results = {name: run_case(config, name, {}) for name in config.selected}
        Audit.of(published_cells(), config.selected, results)
        for number, layout in LAYOUTS.items():
            paper_table(number, results[layout.case], config.cases[layout.case].model)
    finally:
        sys.settrace(None)
        threading.settrace(None)

    # A class counts through one of its methods, since its body runs on import.
    ran = {
        (part, Path(code.co_filename).resolve())
        for code in executed
        if code.co_name[0].islower() or code.co_name[0] == "_"
        for part in code.co_qualname.split(".")
    }
    links = re.findall(r"\[`(\w+)`\]\((\.\./[^)]+\.py)\)", PAGE.read_text("utf-8"))
    named = {(name, (PAGE.parent / path).resolve()) for name, path in links if name != "LAYOUTS"}
    assert len(named) > 20
    assert named - ran == set()
