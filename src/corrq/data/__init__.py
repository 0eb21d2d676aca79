"""Read a column of measured durations, so that nothing is dropped or misread silently.

`files` tells formats apart. `delimited` and `workbook` turn a file into rows, in which `layout`
finds the header, `columns` the column, and `table` the cells that `notation` makes into numbers.
`arrays` needs none of that. Every route ends in `durations`, which holds the rules for values and
asks `summaries` which of them are totals or means.
"""

from corrq.data.arrays import check_durations
from corrq.data.durations import MAX_VALUES, MIN_VALUES, Durations
from corrq.data.files import read_durations

__all__ = ["MAX_VALUES", "MIN_VALUES", "Durations", "check_durations", "read_durations"]
