"""A mistake gets one line with the key's path, the value and the remedy."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st
from models import DEFAULTS

from corrq._support.errors import CorrqError
from corrq.study.config.files import parse_yaml
from corrq.study.config.merging import effective_config

TES = "cases: {tes: {service: {%s}}}"
MMPP = "cases: {mmpp: {service: {%s}}}"
NEW = "cases: {new: {service: {%s}}}"


@pytest.mark.parametrize(
    ("overlay", "message"),
    [
        (
            "simulaton: {customers: 5}",
            r'simulaton = \{"customers": 5\}: unknown key; did you mean simulation\?',
        ),
        ("simulation: {custmers: 500}", r"simulation.custmers = 500: .*did you mean customers\?"),
        (TES % "marginal: {rat: 2}", r"cases.tes.service.marginal.rat = 2: .*did you mean rate\?"),
        (TES % "kind: mmp", r'cases.tes.service.kind = "mmp": unknown kind; did you mean mmpp\?'),
        (TES % "kind: mmpp", r"cases.tes.service.generator is missing"),
        (TES % "low: 0.3", r"cases.tes.service: high \(0.2\) must exceed low \(0.3\)"),
        (TES % "marginal: {rate: -1}", r"marginal.rate = -1: must be at least 1e-12"),
        (TES % "marginal: {rate: nan}", r"marginal.rate = NaN: must be a finite number"),
        ("seed: true", r"seed = true: must be a number"),
        ("simulation: {customers: many}", r'simulation.customers = "many": must be a whole number'),
        ("simulation: {replications: 2.5}", r"replications = 2.5: must be a whole number"),
        ("simulation: 5", r"simulation = 5: must be a mapping"),
        ("utilizations: [0.5, 1]", r"utilizations\[1\] = 1: .*below 1 for a stable queue"),
        ("utilizations: []", r"utilizations = \[\]: must not be empty"),
        (
            "simulation: {customers: 1e12}",
            r"customers = 1000000000000.0: must be at most 50,000,000",
        ),
        ("simulation: {replications: 9000}", r"would take 216 GB.*keep_traces"),
        ("select: [tess]", r"select: no case is named tess; did you mean tes\?"),
        ("select: [tes, tes]", r"select: tes is there twice"),
        ("cases: {tes: {fit: powr}}", r'cases.tes.fit = "powr": .*did you mean power\?'),
        ("cases: {../up: {service: {kind: tes}}}", r'"../up": a name must start with a letter'),
        ("cases: {a b: {service: {kind: tes}}}", r'"a b": a name must'),
        (
            MMPP % "generator: [[-1, 2], [1, -1]]",
            r"generator = .*row 1.* sums to 1, .* must sum to 0",
        ),
        (MMPP % "generator: [[0, 0], [1, -1]]", r"reducible: state 1 never reaches state 2"),
        (MMPP % "generator: [[-1, 1]]", r"must be square"),
        (MMPP % "rates: [1, 2, 3]", r"generator has 2 rows, but rates has 3"),
        (MMPP % "rates: [0, 0]", r"no service ends"),
        (MMPP % "rates: [1e-9, 1e-9]", r"the limit is 1,000"),
        (
            "cases: {suppliers: {service: {transitions: [[0.5, 0.6], [0.5, 0.5]]}}}",
            r"cases.suppliers.service.transitions = .*sums to 1.1, .* must sum to 1",
        ),
        (
            "cases: {suppliers: {stock: {holding: 0}}}",
            r"cases.suppliers.stock.holding = 0: must be above 0",
        ),
        (
            "cases: {tes: {arrivals: [{name: a, kind: erlang, stage: 2}]}}",
            r"cases.tes.arrivals\[0\].stage = 2: unknown key; did you mean stages\?",
        ),
        (
            "cases: {tes: {arrivals: [{name: a, kind: hyperexponential, scv: 0.5}]}}",
            r"arrivals\[0\].scv = 0.5: must be at least 1",
        ),
        ("cases: {tes: {arrivals: [{name: poisson, kind: deterministic}]}}", r"poisson is kept"),
        ("cases: {tes: {arrivals: [erlang:2, erlang2]}}", r"two arrival laws are named erlang2"),
        ("cases: {tes: {arrivals: [erlang]}}", r"write it as erlang:STAGES"),
        (
            NEW % "kind: trace, path: /no/such.csv",
            r"cases.new.service.path = /no/such.csv: .*no such file",
        ),
        (NEW % "kind: trace, path: /dev/null", r"path = /dev/null: that is a pipe or a device"),
        (NEW % "kind: trace, path: /", r"path = /: that is a folder"),
        (NEW % "kind: trace, path: x, gap: 1, arrival: 2", r"gap stands in place of arrival"),
        (
            NEW % "kind: map, d0: [[-1]], d1: [[2]]",
            r"row 1 of d0 \+ d1 sums to 1, but must sum to 0",
        ),
        (NEW % "kind: map, d0: [[-1]], d1: [[1, 0]]", r"must both be 1 by 1, but d1 is not"),
        (NEW % "kind: map, d0: [[1]], d1: [[-1]]", r"row 1 of d1, .* has a negative rate"),
        (NEW % "kind: map, d0: [[-1, 1], [1, -1]], d1: [[0, 0], [0, 0]]", r"no event ever"),
        (NEW % "kind: map, d0: [[-1, 0], [0, -1]], d1: [[1, 0], [0, 1]]", r"reducible"),
        (
            TES
            % "kind: arta, coefficients: [0.6, 0.5], marginal: {kind: uniform, low: 0, high: 1}",
            r"the limit is 0.9999",
        ),
        ("cases: {tes: {servers: 10001}}", r"servers = 10001: must be at most 10,000"),
        ("cases: {suppliers: {servers: 2}}", r"cases.suppliers: stock is for one server"),
        ("cases: {tes: {target: {share: 90, within: 2}}}", r"target.share = 90: .* 0.9 for 90%"),
        ("cases: {tes: {target: {share: 1, within: 2}}}", r"no queue keeps every wait short"),
        ("cases: {tes: {target: {share: 0.9, within: -2}}}", r"within = -2: must be at least 0"),
        ("percentiles: [50, 100]", r"percentiles\[1\] = 100: must be at most 99.9999"),
        (
            "cases: {tes: {arrivals: [{name: a, kind: mmpp}]}}",
            r"write it as .*process: .kind: mmpp",
        ),
        (
            "cases: {tes: {arrivals: [{name: a, process: {kind: mmpp, rate: 1}}]}}",
            r"cases.tes.arrivals\[0\].process.rate = 1: unknown key; did you mean rates",
        ),
        (
            "cases: {tes: {arrivals: [{name: a, process: {kind: trace, path: /no/such}}]}}",
            r"arrivals\[a\].process.path = /no/such: .*no such file",
        ),
        (NEW % "distribution: 3", r"cases.new.service.kind is missing"),
    ],
)
def test_the_message(overlay, message):
    with pytest.raises(CorrqError) as raised:
        effective_config(DEFAULTS, [parse_yaml(overlay, "test")])
    assert re.search(message, str(raised.value)), raised.value
    assert "\n" not in str(raised.value)


def paths(settings, prefix=()):
    items = settings.items() if isinstance(settings, dict) else enumerate(settings)
    for key, value in items:
        yield (*prefix, key)
        if isinstance(value, dict | list):
            yield from paths(value, (*prefix, key))


def replaced(settings, path, value):
    if not path:
        return value
    copy = settings.copy()
    copy[path[0]] = replaced(settings[path[0]], path[1:], value)
    return copy


junk = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=4), inner, max_size=2)
    ),
    max_leaves=4,
)


@pytest.mark.parametrize("section", DEFAULTS)
@given(data=st.data())
def test_any_value_anywhere_is_accepted_or_refused_in_words(section, data):
    path = data.draw(st.sampled_from([p for p in paths(DEFAULTS) if p[0] == section]))
    try:
        config = effective_config(DEFAULTS, [replaced(DEFAULTS, path, data.draw(junk))])
    except CorrqError as error:
        message = str(error)
    else:
        message = f"configuration: selects {config.select[0]}"
    assert message.startswith("configuration: ")
