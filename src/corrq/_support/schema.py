"""Building blocks of everything that a configuration file can describe."""

import difflib
from collections.abc import Iterable, Mapping
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator
from pydantic_core import PydanticCustomError


def suggestion(word: str, choices: Iterable[str]) -> str:
    """The remedy for a word that is not among the choices."""
    choices = list(choices)
    nearest = difflib.get_close_matches(word.lower(), choices, n=1)
    guess = f"did you mean {nearest[0]}? The" if nearest else "the"
    return f"{guess} choices are {', '.join(choices)}"


class Spec(BaseModel):
    """A checked, immutable piece of configuration that refuses unknown keys."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _knows_every_key(cls, settings: object) -> object:
        """Report a misspelt key as that, and not as the right key missing."""
        for key in settings if isinstance(settings, Mapping) else ():
            if key not in cls.model_fields:
                context = {"key": key, "remedy": suggestion(str(key), cls.model_fields)}
                raise PydanticCustomError("unknown_key", "unknown key; {remedy}", context)
        return settings


def as_number(value: object) -> object:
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


Number = Annotated[float, BeforeValidator(as_number)]
Whole = Annotated[int, BeforeValidator(as_number)]

#: A time or a rate. The bounds keep squares and tails inside the range of a stored trace.
Scale = Annotated[Number, Field(ge=1e-12, le=1e12)]


def of_its_kind(given: object, kinds: Mapping[str, type[Spec]], *instances: type) -> Any:
    """Settings as the class that their `kind` names. An instance of these types stays as it is.

    Unlike a union of the classes, this sees those that are defined later, and builds only one.
    """
    if isinstance(given, instances):
        return given
    if not isinstance(given, Mapping):
        raise PydanticCustomError("model_attributes_type", "not a mapping")
    if "kind" not in given:
        raise PydanticCustomError("union_tag_not_found", "no kind")
    if (kind := str(given["kind"])) not in kinds:
        context = {"tag": kind, "expected_tags": ", ".join(kinds)}
        raise PydanticCustomError("union_tag_invalid", "unknown kind", context)
    return kinds[kind].model_validate(given)
