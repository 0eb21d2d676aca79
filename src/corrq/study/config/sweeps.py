"""A sweep, as a configuration writes it."""

import itertools
import math
import re
from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Field, JsonValue, model_validator

from corrq._support.schema import Spec, Whole, suggestion
from corrq.methods import methods_of
from corrq.study.config.fields import Name, Several, Title

MAX_POINTS = 10_000


def steps_of(key: str) -> list[str]:
    """`service.rates[1]` and `service.rates.1` are the same key."""
    return re.sub(r"\[(\d+)\]", r".\1", key).split(".")


def _dotted(key: str) -> str:
    if not all(re.fullmatch(r"[A-Za-z0-9_]+", step) for step in steps_of(key)):
        raise ValueError("write a key of a case as in servers, service.high or service.rates[0]")
    return key


def _flattened(vary: Any) -> Any:
    """`--config` nests a dotted key."""
    if not isinstance(vary, Mapping):
        return vary
    flat: dict[str, Any] = {}
    for key, value in vary.items():
        inner = _flattened(value)
        is_nested = isinstance(inner, Mapping) and inner
        flat |= {f"{key}.{k}": inner[k] for k in inner} if is_nested else {key: value}
    return flat


def _optional_method(name: str) -> str:
    if name not in (names := [method.name for method in methods_of("heavy")]):
        raise ValueError(f"only a slow method can be left out; {suggestion(name, names)}")
    return name


Key = Annotated[str, AfterValidator(_dotted)]
Values = Annotated[list[JsonValue], Field(min_length=1)]


class Sweep(Spec):
    case: Name
    title: Title | None = None
    vary: Annotated[dict[Key, Values], BeforeValidator(_flattened)] = Field(default={})
    points: list[dict[Key, JsonValue]] = Field(default=[])
    without: Several[Annotated[str, AfterValidator(_optional_method)]] = Field(default=[])
    points_per_job: Annotated[Whole, Field(ge=1)] | None = None

    @model_validator(mode="after")
    def _has_points(self) -> Self:
        if not self.keys:
            raise ValueError("nothing varies; give `vary` or `points`")
        paths = [steps_of(key) for key in [*self._listed_keys, *self.vary]]
        if twice := [".".join(path) for path in paths if paths.count(path) > 1]:
            raise ValueError(f"the key {twice[0]} is there twice; vary it in one place")
        count = max(len(self.points), 1) * math.prod(map(len, self.vary.values()))
        if count > MAX_POINTS:
            raise ValueError(
                f"it has {count:,} points, and the limit is {MAX_POINTS:,}; take fewer values"
            )
        return self

    @property
    def keys(self) -> list[str]:
        return [*self._listed_keys, *self.vary]

    def changes(self) -> Iterator[dict[str, Any]]:
        """Each listed point with every combination of `vary`, whose last key changes fastest."""
        for listed, *values in itertools.product(self.points or [{}], *self.vary.values()):
            assert isinstance(listed, dict)
            yield listed | dict(zip(self.vary, values, strict=True))

    @property
    def _listed_keys(self) -> list[str]:
        return list(dict.fromkeys(key for point in self.points for key in point))
