import pytest
from robustness.study import command, results
from running import call


@pytest.fixture(scope="session")
def finished(tmp_path_factory):
    """The study's folder after a plain run: two cores, one job to a stage, and kept traces."""
    directory = tmp_path_factory.mktemp("undisturbed")
    call(*command(directory, "--cores", "2"))
    return directory


@pytest.fixture(scope="session")
def undisturbed(finished):
    return results(finished)
