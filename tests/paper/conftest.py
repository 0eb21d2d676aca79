from pathlib import Path

import pytest
from running import CORRQ, call


@pytest.fixture(scope="package")
def results(request, tmp_path_factory):
    """The default run, at its full size, in a folder with a space."""
    if finished := request.config.getoption("--paper-run"):
        return Path(finished).absolute() / "results"
    directory = tmp_path_factory.mktemp("paper") / "full run"
    output = call(*CORRQ, "run", "--directory", directory).stdout
    (directory / "terminal.txt").write_text(output)
    return directory / "results"
