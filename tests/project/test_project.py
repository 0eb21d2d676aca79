"""The project's own files agree with each other."""

import re
import tomllib

import pytest
import yaml
from packaging.requirements import Requirement
from running import ROOT

from corrq import __version__
from corrq._support.schema import Spec
from corrq.models import Model, superposition
from corrq.models import distributions as specs
from corrq.study.config import arrivals, model
from corrq.workflow.fingerprint import dependencies

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
COMPUTING = [
    *("draw_traces", "read_trace", "estimate", "simulate_waits", "simulate_stock", "pool_waits"),
    *("fit", "approximate", "exact", "spitzer", "stock"),
]


def test_the_conda_environment_lists_the_same_dependencies():
    listed = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    wanted = [re.sub(r"\[.*\]", "", line) for line in PROJECT["dependencies"]]
    assert listed == [f"python{PROJECT['requires-python']}", *wanted]


def test_the_lock_pins_every_dependency_and_names_no_address():
    text = (ROOT / "requirements.lock").read_text()
    assert all(re.fullmatch(r"[\w.-]+==[\w.]+( ; [^/]+)?", line) for line in text.splitlines())
    pins = dict(re.findall(r"^([\w.-]+)==([\w.]+)", text, re.MULTILINE))
    for wanted in map(
        Requirement, PROJECT["dependencies"] + PROJECT["optional-dependencies"]["dev"]
    ):
        assert pins[wanted.name] in wanted.specifier


def test_the_citation_has_this_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))["version"] == __version__


@pytest.mark.parametrize("script", COMPUTING)
def test_no_computation_can_reach_a_published_number(script):
    files, _ = dependencies(script)
    assert [path for path in files if path.parent.name in ("paper", "reporting")] == []


def test_the_spitzer_stage_cannot_reach_the_simulator():
    assert "simulation.py" not in {path.name for path in dependencies("spitzer")[0]}


def test_the_library_does_not_import_snakemake():
    importing = re.compile(r"^\s*(from|import) snakemake", re.MULTILINE)
    assert [p for p in ROOT.glob("src/**/*.py") if importing.search(p.read_text("utf-8"))] == []


def test_every_key_and_kind_is_documented():
    page = (ROOT / "docs" / "configuration.md").read_text("utf-8")
    candidates = [*Model.__args__]
    for module in (model, arrivals, specs, superposition):
        candidates += [value for value in vars(module).values() if isinstance(value, type)]
    words = set()
    for spec in (candidate for candidate in candidates if issubclass(candidate, Spec)):
        words.update(spec.model_fields)
        if "kind" in spec.model_fields:
            words.update(spec.model_fields["kind"].annotation.__args__)
    assert [word for word in words if not re.search(rf"`([\w.]+\.)?{word}`", page)] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_map_of_equations_names_real_code():
    text = (ROOT / "docs" / "paper-to-code.md").read_text("utf-8")
    links = re.findall(r"\[`(\w+)`\]\((\.\./[^)]+\.py)\)", text)
    assert len(links) > 20
    for name, path in links:
        source = (ROOT / "docs" / path).read_text("utf-8")
        assert re.search(rf"^\s*(def |class )?{name}\b", source, re.MULTILINE), name
