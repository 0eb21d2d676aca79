"""LaTeX tables keep every cell, and fit the page."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st
from typesetting import overruns

from corrq.reporting.formats.latex import to_latex, to_tabular
from corrq.reporting.tables.table import Column, Entry, Table
from corrq.study.rows import Row

ROW = Row(case="x", quantity="mean_wait", method="simulation")


def table(rows, columns, name="arrivals"):
    def cells(column):
        return [Entry(1e6 + 1000 * column + row, error=-0.5, row=ROW) for row in range(rows)]

    index = Column("name", "Arrivals", [Entry(name)] * rows)
    values = [Column(f"c{i}", "Arrivals shuffled", cells(i)) for i in range(columns)]
    return Table("A caption.", [index, *values])


@given(st.integers(1, 70), st.integers(1, 12))
def test_a_table_in_parts_has_each_value_once(rows, columns):
    whole = table(rows, columns)
    values = [entry.text for column in whole.columns[1:] for entry in column.entries]
    assert sorted(re.findall(r"\d{7}", to_latex(whole))) == values


@pytest.mark.parametrize("size", [10, 12])
def test_wide_long_and_odd_tables_fit(tmp_path, size):
    tables = [table(64, 9), table(3, 4, "W_m" * 16), table(2, 1, "[a] 東 é | \\ % ~ *")]
    assert overruns(map(to_latex, tables), tmp_path, size) == []


def test_a_table_in_parts_has_one_label_and_its_bare_form_is_one_tabular():
    long = table(64, 9, "a\nb % c")
    assert re.findall(r"\\caption.*\n\\label{(.*)}", to_latex(long, "x-waits")) == ["tab:x-waits"]
    comment, first, *rest = to_tabular(long).splitlines()
    assert (comment, first) == ("% A caption.", r"\begin{tabular}{lrrrrrrrrr}")
    assert len(re.findall(r"\d{7}", "".join(rest))) == 64 * 9
