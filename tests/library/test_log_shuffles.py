"""Each partial shuffle of a log reorders its own half, and leaves the other as it happened."""

import numpy as np
import pytest
from library.test_logs import analysed, log_of

SPELLS = np.tile(np.repeat([1.0, 3.0], 50), 6)


@pytest.mark.parametrize(
    ("gaps", "durations", "idle", "effective"),
    [
        (SPELLS, np.full(600, 1.5), "shuffled_service", "shuffled_arrivals"),
        (np.full(600, 2.5), SPELLS, "shuffled_arrivals", "shuffled_service"),
    ],
    ids=["constant durations", "constant gaps"],
)
def test_shuffling_constant_times_changes_nothing(gaps, durations, idle, effective):
    _, values, _ = analysed(log_of(np.cumsum(gaps), durations, 1), servers=1, utilizations=[0.8])
    for rho in (0, 0.8):  # as it happened, and at another load
        waits = values["mean_wait"].xs(rho, level="rho")
        assert waits[idle] == pytest.approx(waits["simulation"])
        assert max(waits[effective], waits["shuffled"]) < waits["simulation"] / 3
