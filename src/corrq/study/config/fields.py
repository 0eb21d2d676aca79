"""Types of values that several keys share."""

import re
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Annotated, Any, TypeVar

from pydantic import AfterValidator, BeforeValidator, Field

from corrq._support.schema import Number, Spec

T = TypeVar("T")

#: The value of `servers` that reads them from a log.
FROM_LOG = "observed"


def given(**settings: Any) -> dict[str, Any]:
    """Those that are not None, so that the others take their defaults."""
    return {key: value for key, value in settings.items() if value is not None}


def ascending(values: list[float]) -> list[float]:
    return sorted(set(values))


def _safe_name(name: object) -> str:
    """Names become parts of file names and commands."""
    if isinstance(name, str | int) and re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_-]{0,47}", str(name)):
        return str(name)
    raise ValueError(
        "a name must start with a letter or digit, and have at most 48 letters, digits, _ and -"
    )


def _as_list(value: object) -> object:
    if isinstance(value, str):
        return [part.strip() for part in value.split(",")]
    return [value] if isinstance(value, Real | Mapping | Spec) else value


def _stable_queue(rho: float) -> float:
    if not 1e-6 <= rho < 1:
        raise ValueError(
            "a utilization must be at least 1e-6, and below 1 for a stable queue; only a case "
            "with a capacity or patience can have more, under its own `utilizations`"
        )
    return rho


def _offered_load(rho: float) -> float:
    if not 1e-6 <= rho <= 100:
        raise ValueError("a utilization must be at least 1e-6, and at most 100 (1 is 100%)")
    return rho


def _possible_loss(share: float) -> float:
    if not 1e-15 <= share < 1:
        raise ValueError(
            "must be a share above 0 and below 1, such as 0.01 for 1%; "
            "with random times, no capacity loses no one"
        )
    return share


def check_queue(loads: Iterable[float], servers: int, capacity: int | None, patience: bool) -> None:
    if capacity is not None and capacity < servers:
        raise ValueError(
            f"a capacity of {capacity} is below the {servers} servers; it counts the jobs in "
            f"service too, so give {servers} for a queue with no waiting room"
        )
    if (top := max(loads, default=0)) >= 1 and not (capacity or patience):
        raise ValueError(
            f"at a utilization of {top:g} the queue grows without end; keep it below 1, or give "
            "customers a way to leave with a capacity or patience"
        )


Name = Annotated[str, BeforeValidator(_safe_name)]
Title = Annotated[str, Field(max_length=200, coerce_numbers_to_str=True)]
Several = Annotated[list[T], BeforeValidator(_as_list)]
Ascending = Annotated[Several[T], Field(min_length=1, max_length=100), AfterValidator(ascending)]
Utilization = Annotated[Number, AfterValidator(_stable_queue)]
Load = Annotated[Number, AfterValidator(_offered_load)]
LossTarget = Annotated[Number, AfterValidator(_possible_loss)]
