"""In a host's workflow, corrq takes its settings, its prefix and its data as any module does."""

import sys

import numpy as np
import yaml
from running import ROOT, SMALL, call, jobs_in, read_csv

MAKE_DATA = """
rule make_data:
    input: "raw.csv"
    output: {output!r}
    shell: "cp {{input:q}} {{output:q}}"
"""


def host(folder, modules, rules=""):
    """Write a host with a module for each name. The result runs it, with these settings."""
    blocks = [
        f"module {name}:\n    snakefile: {str(ROOT / 'Snakefile')!r}\n    prefix: {name!r}\n"
        f"    config: config[{name!r}]\nuse rule * from {name} as {name}_*\n"
        for name in modules
    ]
    settings = folder / "host.yaml"
    (folder / "Snakefile").write_text("".join([f"configfile: {str(settings)!r}\n", *blocks, rules]))

    def run(config, *arguments, **options):
        settings.write_text(yaml.safe_dump(config))
        return call(sys.executable, "-m", "snakemake", "-c2", *arguments, cwd=folder, **options)

    return run


def measured(path, **reading):
    service = {"kind": "trace", "path": str(path), "column": "time", **reading}
    return {"simulation": SMALL, "select": ["x"], "cases": {"x": {"service": service}}}


def write_times(path, **longest):
    path.parent.mkdir(exist_ok=True)
    rows = [f"{desk},{time}\n" for desk, last in longest.items() for time in [1, last] * 100]
    path.write_text("".join(["desk,time\n", *rows]))


def test_it_takes_its_config_and_its_prefix(tmp_path):
    study = {"simulation": SMALL, "select": ["tes"], "utilizations": [0.5]}
    targets = ["one/results/results.csv", "two/results/work/tes/1-4/trace.npy"]
    run = host(tmp_path, ["one", "two"])
    run({"one": study, "two": study | {"seed": 1}}, *targets)
    rows = read_csv(tmp_path / targets[0])
    assert {(row["case"], row["rho"]) for row in rows} == {("tes", ""), ("tes", "0.5")}
    again = run({"one": study, "two": study | {"seed": 2}}, *targets, "--dry-run")
    assert jobs_in(again) == {"two_draw_traces:tes"}


def test_the_figure_of_the_rules_has_their_own_names(tmp_path):
    target = "q/results/figures/rule_graph.svg"
    shown = host(tmp_path, ["q"])({"q": {"select": ["tes"]}}, target, "-np").stdout
    assert '"simulate_waits":["draw_traces"]' in shown


def test_a_hosts_rule_makes_the_data_and_remakes_it(tmp_path):
    run = host(tmp_path, ["q"], MAKE_DATA.format(output="data/times.csv"))
    config, work = {"q": measured("data/times.csv")}, tmp_path / "work"
    target = "q/results/work/x/trace.npy"
    for longest in (3, 5):
        write_times(work / "raw.csv", a=longest)
        assert jobs_in(run(config, target, "-d", work)) == {"make_data", "q_read_trace:x"}
        assert np.load(work / target).max() == longest
    assert jobs_in(run(config, target, "-d", work, "--dry-run")) == set()


def test_every_rule_that_reads_data_waits_for_the_host(tmp_path):
    """The host spells the file's whole path, and the settings do not."""
    run = host(tmp_path, ["q"], MAKE_DATA.format(output=str(tmp_path / "log.csv")))
    (tmp_path / "raw.csv").touch()
    study = measured("log.csv", arrival="came")
    study["sweeps"] = {"s": {"case": "x", "vary": {"servers": [1, 2]}}}
    listed = run({"q": study}, "q_all", "--dry-run").stdout
    for rule in ("read_trace", "read_arrivals", "replay_log", "solve_sweep"):
        reason = listed.partition(f"rule q_{rule}:")[2].partition("reason:")[2].splitlines()[0]
        assert f"updated by another job: {tmp_path / 'log.csv'}" in reason


def test_data_that_nothing_makes_is_named(tmp_path):
    output = host(tmp_path, ["q"])({"q": measured("absent.csv")}, "q_all", ok=False).stdout
    assert "Missing input files" in output
    assert "absent.csv" in output


def test_groups_that_appear_during_a_run_are_not_left_out(tmp_path):
    run = host(tmp_path, ["q"], MAKE_DATA.format(output="times.csv"))
    config = {"q": measured("times.csv", by="desk")}
    for desks in ({"a": 3}, {"a": 3, "b": 5}):
        write_times(tmp_path / "raw.csv", **desks)
        assert "Give the same command again" in run(config, "q_collect", ok=False).stdout
    reading = jobs_in(run(config, "q_collect", "--until", "q_read_trace"))
    assert reading == {"q_read_trace:x-a", "q_read_trace:x-b"}
