import numpy as np
import pytest
from reading.helpers import read

from corrq._support.errors import CorrqError

EXACT = np.random.default_rng(2).lognormal(1, 0.8, 400)
X = EXACT.round(3)
DATA = "".join(f"j{i},{x}\n" for i, x in enumerate(X))


def in_groups(closing):
    """Write the data in eight groups, each followed by `closing(number, values)`."""
    return "".join(
        "".join(f"a,{x}\n" for x in group) + closing(number, group)
        for number, group in enumerate(X.reshape(8, 50))
    )


@pytest.mark.parametrize(
    ("text", "count"),
    [
        (DATA + f"Totals,{X.sum():.1f}\n", 1),
        (DATA + f",{X.sum():.0f}\n", 1),
        (DATA + f"x,{EXACT.sum():.3f}\n", 1),
        (DATA + f"Total,{X.sum() * 0.8}\n", 1),
        (DATA + f"Average time,{X.mean():.2f}\n", 1),
        (DATA + f"Max,{X.max()}\n", 1),
        (DATA + f",{X.mean()}\n", 1),
        (DATA + f"\n,{X.sum():.3f}\n,{X.mean():.3f}\n", 2),
        (DATA + f"N,400\nMittel,{X.mean():.2f}\nAlle,{X.sum():.3f}\n", 3),
        (DATA + f"Mean,{X.mean():.2f}\nMin,{X.min()}\nMax,{X.max()}\nP80,6.1\n", 4),
        (DATA + f"Total,{X.sum()}\nStd dev,{X.std():.3f}\nMaximum,{X.max()}\nN,400\n", 4),
        (f"All jobs,{X.sum():.3f}\n" + DATA, 1),
        (in_groups(lambda n, x: f"Total,{x.sum():.3f}\n"), 8),
        (in_groups(lambda n, x: f"Day {n} Total,{x.sum():.1f}\n") + f"All,{X.sum():.1f}\n", 9),
        (in_groups(lambda n, x: f"Sum,{x.sum():.3f}\nMax,{x.max()}\nAvg,{x.mean():.2f}\n"), 24),
    ],
    ids=lambda argument: str(argument)[-24:],
)
def test_summaries_are_refused_or_dropped(save, text, count):
    path = save("job,time\n" + text)
    with pytest.raises(CorrqError, match=r"At line .* Delete it, or set --drop-invalid"):
        read(path)
    jobs = read(path, drop_invalid=True)
    assert (jobs.durations.tolist(), jobs.dropped) == (X.tolist(), count)


def test_a_summary_keeps_its_line_number_after_drops(save):
    path = save(f"job,time\na,NA\n{DATA * 20},{20 * X.sum():.1f}\n\na,-1\n")
    assert "(lines 2, 8003, 8005)" in read(path, drop_invalid=True).remarks[-1]


@pytest.mark.parametrize("label", ["Max", "Min", "total", "avg"])
@pytest.mark.parametrize("rows", [range(200, 500), range(3, 500, 9), (5, 200), (1,)])
@pytest.mark.parametrize("digits", [0, 3])
def test_a_label_alone_makes_no_summary(save, label, rows, digits):
    values = np.random.default_rng(3).lognormal(0.5, 0.4, 500).round(digits).tolist()
    lines = [f"{label if i in rows else 'Anna'},{x}\n" for i, x in enumerate(values)]
    jobs = read(save("operator,time\n" + "".join(lines)), drop_invalid=True)
    assert jobs.durations.tolist() == values


def test_an_operator_called_max_may_tie_with_the_maximum(save):
    assert (
        len(read(save("operator,time\n" + "Anna,5\nAnna,5\nMax,5\nBo,4\n" * 40)).durations) == 160
    )


def test_a_doubtful_summary_is_kept_with_a_remark(save):
    jobs = read(save("job,time\n" + DATA + "Mean,7.5\n"))
    assert len(jobs.durations) == 401
    assert "labelled like a summary" in jobs.remarks[0]


@pytest.mark.parametrize(
    "series",
    [
        ([1] * 9 + [9]) * 30,
        ([1] * 99 + [99]) * 2,
        [0] * 150 + [4] + [0] * 50 + [4],
        [0.1234567, 0.3234567, 0.2234567] * 50,
        range(200),
        [1, 3] * 60 + [2, 1, 3],
        2.0 ** np.arange(200),
    ],
)
def test_regular_series_are_read_whole(save, series):
    assert read(save("".join(f"{x}\n" for x in series))).durations.tolist() == list(series)
