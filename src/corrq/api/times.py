"""Service times from a notebook, under the rules that files follow."""

from typing import TypeAlias

import pandas as pd
from numpy.typing import ArrayLike

from corrq.arrays import Floats
from corrq.errors import CorrqError
from corrq.measured import check_durations
from corrq.measured.columns import choose_column

Times: TypeAlias = ArrayLike | pd.DataFrame


def as_trace(times: Times, column: str | int | None) -> Floats:
    if isinstance(times, pd.DataFrame):
        numeric = [index for index, dtype in enumerate(times.dtypes) if dtype.kind in "iufm"]
        times = times.iloc[:, choose_column(list(map(str, times.columns)), numeric, column)]
    elif column is not None:
        raise CorrqError("Only a DataFrame has columns. Leave out `column`, or pass a DataFrame.")
    return check_durations(times).values
