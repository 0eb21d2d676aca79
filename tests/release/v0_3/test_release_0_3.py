"""The two promises, held against release 0.3.0 (commit 1cd4754), which wrote the stored files.

Nothing in this folder changes with the code. A later release may only add to what it gave.
"""

import json
import tarfile

import pytest
from release.test_release import assert_holds
from release.v0_2.test_release_0_2 import promised
from release.v0_3.program import HERE, USES, results_in, run_stored

ANSWERS = json.loads((HERE / "answers.json").read_bytes())


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("use", USES)
def test_a_program_written_against_the_release_gets_its_answers(use, tmp_path):
    assert_holds(promised(ANSWERS[use]), USES[use](tmp_path))


def test_a_stored_folder_opens_whole(tmp_path):
    """Its one run also holds the configuration's keys, and the values of the release."""
    with tarfile.open(HERE / "format-2.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    results = tmp_path / "results"
    files = [path for name in ("[!.]*.*", "tables/*", "sweeps/*") for path in results.glob(name)]
    before = results_in(tmp_path)
    assert len(files) > 50
    assert before["sweeps"]["patience"]

    run_stored(tmp_path)
    assert [path for path in files if not path.exists()] == []
    assert_holds(promised(before), results_in(tmp_path))
