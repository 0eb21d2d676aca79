"""The two promises, held against release 0.1.0 (commit 0c9ecb5), which wrote the stored files.

Nothing in this folder changes with the code. A later release may only add to what it gave.
"""

import json
import tarfile

import pytest
from release.program import HERE, USES, corrq_command, read_rows, results_in

ANSWERS = json.loads((HERE / "answers.json").read_bytes())


def assert_holds(released, ours, path="answers"):
    """Numbers may move in their last digits, as they do from one processor model to another."""
    if isinstance(released, dict):
        for key, value in released.items():
            assert key in ours, f"{path} has lost {key}"
            assert_holds(value, ours[key], f"{path}[{key}]")
    elif isinstance(released, list) and path.endswith("[provenance]"):
        assert set(released) <= set(ours), path
    elif isinstance(released, list):
        assert len(released) == len(ours), path
        for position, value in enumerate(released):
            assert_holds(value, ours[position], f"{path}[{position}]")
    elif "[columns][tables/" in path:  # a table has a note column only where it has a caution
        assert set(released.split(",")) - {"note"} <= set(ours.split(",")), path
    elif "[columns]" in path:
        assert ours.startswith(released), path
    elif isinstance(released, float):
        assert ours == pytest.approx(released, rel=1e-6, abs=1e-12), path
    else:
        assert ours == released, path


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("use", USES)
def test_a_program_written_against_the_release_gets_its_answers(use, tmp_path):
    assert_holds(ANSWERS[use], USES[use](tmp_path))


def test_a_stored_folder_is_brought_up_to_date_with_nothing_lost(tmp_path):
    with tarfile.open(HERE / "format-1.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    results = tmp_path / "results"
    (results / "tables" / "my notes.txt").write_text("mine")
    files = [*results.glob("*.*"), *results.glob("tables/*"), *results.glob("figures/*")]
    before = results_in(tmp_path), read_rows(results / "comparison.csv", keys=7).keys()
    assert len(files) > 40

    corrq_command(tmp_path, "run", "--configfile", HERE / "stored.yaml")
    assert [path for path in files if not path.exists()] == []
    assert (results / "tables" / "my notes.txt").read_text() == "mine"
    assert_holds(before[0], results_in(tmp_path))
    assert read_rows(results / "comparison.csv", keys=7).keys() == before[1]

    corrq_command(tmp_path, "run", "--configfile", HERE / "stored.yaml", "--config", "seed=1")
    key = "suppliers,poisson,0.5,,mean_wait,simulation"
    assert results_in(tmp_path)["values"][key] != before[0]["values"][key]
