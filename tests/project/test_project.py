"""The project's own files agree with each other."""

import re
import sys
import tomllib
from pathlib import Path
from typing import get_args

import pytest
import yaml
from models import DEFAULTS
from mutations import FAULTS
from packaging.requirements import Requirement
from running import ROOT, call

from corrq import __version__
from corrq._support.schema import Spec
from corrq.models import Process, superposition
from corrq.models import distributions as specs
from corrq.study.config import arrivals, model, sweeps

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
PAGES = [*sorted(ROOT.glob("*.md")), *sorted(ROOT.glob("docs/**/*.md"))]


def test_the_conda_environment_lists_the_same_dependencies():
    listed = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    wanted = [re.sub(r"\[.*\]", "", line) for line in PROJECT["dependencies"]]
    *of_conda, _, of_pip = listed
    assert [*of_conda, *of_pip["pip"]] == [f"python{PROJECT['requires-python']}", *wanted]


@pytest.mark.parametrize("group", sorted(set(PROJECT["optional-dependencies"]) - {"dev"}))
def test_each_lock_pins_its_dependencies_and_names_no_address(group):
    text = "".join((ROOT / "locks" / f"{name}.lock").read_text() for name in {"run", group})
    assert all(re.fullmatch(r"[\w.-]+==[\w.]+( ; [^/]+)?", line) for line in text.splitlines())
    pins = dict(re.findall(r"^([\w.-]+)==([\w.]+)", text, re.MULTILINE))
    for wanted in map(
        Requirement, PROJECT["dependencies"] + PROJECT["optional-dependencies"][group]
    ):
        assert pins[wanted.name] in wanted.specifier


def test_a_first_run_fetches_no_tool_and_no_peer():
    pinned = re.findall(r"^[\w.-]+", (ROOT / "locks" / "run.lock").read_text(), re.MULTILINE)
    assert not {"mypy", "ruff", "pytest", "simpy", "ciw", "cimba", "sphinx"} & set(pinned)


def test_the_citation_has_this_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))["version"] == __version__


def test_the_layers_hold():
    """The contracts in pyproject.toml, by which no computation can reach a published number."""
    linter = Path(sys.executable).with_name("lint-imports")
    assert "0 broken" in call(linter, "--no-cache", cwd=ROOT).stdout
    loose = {path.name for path in (ROOT / "src" / "corrq").glob("*.py")}
    assert loose == {"__init__.py", "__main__.py"}


def test_the_defaults_in_the_code_are_those_of_the_configuration():
    assert model.Config(select=DEFAULTS["select"], cases=DEFAULTS["cases"]) == model.Config(
        **DEFAULTS
    )


def test_the_readme_claims_the_pythons_that_set_up_prefers():
    ((oldest, newest),) = re.findall(
        r"PYTHONS = \(3, (\d+)\), \(3, (\d+)\)", (ROOT / "run").read_text()
    )
    assert f"Python 3.{oldest} to 3.{newest}" in (ROOT / "README.md").read_text("utf-8")


def test_every_key_and_kind_is_documented():
    page = (ROOT / "docs" / "reference" / "configuration.md").read_text("utf-8")
    candidates = Process.__subclasses__()
    for module in (model, arrivals, specs, superposition, sweeps):
        candidates += [value for value in vars(module).values() if isinstance(value, type)]
    words = set()
    for spec in (candidate for candidate in candidates if issubclass(candidate, Spec)):
        if spec in (model.Grid, model.Questions):  # these follow from a configuration
            continue
        words.update(spec.model_fields)
        if "kind" in spec.model_fields:
            words.update(get_args(spec.model_fields["kind"].annotation))
    assert [word for word in words if not re.search(rf"`([\w.]+\.)?{word}`", page)] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, section in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if section:
            headings = re.findall(r"^#+ (.+)", target.read_text("utf-8"), re.MULTILINE)
            assert section in [
                re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings
            ]


@pytest.mark.parametrize(
    "page", [*PAGES, *ROOT.glob("examples/*.yaml")], ids=lambda page: page.name
)
def test_example_commands_write_only_where_git_ignores(page):
    text = page.read_text("utf-8")
    if page.suffix == ".md":
        text = "".join(re.findall(r"```sh\n(.*?)```", text, re.DOTALL))
    places = re.findall(r"(?:--out|--directory| >>?|venv) (\S+)", text)
    assert [place for place in places if not place.startswith("out/")] == []
    commands = re.findall(r"^\./run analyze (?:.*\\\n)*.*", text, re.MULTILINE)
    assert [command for command in commands if "--out out/" not in command] == []


def test_the_changelog_begins_with_this_version():
    assert (
        re.findall(r"^## (\S+)", (ROOT / "CHANGELOG.md").read_text("utf-8"), re.MULTILINE)[0]
        == __version__
    )


def test_each_mutation_still_finds_its_place():
    for name, fault in FAULTS.items():
        assert fault.text in (ROOT / f"src/corrq/{fault.module}.py").read_text("utf-8"), name
        assert (ROOT / f"tests/{fault.tests}.py").exists(), name


@pytest.mark.slow
def test_the_benchmark_of_the_reader_runs():
    """Its program is a string, which no static check reads."""
    printed = call(sys.executable, ROOT / "benchmarks" / "reading.py", 1000).stdout
    assert re.search(r"\| Three ISO stamps \| 0 MB \| [\d.]+ s", printed)
