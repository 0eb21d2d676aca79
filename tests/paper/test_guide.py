"""The examples of docs/guides/rerun.md, on the paper's own run."""

import re

import matplotlib
import pypdf
import pytest
from matplotlib.text import Text
from running import CORRQ, ROOT, call
from typesetting import overruns, text_of

import corrq

pytestmark = pytest.mark.xdist_group("paper")
GUIDE = (ROOT / "docs" / "guides" / "rerun.md").read_text("utf-8")


def blocks(language):
    return "\n".join(re.findall(rf"```{language}\n(.*?)```", GUIDE, re.DOTALL))


def test_the_examples_run_and_compile(results, tmp_path, monkeypatch):
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / "after").symlink_to(results.parent)
    monkeypatch.chdir(tmp_path)
    with matplotlib.rc_context():
        exec(blocks("python"), {})
    (page,) = pypdf.PdfReader(tmp_path / "out" / "fit.pdf").pages
    assert page.mediabox.width == pytest.approx(3.4 * 72)
    assert "STIXGeneral" in str(
        [font.get_object() for font in page["/Resources"]["/Font"].values()]
    )
    for _ in range(2):  # a reference is known the second time
        assert overruns([blocks("latex")], tmp_path, preamble=r"\usepackage{graphicx}") == []
    text = " ".join(text_of((tmp_path / "all.pdf").read_bytes()))
    assert "Table 1 has the waits" in text
    assert "Table 2: Mean waits with Erlang arrivals." in text
    assert "the mean wait is 63.3." in text  # Table 5 prints 63.329


@pytest.mark.parametrize("name", ["suppliers-cost", "mmpp-waits"])
def test_a_figure_at_a_columns_width_cuts_nothing_off(results, name):
    figure = corrq.figure(results, name, width=3.4, font="STIXGeneral", font_size=7)
    figure.draw_without_rendering()
    assert {text.get_size() for text in figure.findobj(Text) if text.get_text()} == {7}
    drawn, (width, height) = figure.get_tightbbox(), figure.get_size_inches()
    assert width == 3.4
    assert 0 <= drawn.x0 < drawn.x1 <= width
    assert 0 <= drawn.y0 < drawn.y1 <= height


@pytest.mark.parametrize(
    ("wrong", "message"),
    [
        ({"name": "mmpp-wait"}, "did you mean mmpp-waits"),
        ({"font": "No Such Font"}, "no such font"),
        ({"width": 85}, "width = 85: must be at most 20"),
        ({"results": ROOT / "docs"}, "holds no finished run"),
    ],
)
def test_a_wrong_argument_to_figure_is_named(results, wrong, message):
    with pytest.raises(corrq.CorrqError, match=message):
        corrq.figure(**{"results": results, "name": "mmpp-fit", "width": 3.4} | wrong)


def test_the_detailed_summary_gives_the_command_behind_a_file(results):
    lines = call(*CORRQ, "run", "--directory", results.parent, "--detailed-summary").stdout
    (line,) = re.findall(r"^results/tables/table05\.tex\t.*", lines, re.MULTILINE)
    assert "scripts/tables.py" in line
