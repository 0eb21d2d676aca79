"""A job that the warm process forks behaves as one that starts by itself."""

import os
import subprocess
import sys

import pytest
from running import call

from corrq.workflow import hand_over

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks its jobs")

SERVER = "import sys; from corrq.workflow.warm import serve; sys.is_warm = True; serve(sys.argv[1])"
ECHO = "import sys; print(hasattr(sys, 'is_warm'), sys.argv[1:], sys.stdin.read(), __name__)\n"


@pytest.fixture
def job(tmp_path):
    """The command that hands over a script of this text."""

    def command(text, *arguments):
        (tmp_path / "script.py").write_text(text)
        return [sys.executable, "-IS", hand_over.__file__, address, "script.py", *arguments]

    command.address = address = f"corrq-test-{os.urandom(8).hex()}"
    return command


def finish(command, folder):
    return subprocess.run(command, input="{}", capture_output=True, text=True, cwd=folder)


@pytest.fixture
def server(job, tmp_path):
    command = [sys.executable, "-c", SERVER, job.address]
    with subprocess.Popen(command, stdin=subprocess.PIPE, cwd=tmp_path) as process:
        while not finish(job(ECHO), tmp_path).stdout.startswith("True"):
            assert process.poll() is None
        yield process


def test_a_job_has_its_own_arguments_and_streams(server, job, tmp_path):
    arguments = ["a b", "ρ\n", "", *["results/work/a/long/path.json"] * 20_000]
    assert finish(job(ECHO, *arguments), tmp_path).stdout == f"True {arguments} {{}} __main__\n"


@pytest.mark.parametrize(
    ("text", "status", "words"),
    [
        ("raise SystemExit('no room')", 1, "no room"),
        ("raise SystemExit(130)", 130, ""),
        ("1 / 0", 1, "ZeroDivisionError"),
        ("import os; os.kill(os.getpid(), 9)", 137, ""),
        ("import os; os.kill(os.getppid(), 9)", 1, ""),
    ],
    ids=["error", "status", "fault", "killed", "its watcher killed"],
)
def test_a_failure_is_passed_on_and_harms_no_other_job(server, job, tmp_path, text, status, words):
    done = finish(job(text), tmp_path)
    assert done.returncode == status
    assert words in done.stderr
    assert finish(job(ECHO), tmp_path).stdout.startswith("True")


def test_a_job_ends_with_the_command_that_asked_for_it(server, job, tmp_path):
    text = "import os, time; print(os.getpid(), flush=True); time.sleep(600)"
    with subprocess.Popen(job(text), stdout=subprocess.PIPE, cwd=tmp_path) as asking:
        assert int(asking.stdout.readline()) != asking.pid
        asking.kill()
        assert asking.communicate(timeout=300)[0] == b""  # the job too has closed the pipe


def test_it_ends_with_its_input_and_jobs_then_start_by_themselves(server, job, tmp_path):
    server.communicate(timeout=300)
    assert finish(job(ECHO, "x"), tmp_path).stdout == "False ['x'] {} __main__\n"


def test_preloading_works():
    """A run would not say that it failed, and only be slower."""
    program = (
        "from corrq.workflow.preload import preload; import sys; preload(); print(*sys.modules)"
    )
    assert {"numba", "scipy.optimize"} <= set(call(sys.executable, "-c", program).stdout.split())
