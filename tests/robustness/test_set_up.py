"""`./run` sets up whole or again. A project with no dependencies stands in for the real one."""

import os
import shutil
import signal
import sys

import pytest
from robustness.study import in_background
from running import ROOT, call

PYPROJECT = '[build-system]\nrequires = []\nbuild-backend = "backend"\nbackend-path = ["."]\n'

BACKEND = """\
import os, pathlib, signal, zipfile

def build_editable(folder, config_settings=None, metadata_directory=None):
    if "STALL" in os.environ:
        pathlib.Path(os.environ["STALL"]).touch()
        signal.pause()
    name = "corrq-1-py3-none-any.whl"
    with zipfile.ZipFile(pathlib.Path(folder, name), "w") as wheel:
        wheel.writestr("corrq.py", "import sys; print('corrq', *sys.argv[1:])")
        info = "corrq-1.dist-info/"
        wheel.writestr(info + "METADATA", "Metadata-Version: 2.1\\nName: corrq\\nVersion: 1\\n")
        wheel.writestr(info + "WHEEL", "Wheel-Version: 1.0\\nRoot-Is-Purelib: true\\n")
        wheel.writestr(info + "RECORD", "")
    return name
"""


@pytest.fixture
def run(tmp_path, monkeypatch):
    """The command `./run --cores 1` in the stand-in, which cannot reach a package index."""
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.delenv("PYTHONPATH", raising=False)
    shutil.copy(ROOT / "run", tmp_path)
    (tmp_path / "requirements.lock").touch()
    (tmp_path / "pyproject.toml").write_text(PYPROJECT)
    (tmp_path / "backend.py").write_text(BACKEND)
    return [sys.executable, tmp_path / "run", "--cores", "1"]


@pytest.mark.slow
def test_a_stopped_set_up_is_done_again_and_a_whole_one_is_not(run, tmp_path):
    with in_background(run, tmp_path / "output") as early:
        early.wait_for((tmp_path / ".venv" / "bin" / "python").exists)
        assert early.stop(signal.SIGINT) == 130

    mark = tmp_path / "stalls"
    with in_background(run, tmp_path / "output", env=os.environ | {"STALL": str(mark)}) as late:
        late.wait_for(mark.exists)
        late.stop(signal.SIGKILL)

    output = call(*run).stdout
    assert output.startswith("Setting up")
    assert output.endswith("corrq run --cores 1\n")
    assert call(*run).stdout == "corrq run --cores 1\n"


def test_a_users_own_environment_is_never_removed(run, tmp_path):
    theirs = tmp_path / ".venv" / "pyvenv.cfg"
    theirs.parent.mkdir()
    theirs.write_text("mine")
    assert "was not made by ./run" in call(*run, ok=False).stdout
    assert theirs.read_text() == "mine"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("requirement", "cause"),
    [
        ("absent==1.0", "The package index has no absent==1.0 for Python 3."),
        ("./broken", "./broken has no wheel for Python 3."),
    ],
)
def test_a_failed_set_up_names_its_cause(run, tmp_path, requirement, cause):
    (tmp_path / "broken").mkdir()
    (tmp_path / "broken" / "pyproject.toml").write_text(PYPROJECT)
    (tmp_path / "broken" / "backend.py").write_text("import os; os._exit(1)")
    (tmp_path / "requirements.lock").write_text(requirement)
    last = call(*run, ok=False, cwd=tmp_path).stdout.splitlines()[-1]
    assert cause in last
    assert "network" not in last
