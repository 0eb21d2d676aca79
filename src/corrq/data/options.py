"""What the user may say about a file, and how a remedy names it."""

import re
import shlex
from collections.abc import Mapping
from enum import Enum, auto
from numbers import Integral
from typing import Annotated, Literal, NamedTuple, Self

from pydantic import BeforeValidator, field_validator, model_validator

from corrq._support.schema import Spec

Mark = Literal[".", ","]

EPOCH_UNITS = {"s": 10**9, "ms": 10**6, "us": 10**3, "ns": 1}  # In nanoseconds.
DATE_ORDERS = ("day-first", "month-first", "year-first")
_TIME_FORMATS = (*DATE_ORDERS, *EPOCH_UNITS, "excel", "number")
_SEPARATORS = {"tab": "\t", "\\t": "\t", "space": " "}
_WITHOUT_OPTION = {
    "drop_invalid": "filter the data",
    "where": "filter the data",
    "by": "filter the data",
    "decimal": "convert the text to numbers",
    "order_by": "sort the data",
    "start": "pass the time from each start to its end",
}


class Caller(Enum):
    """Who reads the messages, and so how they name an option."""

    COMMAND_LINE = auto()
    CONFIGURATION = auto()
    PYTHON = auto()
    PYTHON_COLUMN_ONLY = auto()

    def remedy(self, **options: str | None) -> str:
        """Word an instruction to set some options, each to a value or, for None, to any."""
        first = next(iter(options))
        if self is Caller.PYTHON_COLUMN_ONLY and first != "column":
            return _WITHOUT_OPTION.get(first, "prepare the data")
        return "set " + " and ".join(self._setting(*option) for option in options.items())

    def settings(self, options: Mapping[str, str]) -> str:
        """Write some options as the caller would."""
        separator = " " if self is Caller.COMMAND_LINE else ", "
        return separator.join(self._setting(*option) for option in options.items())

    def _setting(self, name: str, value: str | None) -> str:
        if self is Caller.COMMAND_LINE:
            return f"--{name.replace('_', '-')}" + (f" {shlex.quote(value)}" if value else "")
        if value is None:
            return name
        return f"{name}: {value!r}" if self is Caller.CONFIGURATION else f"{name}={value!r}"


class Condition(NamedTuple):
    """One entry of `where` or of `abandoned`."""

    column: str
    operator: str
    value: str

    @classmethod
    def parse(cls, text: str) -> Self:
        parts = re.fullmatch(r"\s*(\S.*?)\s*(!=|!~|<=|>=|==|[=<>~])\s*(.*?)\s*", text)
        if not parts or (parts[2][0] in "<>" and not parts[3]):
            raise ValueError(f"write {text!r} as COLUMN=VALUE, or with !=, <, <=, >, >=, ~ or !~")
        if "~" in parts[2]:
            try:
                re.compile(parts[3])
            except (re.error, OverflowError, RecursionError) as error:
                raise ValueError(f"{parts[3]!r} is not a regular expression: {error}") from None
        return cls(parts[1], parts[2].replace("==", "="), parts[3])

    def __str__(self) -> str:
        return "".join(self)


def _name_or_position(value: object) -> object:
    if isinstance(value, bool) or not isinstance(value, str | Integral | None):
        raise ValueError("must be a name, or a position from 1")
    return int(value) if isinstance(value, Integral) else value


Column = Annotated[str | int | None, BeforeValidator(_name_or_position)]


class Reading(Spec):
    """How to read a table. A column is a name, or a position from 1.

    A stamp in two columns is named as `date+time`. A unit may follow `column`, `wait` or `gap`, as
    in `elapsed:ms`. A column that has the whole text as its name outranks both.
    """

    column: Column = None
    sheet: Column = None
    drop_invalid: bool = False
    decimal: Mark | None = None
    encoding: str | None = None
    start: Column = None
    end: Column = None
    arrival: Column = None
    gap: Column = None
    wait: Column = None
    where: list[str] | None = None
    abandoned: list[str] | None = None
    order_by: Column = None
    by: Column = None
    separator: str | None = None
    time_format: str | None = None

    @model_validator(mode="after")
    def _one_source_of_arrivals(self) -> Self:
        if self.gap is not None and self.arrival is not None:
            raise ValueError("gap stands in place of arrival; give only one of them")
        return self

    @field_validator("where", "abandoned", mode="before")
    @classmethod
    def _conditions(cls, where: object) -> object:
        where = [where] if isinstance(where, str) else where
        for text in where if isinstance(where, list | tuple) else ():
            Condition.parse(str(text))
        return where

    @field_validator("separator")
    @classmethod
    def _one_character(cls, separator: str | None) -> str | None:
        separator = _SEPARATORS.get(separator or "", separator)
        if separator is not None and not re.fullmatch(r'(?![0-9A-Za-z"])[\t -~]', separator):
            raise ValueError("must be tab, space, or one punctuation mark such as ;")
        return separator

    @field_validator("time_format")
    @classmethod
    def _known_format(cls, form: str | None) -> str | None:
        if form is not None and form not in _TIME_FORMATS and "%" not in form:
            raise ValueError(f"must be {', '.join(_TIME_FORMATS)}, or a pattern such as %d/%m/%Y")
        return form
