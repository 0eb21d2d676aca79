"""Turn a validation error into one line with the key's path, the value and the remedy."""

import json
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

from pydantic import TypeAdapter, ValidationError

from corrq._support.errors import CorrqError
from corrq._support.schema import suggestion

T = TypeVar("T")

_WORDING = {
    "model_type": "must be a mapping of keys to values",
    "model_attributes_type": "must be a mapping of keys to values with a kind, or such a model",
    "dict_type": "must be a mapping of keys to values",
    "float_parsing": "must be a number, written with a decimal point",
    "float_type": "must be a number",
    "int_parsing": "must be a whole number",
    "int_from_float": "must be a whole number",
    "int_type": "must be a whole number",
    "bool_parsing": "must be true or false",
    "bool_type": "must be true or false",
    "list_type": "must be a list, as in [1, 2]",
    "finite_number": "must be a finite number",
    "greater_than": "must be above {gt:,.15g}",
    "greater_than_equal": "must be at least {ge:,.15g}",
    "less_than_equal": "must be at most {le:,.15g}",
    "too_short": "must not be empty",
    "too_long": "has {actual_length} entries, and the limit is {max_length}",
    "value_error": "{error}",
}


def checked(
    parse: Callable[[Any], T], settings: Any, root: str = "", *, as_flags: bool = False
) -> T:
    """Parse settings, or raise a `CorrqError` about the first thing wrong with them."""
    try:
        return parse(settings)
    except ValidationError as error:
        first: dict[str, Any] = dict(error.errors()[0])
    if as_flags and first["loc"]:
        key, *deeper = first["loc"]
        root, settings = f"--{key.replace('_', '-')}", settings[key]
        if deeper and isinstance(deeper[0], int):  # a flag's values have no positions
            settings = settings[deeper.pop(0)]
        first["loc"] = deeper
    raise CorrqError(_describe(first, settings, root))


def argument(name: str, value: object, kind: Any) -> Any:
    """A function's argument as this type, or an error that names the argument."""
    return checked(TypeAdapter(kind).validate_python, value, name)


def _describe(error: Mapping[str, Any], settings: Any, root: str) -> str:
    kind, context, value = error["type"], error.get("ctx", {}), error["input"]
    path = _path(error["loc"], settings, root, is_missing=kind == "missing")
    if kind == "unknown_key":
        key = context["key"]
        return f"{_join(path, key)} = {_show(value[key])}: {error['msg']}"
    if kind == "missing":
        return f"{path} is missing: add it"
    if kind == "union_tag_not_found":
        return f"{_join(path, 'kind')} is missing: add it (see docs/reference/configuration.md)"
    if kind == "union_tag_invalid":
        remedy = suggestion(context["tag"], context["expected_tags"].replace("'", "").split(", "))
        return f"{_join(path, 'kind')} = {_show(value['kind'])}: unknown kind; {remedy}"
    if kind == "literal_error":
        choices = context["expected"].replace(" or ", ", ").split(", ")
        problem = f"unknown value; {suggestion(str(value), (c.strip(chr(39)) for c in choices))}"
    else:
        problem = _WORDING[kind].format(**context) if kind in _WORDING else error["msg"].lower()
    if kind == "value_error" and isinstance(value, Mapping):  # the problem quotes its own values
        return f"{path}: {problem}" if path else problem
    return f"{path or 'the configuration'} = {_show(value)}: {problem}"


def _path(location: Sequence[str | int], settings: Any, path: str, is_missing: bool) -> str:
    """Follow the user's own keys, leaving out the steps that only the validator takes."""
    for position, step in enumerate(location):
        if isinstance(settings, Mapping) and step in settings:
            path, settings = _join(path, step), settings[step]
        elif isinstance(settings, list) and isinstance(step, int):
            path, settings = f"{path}[{step}]", settings[step]
        elif is_missing and position == len(location) - 1:
            path = _join(path, step)
    return path


def _join(path: str, key: object) -> str:
    shown = key if str(key).isprintable() else repr(key)
    return f"{path}.{shown}" if path else str(shown)


def _show(value: object) -> str:
    text = json.dumps(value, default=_plain, ensure_ascii=False, skipkeys=True)
    return text if len(text) <= 120 else f"{text[:117]}..."


def _plain(value: Any) -> object:
    return value.tolist() if hasattr(value, "tolist") else str(value)
