"""A step is decided once, so the pipeline and one process do the same."""

from pathlib import Path

import pytest
from library.test_logs import log_of, steady
from models import DEFAULTS
from running import SMALL, pipeline, read_csv

from corrq.reporting.formats.table_files import value_files
from corrq.study.case import run_case
from corrq.study.config.merging import effective_config
from corrq.study.sources import read_one


@pytest.mark.slow
def test_the_pipeline_and_one_process_give_the_same_rows(tmp_path):
    """For a model, a trace with measured arrivals, a log and a finite queue."""
    log_of(*steady(1, 300), 1, dated=True).to_csv(tmp_path / "log.csv", index=False)
    for name, step in (("times", 1), ("gaps", 3)):
        values = (f"{1 + (step * i * i + i // 20) % 13}\n" for i in range(400))
        (tmp_path / f"{name}.txt").write_text("".join(values))
    times, gaps, log = (
        {"kind": "trace", "path": str(tmp_path / name)}
        for name in ("times.txt", "gaps.txt", "log.csv")
    )
    stock, target = {"utilizations": [0.6], "backorder": [9]}, {"share": 0.8, "within": 30}
    cases = {
        "mmpp": {"stock": stock},
        "trace": {"service": times, "arrivals": [{"name": "own", "process": gaps}]},
        "log": {"service": log | {"arrival": "arrival", "start": "start", "end": "end"}},
        "finite": {"service": DEFAULTS["cases"]["mmpp"]["service"], "capacity": 4},
    }
    cases["trace"] |= {"fit_model": True, "target": target, "stock": stock}
    study = {"simulation": SMALL, "utilizations": [0.6], "select": list(cases), "cases": cases}
    pipeline(tmp_path, study, "results/results.csv")

    config = effective_config(DEFAULTS, [study])
    in_one_process = []
    for name, case in config.selected.items():
        data = {key: read_one(Path(it.path), it) for key, it in case.traces.items()}
        in_one_process.append(run_case(config, name, data))
    for name, text in value_files(in_one_process).items():
        assert (tmp_path / "results" / name).read_text("utf-8") == text
    assert {row["case"] for row in read_csv(tmp_path / "results/results.csv")} == set(cases)
