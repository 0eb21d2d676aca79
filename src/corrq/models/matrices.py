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


def check_markov_arrivals(d0: Rows, d1: Rows) -> None:
    for name, rows in (("d0", d0), ("d1", d1)):
        if len(rows) != len(d0) or any(len(row) != len(d0) for row in rows):
            raise ValueError(f"d0 and d1 must both be {len(d0)} by {len(d0)}, but {name} is not")
        for i, row in enumerate(rows):
            if any(rate < 0 and (name == "d1" or j != i) for j, rate in enumerate(row)):
                raise ValueError(f"row {i + 1} of {name}, {list(row)}, has a negative rate")
    for i, (quiet, events) in enumerate(zip(d0, d1, strict=True)):
        if abs(total := sum(quiet) + sum(events)) > 1e-6 * abs(quiet[i]):
            raise ValueError(f"row {i + 1} of d0 + d1 sums to {total:.8g}, but must sum to 0")
    if not np.any(d1):
        raise ValueError("d1 is all zero, so no event ever happens; give it a positive rate")
    _check_irreducible(np.add(d0, d1).tolist())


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


Matrix = Annotated[list[list[Number]], Field(min_length=1, max_length=MAX_ORDER)]
GeneratorMatrix = Annotated[Matrix, AfterValidator(_check_generator)]
TransitionMatrix = Annotated[Matrix, AfterValidator(_check_transitions)]
