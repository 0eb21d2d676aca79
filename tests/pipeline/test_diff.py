"""`corrq diff`, on small runs, on the stored releases, and on values drawn with a known noise."""

import json
import shutil
import tarfile
from collections import Counter

import numpy as np
import pytest
from models import DEFAULTS
from running import ROOT, read_csv
from scipy import stats

from corrq.cli import main
from corrq.reporting.formats.table_files import value_files
from corrq.study.case import run_case
from corrq.study.changes import Key, StoredRun, StoredValue, changes_between
from corrq.study.config.files import parse_assignment
from corrq.study.config.merging import effective_config
from corrq.workflow.provenance import provenance_of

pytestmark = pytest.mark.xdist_group("diff")

SMALL = ["select=[suppliers]", "utilizations=[0.3, 0.5, 0.7]", "simulation.customers=2e4"]
SMALL += ["simulation.replications=10", "cases.suppliers.stock.utilizations=[0.7]"]
RATE = "cases.suppliers.service.distributions.1.rate"
RUNS = {"first": [], "reseeded": ["seed=1"], "slower": ["seed=1", f"{RATE}=30"]}
RUNS |= {"refitted": ["cases.suppliers.fit=anchored"]}


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("runs")
    for name, settings in RUNS.items():
        config = effective_config(DEFAULTS, map(parse_assignment, SMALL + settings))
        cases = [run_case(config, "suppliers", {})]
        (results := folder / name / "results").mkdir(parents=True)
        (results / "results.csv").write_text(value_files(cases)["results.csv"])
        (results / "provenance.json").write_text(provenance_of(config, cases).as_json())
    for name, archive in {"one": "format-1", "two": "v0_2/format-2"}.items():
        with tarfile.open(ROOT / "tests" / "release" / f"{archive}.tar.xz") as stored:
            stored.extractall(folder / name, filter="data")
    return folder


@pytest.fixture
def diff(runs, tmp_path, capsys):
    """What it prints, and the rows of --out."""

    def compare(before, after):
        main(["diff", str(runs / before), str(runs / after), "--out", str(tmp_path / "out.csv")])
        return capsys.readouterr().out, read_csv(tmp_path / "out.csv")

    return compare


def verdicts(rows, **wanted):
    found = {row["verdict"] for row in rows if wanted.items() <= row.items()}
    assert found
    return found


def edited(source, target, name, change):
    shutil.copytree(source / "results", target)
    (target / name).write_text(change((target / name).read_text()))
    return target


def test_another_seed_changes_nothing(diff):
    text, rows = diff("first", "reseeded")
    assert ",".join(rows[0]) == (
        "case,arrivals,rho,backorder,quantity,method,before,after,change,verdict"
    )
    assert verdicts(rows) == {"same", "noise"}
    assert verdicts(rows, method="exact") == {"same"}
    assert verdicts(rows, method="fitted") == verdicts(rows, quantity="fit_parameter") == {"noise"}
    assert "seed: 2009 → 1" in text
    assert "No value has changed" in text


def test_one_changed_rate_shows_in_every_method(diff):
    text, rows = diff("first", "slower")
    assert verdicts(rows, quantity="mean_wait") == {"changed"}
    assert f"{RATE}: 40.0 → 30.0" in text
    shares = [int(line.split()[-1][1:-1]) for line in text.splitlines() if line.endswith("%")]
    assert shares == sorted(shares, reverse=True)
    assert len(text.splitlines()) < 50
    mean = next(row for row in rows if (row["quantity"], row["method"]) == ("mean", "exact"))
    assert float(mean["change"]) == pytest.approx((5 / 30 - 5 / 40) / 2)


def test_with_the_same_simulation_a_small_move_is_no_noise(diff):
    _, rows = diff("first", "refitted")
    assert verdicts(rows, method="simulation") == {"same"}
    assert verdicts(rows, quantity="mean_wait", method="renewal") == {"changed"}
    assert verdicts(rows, quantity="fit_parameter") == {"added", "removed"}


@pytest.mark.parametrize(
    ("method", "factor"),
    [("exact", 1.00001), ("pk", 1.00001), ("simulation", 1.2), ("spitzer", 1.2), ("renewal", 1.5)],
)
def test_one_wrong_value_stands_out_of_another_seeds_noise(runs, diff, tmp_path, method, factor):
    def spoil(text):
        start = f"suppliers,poisson,0.3,,mean_wait,{method},"
        value = text.partition(start)[2].partition(",")[0]
        return text.replace(start + value, f"{start}{factor * float(value)}")

    _, rows = diff("first", edited(runs / "reseeded", tmp_path / "x", "results.csv", spoil))
    assert verdicts(rows, rho="0.3", quantity="mean_wait", method=method) == {"changed"}
    assert verdicts(rows, rho="0.7", quantity="mean_wait", method="simulation") == {"noise"}


def test_thousands_of_comparisons_seldom_raise_one_false_alarm():
    rng = np.random.default_rng(31)
    keys = [Key("poisson", str(i), "", "mean_wait", "simulation") for i in range(1000)]

    def run(replications):
        values = rng.normal(10, 1, (len(keys), replications))
        widths = stats.t.ppf(0.975, replications - 1) * stats.sem(values, axis=1)
        readings = map(StoredValue, values.mean(axis=1).tolist(), widths.tolist())
        return StoredRun({"x": dict(zip(keys, readings, strict=True))}, replications, 1)

    counts = Counter(one.verdict for _ in range(20) for one in changes_between(run(20), run(10)))
    assert counts["changed"] <= 2  # 0.2 are expected, and 1,000 with no allowance for their number


def test_folders_of_each_format_are_read_and_left_as_they_are(runs, diff):
    def state():
        return {path: path.stat().st_mtime_ns for path in runs.rglob("*")}

    before = state()
    text, rows = diff("one", "first/results")
    assert "format_version: 1 → 2" in text
    assert verdicts(rows, rho="0.5", quantity="mean_wait", method="exact") == {"same"}
    assert verdicts(rows, rho="0.5", quantity="mean_wait", method="simulation") == {"noise"}
    assert verdicts(rows, method="shuffled") == {"added"}
    assert verdicts(diff("two", "two")[1]) == {"same"}
    assert state() == before


def test_a_sweeps_points_are_matched_by_their_keys(runs, diff, tmp_path):
    def move(text):
        return text.replace("\n5,20,", "\n6,20,")

    _, rows = diff("two", edited(runs / "two", tmp_path / "x", "sweeps/rates.csv", move))
    point = "sweep.rates service.rates[1]={} stock.backorder=20"
    for rate, verdict in {3: "same", 5: "removed", 6: "added"}.items():
        assert verdicts(rows, case=point.format(rate)) == {verdict}


def with_other_runs(text):
    return json.dumps(json.loads(text) | {"files_of_other_runs": ["tables/table05.csv"]})


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        ("provenance.json", lambda _: json.dumps({"format_version": 99}), "format 99.*Upgrade"),
        ("provenance.json", lambda _: "[]", "provenance.json is not as corrq wrote it"),
        ("results.csv", lambda text: text[:100], "results.csv is not as corrq wrote it"),
        ("provenance.json", with_other_runs, "unfinished: .* more than one run"),
        ("results.csv", None, "unfinished: it has no results.csv"),
        ("provenance.json", None, "unfinished: it has no provenance.json"),
        ("sweeps/rates.csv", None, "unfinished: it has no rates.csv"),
    ],
)
def test_a_spoiled_folder_gets_a_plain_error(runs, diff, tmp_path, name, change, message):
    folder = edited(runs / "two", tmp_path / "x", name, change or str)
    if change is None:
        (folder / name).unlink()
    with pytest.raises(SystemExit, match=f"corrq: error: .*{message}"):
        diff("first", folder)


def test_a_wrong_path_gets_a_plain_error(runs, diff, tmp_path):
    for folder, message in {"nowhere": "is not a folder", tmp_path: "holds no results"}.items():
        with pytest.raises(SystemExit, match=message):
            diff("first", folder)
    first = runs / "first"
    with pytest.raises(SystemExit, match="among the results"):
        main(["diff", str(first), str(first), "--out", str(first / "results" / "results.csv")])
