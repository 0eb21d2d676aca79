"""The second process of `corrq analyze` changes no result, and never outlasts the first."""

import signal
import subprocess
import sys

import psutil
import pytest
from library.test_logs import log_of, steady
from running import CORRQ, call, published_files

pytestmark = pytest.mark.xdist_group("second process")
FLAGS = "--arrival arrival --start start --end end --servers 3 --utilizations 0.6"
SHORT = [*FLAGS.split(), "--replications", "3", "--customers", "1000"]


@pytest.fixture
def log(tmp_path):
    log_of(*steady(1, 400), 3, dated=True).to_csv(tmp_path / "log.csv", index=False)
    return tmp_path / "log.csv"


@pytest.mark.slow
def test_the_files_are_those_of_one_core_whatever_modules_lie_in_the_folder(log, tmp_path):
    (tmp_path / "selectors.py").write_text("raise SystemExit('mine')")
    (tmp_path / "bin").mkdir()
    (script := tmp_path / "bin" / "corrq").write_text(
        "from corrq.cli import main\nif __name__ == '__main__': main()"
    )
    for cores in "12":
        flags = [*SHORT, "--cores", cores, "--out", cores]
        call(sys.executable, script, "analyze", log, *flags, cwd=tmp_path)
    assert len(published_files(tmp_path / "1")) > 40
    assert published_files(tmp_path / "1") == published_files(tmp_path / "2")


def started(log):
    """The command, once it has read the file, and its second process."""
    command = [*CORRQ, "analyze", log, *SHORT, "--cores", "2", "--out", log.parent]
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    # Tests that run in the background inherit a shell's deafness to Ctrl-C.
    options["preexec_fn"] = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    first = psutil.Popen(command, start_new_session=True, **options)
    assert first.stdout.readline().startswith("Read ")
    (second,) = (one for one in first.children() if "spawn_main" in " ".join(one.cmdline()))
    return first, second


def test_the_loss_of_the_second_is_a_plain_error(log):
    first, second = started(log)
    second.kill()
    output, _ = first.communicate(timeout=60)
    assert first.returncode == 1
    assert output.endswith("Run again with --cores 1.\n")
    assert "Traceback" not in output


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_the_second_ends_with_the_first(log, stop):
    first, second = started(log)
    if stop == signal.SIGINT:  # which a terminal sends to both
        second.send_signal(stop)
    first.send_signal(stop)
    output, _ = first.communicate(timeout=60)  # which lasts while any process holds the pipe
    assert first.returncode == (130 if stop == signal.SIGINT else -stop)
    assert "Traceback" not in output
    assert not (log.parent / "results" / "results.csv").exists()
