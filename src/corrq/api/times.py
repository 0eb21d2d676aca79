"""Service times from a notebook, under the rules that files follow."""

import re
from numbers import Integral
from typing import TypeAlias

import pandas as pd
from numpy.typing import ArrayLike

from corrq._support.arrays import Floats
from corrq._support.errors import CorrqError, warn
from corrq.data import check_durations
from corrq.data.columns import choose_column, doubt_about_choice, is_numeric
from corrq.data.options import SET_DECIMAL, SET_DROP_INVALID
from corrq.data.remarks import listed
from corrq.data.rows import SAMPLE_ROWS

Times: TypeAlias = ArrayLike | pd.DataFrame

# Of the options for files, data in memory have only `column`.
_REMEDIES = {
    re.escape(SET_DROP_INVALID): "filter the data",
    re.escape(SET_DECIMAL) + r" to (?:',' or '\.'|the other mark)": "convert the text to numbers",
    r" If the names look garbled[^.]*\.| \(--column\)": "",
}


def as_trace(times: Times, column: str | int | None) -> Floats:
    """Return the checked values. Each remark is a warning to the caller of the public function."""
    doubt = None
    try:
        if isinstance(times, pd.DataFrame):
            index, doubt = _choose(times, column)
            times = times.iloc[:, index]
        elif column is not None:
            raise CorrqError(
                "Only a DataFrame has columns. Leave out `column`, or pass a DataFrame."
            )
        durations = check_durations(times)
    except CorrqError as error:
        raise CorrqError(_reworded(str(error))) from None
    for remark in (f"{doubt}.", *durations.remarks) if doubt else durations.remarks:
        warn(_reworded(remark))
    return durations.values


def _choose(frame: pd.DataFrame, column: str | int | None) -> tuple[int, str | None]:
    """Return the position of the column, and any doubt about a choice that was left open."""
    names = list(map(str, frame.columns))
    top = frame.head(SAMPLE_ROWS if column is None else 0)
    cells = [[str(cell).strip() for cell in series] for _, series in top.items()]
    numeric = [i for i, t in enumerate(frame.dtypes) if t.kind in "iufm" or is_numeric(cells[i])]
    numbered = any(isinstance(name, Integral) for name in frame.columns)
    if numbered and (column is not None or len(numeric) > 1):
        return _by_label(frame, column), None
    index = choose_column(names, numeric, column)
    return index, doubt_about_choice(names, cells, index) if column is None else None


def _by_label(frame: pd.DataFrame, column: str | int | None) -> int:
    """Where columns are labelled with numbers, a number is a label as in pandas, not a position."""
    names = list(map(str, frame.columns))
    if column is not None and names.count(str(column)) == 1:
        return names.index(str(column))
    if isinstance(column, str) and not column.strip().isdigit():
        return choose_column(names, [], column)
    cause = (
        "Several columns are numeric" if column is None else f"No one column is labelled {column}"
    )
    raise CorrqError(f"{cause}. Set column to one of the labels {listed(names)}.")


def _reworded(message: str) -> str:
    for pattern, remedy in _REMEDIES.items():
        message = re.sub(pattern, remedy, message)
    return message
