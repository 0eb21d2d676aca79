"""The two promises, held against release 0.2.0 (commit f8d76f4), which wrote the stored files.

Nothing in this folder changes with the code. A later release may only add to what it gave.
"""

import json
import tarfile
from unittest.mock import ANY

import pytest
from release.test_release import assert_holds
from release.v0_2.program import HERE, USES, results_in, run_stored

ANSWERS = json.loads((HERE / "answers.json").read_bytes())


def promised(released, path=""):
    """The released answers, with the room that each has to move."""
    if isinstance(released, dict):
        return {key: promised(value, f"{path}/{key}") for key, value in released.items()}
    if isinstance(released, list):
        return [promised(value, path) for value in released]
    if isinstance(released, float) and "spitzer" in path:  # a tenth of its documented errors
        return pytest.approx(released, rel=2e-4 if "mean_wait" in path else 5e-4, abs=1e-9)
    if "default run length" in path:
        return pytest.approx(released, rel=0.02)
    return ANY if released is None else released


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("use", USES)
def test_a_program_written_against_the_release_gets_its_answers(use, tmp_path):
    assert_holds(promised(ANSWERS[use]), USES[use](tmp_path))


def test_a_stored_folder_opens_whole(tmp_path):
    with tarfile.open(HERE / "format-2.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    results = tmp_path / "results"
    (results / "tables" / "my notes.txt").write_text("mine")
    files = [path for name in ("[!.]*.*", "tables/*", "sweeps/*") for path in results.glob(name)]
    files += [x.with_suffix(to) for x in results.glob("figures/*") for to in (".png", ".pdf")]
    before = results_in(tmp_path)
    assert len(files) > 100
    assert before["sweeps"]["rates"]

    run_stored(tmp_path)
    assert [path for path in files if not path.exists()] == []
    assert (results / "tables" / "my notes.txt").read_text() == "mine"
    assert_holds(promised(before), results_in(tmp_path))
