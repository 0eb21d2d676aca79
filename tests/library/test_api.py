import doctest
import re

import numpy as np
import pandas as pd
import pytest
from running import ROOT

import corrq

TIMES = np.random.default_rng(19).gamma(2, 1, 3000)


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_documented_examples(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    text = "\n".join(re.findall(r"```pycon\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL))
    test = doctest.DocTestParser().get_doctest(text, {}, page, page, 0)
    outcome = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(test)
    assert outcome.failed == 0
    assert outcome.attempted > 0


def test_every_public_name_is_documented():
    page = (ROOT / "docs" / "python.md").read_text("utf-8")
    assert [
        name for name in corrq.__all__ if f"`{name}" not in page or not getattr(corrq, name)
    ] == []


def test_lists_series_frames_and_durations_give_the_same():
    frame = pd.DataFrame({"name": "x", " Time ": TIMES})
    durations = pd.to_timedelta(TIMES, unit="s")
    for times in (TIMES.tolist(), frame[" Time "], frame, pd.Series(durations)):
        assert corrq.estimate(times).mean == pytest.approx(TIMES.mean())
    assert corrq.estimate(frame.assign(other=1.0), column="time").mean == pytest.approx(
        TIMES.mean()
    )


def test_ignoring_autocorrelation_is_pollaczek_khinchine():
    expected = 0.8 / 0.2 * (TIMES**2).mean() / (2 * TIMES.mean())
    assert corrq.predict_wait(TIMES, np.float64(0.8), method="independent") == pytest.approx(
        expected
    )


def test_simulation_warns_of_a_short_trace():
    with pytest.warns(UserWarning, match="trace is too short"):
        assert corrq.base_stock(TIMES, 0.9, backorder=10, method="simulation").level > 5


def test_a_drifting_trace_is_not_anchored_on():
    with pytest.warns(UserWarning, match="needs an I_x"):
        curve = corrq.fit(TIMES * np.linspace(1, 3, 3000), form="power", customers=3000)
    assert curve.form == "interpolate"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: corrq.estimate([*TIMES, -1.0]), "3,?001"),
        (lambda: corrq.estimate(pd.DataFrame({"a": TIMES, "b": TIMES})), "a.*b"),
        (lambda: corrq.estimate(TIMES, column="a"), "DataFrame"),
        (lambda: corrq.predict_wait(TIMES, 1.0), "below 1"),
        (lambda: corrq.predict_wait(TIMES, [0.5, 0.6]), "must be a number"),
        (lambda: corrq.predict_wait(TIMES, 0.5, method="spitser"), "did you mean spitzer"),
        (lambda: corrq.predict_wait(TIMES, 0.5, arrivals={"kind": "erlang"}), "stages is missing"),
        (lambda: corrq.simulate(TIMES, replications=0), "replications = 0: must be at least 1"),
        (lambda: corrq.base_stock(TIMES, 0.5, backorder=-1), "backorder = -1"),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises(corrq.CorrqError, match=message):
        call()
