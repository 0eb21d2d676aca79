"""Types of values that several keys share."""

import re
from collections.abc import Mapping
from numbers import Real
from typing import Annotated, Any, TypeVar

from pydantic import AfterValidator, BeforeValidator, Field

from corrq._support.schema import Number, Spec

T = TypeVar("T")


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
        raise ValueError("a utilization must be at least 1e-6, and below 1 for a stable queue")
    return rho


Name = Annotated[str, BeforeValidator(_safe_name)]
Title = Annotated[str, Field(max_length=200, coerce_numbers_to_str=True)]
Several = Annotated[list[T], BeforeValidator(_as_list)]
Ascending = Annotated[Several[T], Field(min_length=1, max_length=100), AfterValidator(ascending)]
Utilization = Annotated[Number, AfterValidator(_stable_queue)]
