"""Checks on the matrices that users write."""

from collections.abc import Sequence
from typing import Annotated

import numpy as np
from pydantic import AfterValidator, Field

from corrq._support.schema import Number

MAX_ORDER = 1000
Rows = Sequence[Sequence[float]]


def _check_generator(rows: Rows) -> Rows:
    _check_rows(rows, total=0)
    return rows


def _check_transitions(rows: Rows) -> Rows:
    _check_rows(rows, total=1)
    return rows


def _check_rows(rows: Rows, total: int) -> None:
    for i, row in enumerate(rows):
        shown = f"row {i + 1}, {list(row)},"
        if len(row) != len(rows):
            raise ValueError(f"must be square, with {len(rows)} entries a row, but {shown} is not")
        if any(entry < 0 and (total == 1 or j != i) for j, entry in enumerate(row)):
            raise ValueError(f"{shown} has a negative {'probability' if total else 'rate'}")
        if abs(sum(row) - total) > 1e-6 * sum(map(abs, row)):
            raise ValueError(f"{shown} sums to {sum(row):.8g}, but each row must sum to {total}")
    _check_irreducible(rows)


def _check_irreducible(rows: Rows) -> None:
    reaches = (np.array(rows) > 0) | np.eye(len(rows), dtype=bool)
    for _ in range(len(rows).bit_length()):
        reaches = (reaches.astype(float) @ reaches) > 0
    if not reaches.all():
        origin, goal = np.argwhere(~reaches)[0] + 1
        raise ValueError(
            f"the chain is reducible: state {origin} never reaches state {goal}, so there is no "
            "single steady state; connect the states, or make each group a case of its own"
        )


_Matrix = Annotated[list[list[Number]], Field(min_length=1, max_length=MAX_ORDER)]
GeneratorMatrix = Annotated[_Matrix, AfterValidator(_check_generator)]
TransitionMatrix = Annotated[_Matrix, AfterValidator(_check_transitions)]
