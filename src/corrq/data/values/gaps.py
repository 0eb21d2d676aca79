"""Add the times between arrivals up to arrival times."""

import numpy as np

from corrq.data.table import Array, Cells, as_text
from corrq.data.values.cells import is_missing
from corrq.data.values.durations import Durations


class GapSums:
    """Keep the clock of a column of gaps, each of which is the time since the row before.

    It must see every row, since time also passes for those that are filtered out or dropped.
    """

    def __init__(self, parser: Durations) -> None:
        self._parser = parser
        self._now = 0.0
        self.rows = 0

    def arrivals(self, cells: Cells, places: Array) -> Array:
        """Return the time of each arrival or, where its gap is invalid, that gap."""
        gaps = np.array(self._parser.parse(cells, places))
        if not self.rows and len(gaps) and is_missing(as_text(cells[:1])[0].as_py()):
            gaps[0] = 0  # The first job has none before it.
        valid = np.isfinite(gaps) & (gaps >= 0)
        times = np.cumsum(np.append(self._now, np.where(valid, gaps, 0)))
        self._now, self.rows = times[-1], self.rows + len(gaps)
        return np.where(valid, times[1:], gaps)
