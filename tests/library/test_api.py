import doctest
import re

import numpy as np
import pandas as pd
import pytest
from running import ROOT

import corrq

TIMES = np.random.default_rng(19).gamma(2, 1, 3000)
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
WITH_EXAMPLES = [str(x.relative_to(ROOT)) for x in PAGES if "```pycon" in x.read_text("utf-8")]


@pytest.mark.parametrize("page", WITH_EXAMPLES)
def test_the_documented_examples(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    text = "\n".join(re.findall(r"```pycon\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL))
    test = doctest.DocTestParser().get_doctest(text, {}, page, page, 0)
    outcome = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(test)
    assert outcome.failed == 0
    assert outcome.attempted > 0


def test_every_public_name_is_documented():
    page = (ROOT / "docs" / "reference" / "python.md").read_text("utf-8")
    assert [
        name for name in corrq.__all__ if f"`{name}" not in page or not getattr(corrq, name)
    ] == []


def test_every_model_is_in_the_sites_reference():
    page = (ROOT / "docs" / "reference" / "models.md").read_text("utf-8")
    assert sorted(re.findall(r"autoclass:: (\w+)", page)) == sorted(corrq.models.__all__)


def test_lists_series_frames_and_durations_give_the_same():
    frame = pd.DataFrame({"name": "x", " Time ": TIMES})
    durations = pd.to_timedelta(TIMES, unit="s")
    for times in (TIMES.tolist(), frame[" Time "], frame, frame.astype(str)):
        assert corrq.estimate(times).mean == pytest.approx(TIMES.mean())
    with pytest.warns(UserWarning, match="converted to seconds"):
        assert corrq.estimate(pd.Series(durations)).mean == pytest.approx(TIMES.mean())
    assert corrq.estimate(frame.assign(other=1.0), column="time").mean == pytest.approx(
        TIMES.mean()
    )


def test_remarks_are_warnings_at_the_call():
    with pytest.warns(UserWarning, match="may be timestamps") as caught:
        corrq.estimate(np.cumsum(TIMES))
    assert caught[0].filename == __file__


def test_ids_do_not_pass_for_durations_held_as_text():
    frame = pd.DataFrame({"id": np.arange(3000) % 7, "duration": ["0:01:05", "0:00:55"] * 1500})
    with pytest.raises(corrq.CorrqError, match="several numeric columns"):
        corrq.estimate(frame)
    with pytest.warns(UserWarning, match="converted to seconds"):
        assert corrq.estimate(frame, column="duration").mean == 60
    with pytest.warns(UserWarning, match="'id' was read as the only numeric column"):
        corrq.estimate(frame.assign(duration="took 5"))


def test_a_number_is_a_label_where_columns_are_numbered():
    frame = pd.DataFrame({0: TIMES, 1: 2 * TIMES})
    for column in (0, 1, np.int64(1), "1"):
        assert corrq.estimate(frame, column=column).mean == pytest.approx(frame[int(column)].mean())
    for column in (None, 2):
        with pytest.raises(corrq.CorrqError, match="one of the labels 0, 1"):
            corrq.estimate(frame, column=column)
    with pytest.raises(corrq.CorrqError, match="both the name of one column and the position"):
        corrq.estimate(frame.rename(columns=str), column=1)
    named = frame.set_axis(["a", "b"], axis=1)
    assert corrq.estimate(named, column=1).mean == pytest.approx(TIMES.mean())


@pytest.mark.parametrize(
    "times", [[*TIMES, np.nan], ["1,234", "987"] * 100, pd.DataFrame({"a": TIMES, "b": TIMES})]
)
def test_remedies_name_no_option_that_is_only_for_files(times):
    with pytest.raises(corrq.CorrqError) as refusal:
        corrq.estimate(times)
    assert not re.search("--|drop_invalid|set decimal", str(refusal.value))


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


def test_an_analysis_gives_a_figure_at_another_width():
    analysis = corrq.analyze(TIMES, utilizations=[0.5], replications=2, customers=2000)
    assert corrq.figure(analysis, "trace", width=3).get_figwidth() == 3


def test_the_papers_steps_on_its_own_model_give_table_6_without_simulating(monkeypatch):
    mmpp = corrq.models.MMPP([[-0.03, 0.03], [0.16, -0.16]], rates=[0.2, 4])
    monkeypatch.delattr(corrq.models.Process, "sample")
    curve, erlang = corrq.fit(mmpp, form="log"), {"arrivals": "erlang:10"}
    wait = corrq.predict_wait(mmpp, 0.2, method="renewal", curve=curve, **erlang)
    assert wait == pytest.approx(0.993, abs=5e-4)
    assert corrq.Queue(mmpp, 0.2, curve=curve, **erlang).mean_wait() == wait
    exact = corrq.predict_wait(mmpp, 0.5)
    assert corrq.Queue(mmpp, 0.5).mean_wait("renewal") == pytest.approx(exact, rel=0.03)
    assert corrq.base_stock(mmpp, 0.5, backorder=9) == corrq.Queue(mmpp, 0.5).base_stock(9)


def test_a_model_is_estimated_and_simulated_at_the_size_that_is_asked_for():
    unit, size = corrq.models.Exponential(1), {"replications": 8, "customers": 5000}
    found = corrq.estimate(unit)
    assert abs(found.limit_dispersion - 1) < 2 * found.half_widths["limit_dispersion"]
    row = corrq.simulate(unit, 0.5, seed=3, **size).iloc[0]
    assert abs(row["mean_wait"] - 1) < 2 * row["half_width"]
    waits = [corrq.Queue(unit, 0.5, seed=seed, **size).mean_wait("simulation") for seed in (3, 4)]
    assert waits[0] == row["mean_wait"] != waits[1]


def test_a_curve_is_any_function_of_the_load():
    """With Poisson arrivals, the approximation is Eq. 1."""
    wait = corrq.predict_wait(TIMES, 0.5, method="renewal", curve=lambda rho: 1 + 4 * rho)
    assert wait == pytest.approx(2 * np.mean(TIMES))
    for curve, message in [(3, "any function"), (lambda rho: None, "gave None at ρ = 0.5")]:
        with pytest.raises(corrq.CorrqError, match=message):
            corrq.Queue(TIMES, 0.5, curve=curve).mean_wait()
