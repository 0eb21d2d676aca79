import codecs

import pytest
from models import DEFAULTS

from corrq._support.errors import CorrqError
from corrq.study.config.files import parse_assignment, parse_yaml, read_layer
from corrq.study.config.merging import effective_config


def configured(*overlays):
    return effective_config(DEFAULTS, [parse_yaml(text, "test") for text in overlays])


def test_mappings_merge_and_lists_replace():
    config = configured("{utilizations: [0.9, 0.5], cases: {tes: {service: {low: -0.1}}}}")
    service = config.cases["tes"].service
    assert (config.utilizations, service.low, service.high) == ([0.5, 0.9], -0.1, 0.2)


def test_a_new_kind_inherits_no_key():
    config = configured(
        "cases: {tes: {service: {marginal: {kind: gamma, mean: 2, scv: 3}}}}",
        "cases: {mmpp: {service: {kind: independent, distribution: {kind: exponential, rate: 4}}}}",
    )
    assert (config.cases["tes"].service.mean, config.cases["mmpp"].service.mean) == (2, 0.25)


def test_a_weibull_scale_replaces_its_mean():
    config = configured("cases: {failures: {service: {time_to_failure: {shape: 0.5, scale: 2}}}}")
    assert config.cases["failures"].service.time_to_failure.law.mean == pytest.approx(4)


def test_a_new_case_is_selected_unless_the_overlay_selects():
    new = (
        "cases: {2024: {service: {kind: independent, distribution: {kind: exponential, rate: 1}}}}"
    )
    assert configured(new).select == [*DEFAULTS["select"], "2024"]
    assert configured(f"select: [tes]\n{new}").select == ["tes"]


def test_null_removes_a_key_or_a_case():
    config = configured("cases: {suppliers: {stock: null}, tes: null}\nsimulation:")
    assert (config.cases["suppliers"].stock, config.select[0]) == (None, "superposed")
    assert config.simulation.customers == 1_000_000


def test_numbers_that_arrive_as_text():
    overlay = {"seed": "7", "simulation": {"customers": "1e5", "keep_traces": "false"}}
    config = effective_config(DEFAULTS, [overlay, {"utilizations": ["0.5"], "select": "tes,mmpp"}])
    assert (config.seed, config.simulation.customers, config.utilizations) == (7, 100_000, [0.5])
    assert (config.simulation.keep_traces, config.select) == (False, ["tes", "mmpp"])


def test_an_assignment_may_name_a_path():
    assert parse_assignment("simulation.customers=1e5") == {"simulation": {"customers": 1e5}}
    assert parse_assignment("select=[no, 010]") == {"select": ["no", "010"]}


@pytest.mark.parametrize("key", ["rates.1", "rates[1]"])
def test_an_assignment_may_name_an_entry_of_a_list(key):
    config = effective_config(DEFAULTS, [parse_assignment(f"cases.mmpp.service.{key}=2")])
    assert config == configured("cases: {mmpp: {service: {rates: [0.2, 2]}}}")
    assert DEFAULTS["cases"]["mmpp"]["service"]["rates"] == [0.2, 4]


def test_an_assignment_reaches_within_an_entry_or_removes_it():
    texts = ["cases.superposed.service.streams[1].distribution.rate=0.6", "utilizations.0=null"]
    config = effective_config(DEFAULTS, map(parse_assignment, texts))
    assert config.cases["superposed"].service.mean == pytest.approx(1 / (5 * 0.1 + 5 * 0.2))
    assert config.utilizations == DEFAULTS["utilizations"][1:]


def test_an_assignment_past_the_end_of_a_list_is_refused():
    with pytest.raises(CorrqError, match=r"cases.mmpp.service.rates.2: .* list of 2; count from 0"):
        effective_config(DEFAULTS, [parse_assignment("cases.mmpp.service.rates.2=2")])


def test_the_effective_configuration_reads_back_as_itself():
    config = configured("cases: {tes: {arrivals: [gamma:0.5, uniform, weibull:2], stock: {}}}")
    assert effective_config(DEFAULTS, [config.model_dump(exclude_none=True)]) == config


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_files_as_editors_save_them(tmp_path, encoding, newline):
    text = "# Café\ncases:\n\xa0\xa0tes:\xa0{title: Müller}\n".replace("\n", newline)
    (tmp_path / "mine.yaml").write_bytes(codecs.encode(text, encoding))
    assert read_layer(tmp_path / "mine.yaml") == {"cases": {"tes": {"title": "Müller"}}}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("seed: 1\nseed: 2", "line 2: the key seed is there twice"),
        ("simulation:\n\tjobs: 2", "line 2: .*spaces, not tabs"),
        ("select: [tes", r"line \d: .*']'"),
        ("- seed", "must hold keys with values"),
    ],
)
def test_a_broken_file_is_refused_with_its_line(tmp_path, text, message):
    (tmp_path / "mine.yaml").write_text(text)
    with pytest.raises(CorrqError, match=message):
        read_layer(tmp_path / "mine.yaml")


def test_a_trace_is_sought_beside_the_file_and_then_elsewhere(tmp_path):
    (tmp_path / "configs").mkdir()
    path = tmp_path / "configs" / "mine.yaml"
    path.write_text("cases: {x: {service: {kind: trace, path: t.csv}}}")
    for folder in (tmp_path, path.parent):
        (folder / "t.csv").touch()
        assert read_layer(path, [tmp_path])["cases"]["x"]["service"]["path"] == str(
            folder / "t.csv"
        )
