"""Call a user's own code, and report a failure at the user's own line."""

import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from corrq._support.errors import CorrqError


@contextmanager
def users_code(file: str) -> Iterator[None]:
    try:
        yield
    except CorrqError:
        raise
    except (Exception, SystemExit) as error:
        frames = [x for x in traceback.extract_tb(error.__traceback__) if x.filename == file]
        failure = "".join(traceback.format_exception_only(error)).strip()
        if frames:
            place = f"{file}, line {frames[-1].lineno}, in {frames[-1].name}"
            raise CorrqError(f"{place}:\n    {frames[-1].line}\n{failure}") from None
        raise CorrqError(f"{file} failed:\n{failure}") from None


def module_of(function: Callable[..., Any]) -> str:
    """A function that `exec` or a doctest defines has none."""
    return function.__module__ or "<string>"


def call_users(function: Callable[..., Any], /, *arguments: Any, **named: Any) -> Any:
    code = getattr(function, "__code__", None)
    with users_code(code.co_filename if code else repr(function)):
        return function(*arguments, **named)
