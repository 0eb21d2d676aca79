"""Building blocks of everything that a configuration file can describe."""

from typing import Annotated

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field


class Spec(BaseModel):
    """A checked, immutable piece of configuration that refuses unknown keys."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)


def _number(value: object) -> object:
    """Read text as a number: YAML takes `1e6` for text, and so does a nested `--config`."""
    if isinstance(value, bool):
        raise ValueError("must be a number, not true or false")
    if isinstance(value, str):
        for convert in (int, float):
            try:
                return convert(value)
            except ValueError:
                continue
    return value


Number = Annotated[float, BeforeValidator(_number)]
Whole = Annotated[int, BeforeValidator(_number)]

#: A time or a rate. The bounds keep squares and tails inside the range of a stored trace.
Scale = Annotated[Number, Field(ge=1e-12, le=1e12)]
