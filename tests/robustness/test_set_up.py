"""`./run` sets up whole or again. A project with no dependencies stands in for the real one."""

import os
import shutil
import signal
import sys
import zipfile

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
    (tmp_path / "locks").mkdir()
    for group in ("run", "peers", "cimba"):
        (tmp_path / "locks" / f"{group}.lock").touch()
    (tmp_path / "pyproject.toml").write_text(PYPROJECT)
    (tmp_path / "backend.py").write_text(BACKEND)
    return [sys.executable, tmp_path / "run", "--cores", "1"]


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


def test_a_command_adds_what_it_needs_to_a_whole_environment(run, tmp_path):
    wheel = tmp_path / "peer-1-py3-none-any.whl"
    with zipfile.ZipFile(wheel, "w") as files:
        files.writestr("peer.py", "print('peer')")
        files.writestr("peer-1.dist-info/METADATA", "Metadata-Version: 2.1\nName: peer\nVersion: 1")
        files.writestr("peer-1.dist-info/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\n")
        files.writestr("peer-1.dist-info/RECORD", "")
    (tmp_path / "locks" / "peers.lock").write_text(str(wheel))
    (tmp_path / "benchmarks").mkdir()
    (tmp_path / "benchmarks" / "run.py").write_text("import peer")
    benchmark, kept = [*run[:2], "benchmark"], tmp_path / ".venv" / "kept"

    call(*run)
    kept.touch()
    assert not list(tmp_path.glob(".venv/**/peer.py"))
    assert call(*benchmark).stdout.endswith("\npeer\n")
    assert call(*benchmark).stdout == "peer\n"

    # As a kill leaves it. The lock of a peer that cannot be installed changes too.
    next(tmp_path.glob(".venv/**/peer.py")).unlink()
    (tmp_path / ".venv" / "corrq-stamp-peers").write_text("")
    (tmp_path / "locks" / "cimba.lock").write_text("absent==1.0")
    (tmp_path / "pyproject.toml").write_text(PYPROJECT + "# edited")
    output = call(*benchmark).stdout
    assert "Going on without cimba" in output
    assert output.endswith("\npeer\n")
    assert kept.exists()


def test_a_users_own_environment_is_never_removed(run, tmp_path):
    theirs = tmp_path / ".venv" / "pyvenv.cfg"
    theirs.parent.mkdir()
    theirs.write_text("mine")
    assert "was not made by ./run" in call(*run, ok=False).stdout
    assert theirs.read_text() == "mine"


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
    (tmp_path / "locks" / "run.lock").write_text(requirement)
    last = call(*run, ok=False, cwd=tmp_path).stdout.splitlines()[-1]
    assert cause in last
    assert "network" not in last
