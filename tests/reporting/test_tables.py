import pytest
from hypothesis import given
from hypothesis import strategies as st

from corrq.reporting.figures.rule_graph import without_shortcuts
from corrq.reporting.formats.latex import to_latex
from corrq.reporting.formats.table_files import csv_columns, to_markdown
from corrq.reporting.tables.case import waits_table
from corrq.reporting.tables.table import Column, Entry, Table
from corrq.reporting.words.numbers import measured, number, percent
from corrq.statistics.run_length import Caution
from corrq.study.rows import Row, Rows


@given(st.floats(1e-12, 1e12))
def test_a_printed_number_reads_back_to_five_digits(value):
    assert float(number(value).replace("−", "-")) == pytest.approx(value, rel=5.1e-5)


@pytest.mark.parametrize(
    ("value", "half_width", "shown"),
    [
        (24.23117, 0.39, ("24.2", "±0.4")),
        (0.01059, 7e-5, ("0.01059", "±0.00007")),
        (0.5432, 0.097, ("0.5", "±0.1")),
        (152.677, 6.23, ("153", "±6")),
        (0.9963, 0.12, ("1.00", "±0.12")),
        (3.0, 0.0, ("3", "±0")),
        (1.23456789, None, ("1.2346", "")),
    ],
)
def test_a_simulated_value_has_no_more_digits_than_its_interval(value, half_width, shown):
    assert measured(value, half_width) == shown


def test_percentages():
    assert list(map(percent, (0.514, -0.0234, -1e-5))) == ["+51%", "−2.3%", "0.0%"]


def test_text_stays_text():
    text = r"a_b & 5% {$x} \ <i>|*"
    table = Table(text, [Column("name", text, [Entry(text)])])
    assert (
        to_latex(table)
        .replace("\\\\ ", " ")
        .count(r"a\_b \& 5\% \{\$x\} \textbackslash{} \textless{}i")
        == 3
    )
    assert to_markdown(table).count(r"a\_b \& 5% {$x} \\ \<i\>\|\*") == 3


def waits(**by_method):
    blank = {"case": "x", "arrivals": "poisson", "rho": 0.5, "quantity": "mean_wait"}
    fields = ("value", "half_width", "cautions", "reason")
    rows = [
        Row(**blank, method=method, **dict(zip(fields, found, strict=False)))
        for method, found in by_method.items()
    ]
    return waits_table(Rows("x", rows), arrivals="poisson")


def test_errors_are_against_the_exact_value_where_there_is_one():
    assert csv_columns(waits(simulation=(2.0, 0.1), pk=(3.0,)))["pk_error_percent"] == [50]
    assert csv_columns(waits(simulation=(2.0, 0.1), exact=(1.5,), pk=(3.0,)))[
        "pk_error_percent"
    ] == [100]


@pytest.mark.parametrize("simulated", [(0.0, None), (2.0, 1.5)])
def test_no_error_is_stated_against_nothing_or_noise(simulated):
    assert "pk_error_percent" not in csv_columns(waits(simulation=simulated, pk=(3.0,)))


def test_a_caution_stands_at_its_number_and_a_skipped_method_says_why():
    table = waits(
        simulation=(2.0, 0.1, [Caution("short", "Too short.")]), exact=(None, None, (), "of size")
    )
    text = to_markdown(table)
    assert "| 0.5 | 2.00 (±0.10) [a] |" in text
    assert "[a] Too short." in text
    assert "Exact: skipped because of size." in text
    assert csv_columns(table)["note"] == ["Too short."]


def test_the_rule_graph_drops_only_implied_edges():
    graph = {"a": set(), "b": {"a"}, "c": {"a", "b"}, "d": {"a"}}
    assert without_shortcuts(graph) == {"a": set(), "b": {"a"}, "c": {"b"}, "d": {"a"}}
