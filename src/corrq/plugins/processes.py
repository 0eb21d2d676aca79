"""A process of times from one function."""

import inspect
import warnings
from collections.abc import Callable, Iterator
from functools import cache
from typing import Annotated, Any, ClassVar, Literal, NoReturn

import numpy as np
from numpy.typing import DTypeLike
from pydantic import BeforeValidator, ConfigDict, Field, JsonValue, create_model
from pydantic_core import to_jsonable_python

from corrq._support.arrays import Floats
from corrq._support.errors import CorrqError
from corrq._support.schema import as_number
from corrq._support.user_code import call_users, module_of
from corrq.models.markov import SecondOrder
from corrq.models.process import Process
from corrq.statistics.estimation import Estimate, estimate_traces

_STRETCH = 2**20  # times from one call, where no run gives the length
_PILOT_STRETCHES = 4
_TRIAL = 1000  # times, for the check of the function's randomness


def process(name: str) -> Callable[[Callable[..., Any]], type[Process]]:
    """Make a function a process, for service times or for arrivals.

    The function takes `rng` and `size`, and then its parameters. It returns `size` consecutive
    times from a fresh start in the steady state, and takes all its randomness from `rng`. The
    first line of its docstring describes it in the report.

    Parameters
    ----------
    name
        Its `kind` in a configuration.

    Returns
    -------
    Callable
        The decorator. It gives a class like those of `corrq.models`, whose arguments are the
        function's parameters. The mean, c², the autocorrelation and I_x are estimated.
    """
    if callable(name):
        raise CorrqError('Give the process a name, as in @corrq.process("mine").')

    def define(function: Callable[..., Any]) -> type[Process]:
        fields: dict[str, Any] = {"kind": (Literal[name], name), **_parameters(name, function)}
        with warnings.catch_warnings(action="ignore"):  # of a parameter that is called `mean`
            defined = create_model(
                function.__name__,
                __base__=FunctionProcess,
                __module__=module_of(function),
                __doc__=inspect.getdoc(function) or f"The process {name}.",
                **fields,
            )
        defined.function = staticmethod(function)
        return defined

    return define


def _parameters(name: str, function: Callable[..., Any]) -> dict[str, tuple[Any, Any]]:
    """Each is a number, or whatever else a configuration can hold."""
    parameters = list(inspect.signature(function).parameters.values())
    if len(parameters) < 2:
        raise CorrqError(f"The process {name} must take rng and size, and then its parameters.")
    fields = {}
    for parameter in parameters[2:]:
        key, default = parameter.name, parameter.default
        is_taken = key in ("kind", "function") or (hasattr(Process, key) and key != "mean")
        if is_taken or key.startswith("_") or str(parameter).startswith("*"):
            raise CorrqError(f"The process {name} cannot have the parameter {key}. Rename it.")
        is_number = isinstance(default, int | float) and not isinstance(default, bool)
        kind: Any = Annotated[JsonValue, BeforeValidator(_number if is_number else _plain)]
        is_required = default is parameter.empty
        fields[key] = kind, Field() if is_required else _plain(default)
    return fields


def _number(value: Any) -> Any:
    if not isinstance(number := as_number(_plain(value)), int | float):
        raise ValueError("must be a number")
    return number


def _plain(value: Any) -> Any:
    """Arrays and tuples become lists, as they would on their way to a job."""
    try:
        return to_jsonable_python(value, fallback=lambda array: array.tolist())
    except AttributeError:
        raise CorrqError(f"a parameter takes numbers, text or lists, not {value!r}") from None


class FunctionProcess(Process):
    """What `process` makes of a function."""

    model_config = ConfigDict(protected_namespaces=())
    function: ClassVar[Any]

    @property
    def has_exact_statistics(self) -> bool:
        return False

    @property
    def mean(self) -> float:
        return _pilot(type(self), self.model_dump_json()).mean

    def second_order(self, lags: int) -> SecondOrder:
        pilot = _pilot(type(self), self.model_dump_json())
        variance, limit = pilot.scv * pilot.mean**2, pilot.limit_dispersion
        dispersion = pilot.dispersion_curve[-1] if limit is None else limit
        covariances = variance * np.array(pilot.autocorrelation[:lags])
        return SecondOrder(variance, covariances, dispersion * pilot.mean**2)

    def blocks(self, rng: np.random.Generator) -> Iterator[Floats]:
        """The function cannot go on from where it stopped, so each stretch is a fresh start."""
        while True:
            yield self.sample(rng, _STRETCH)

    def sample(self, rng: np.random.Generator, size: int, dtype: DTypeLike = float) -> Floats:
        _check_randomness(type(self), self.model_dump_json())
        return self._draw(rng, size).astype(dtype)

    def _draw(self, rng: np.random.Generator, size: int) -> Floats:
        given = call_users(self.function, rng, size, **self.model_dump(exclude={"kind"}))
        try:
            times = np.asarray(given, dtype=float)
        except (TypeError, ValueError):
            self._refuse(f"gave a {type(given).__name__}. Return an array of numbers")
        if times.shape != (size,):
            gave = "nothing" if given is None else f"an array of shape {times.shape}"
            self._refuse(f"gave {gave} for size = {size}. Return exactly `size` times")
        if len(wrong := np.flatnonzero(~np.isfinite(times) | (times < 0))):
            self._refuse(
                f"gave {times[wrong[0]]:g} as time {wrong[0] + 1:,} of {size:,}. "
                "Every time must be a finite number, and not negative"
            )
        if size >= _TRIAL and not times.any():
            self._refuse("gave only zeros. Return times with a mean above 0")
        return times

    def _refuse(self, fault: str) -> NoReturn:
        raise CorrqError(f"The process {self.kind} {fault}.")


@cache
def _check_randomness(kind: type[FunctionProcess], settings: str) -> None:
    """A seed must settle the times, or no result could be made again."""
    model, generators = kind.model_validate_json(settings), map(np.random.default_rng, (0, 0, 1))
    first, again, other = (model._draw(rng, _TRIAL) for rng in generators)
    unused = np.random.default_rng(0)
    model._draw(unused, _TRIAL)
    ignores_rng = unused.random() == np.random.default_rng(0).random() and np.ptp(first) > 0
    if not np.array_equal(first, again) or (ignores_rng and np.array_equal(first, other)):
        model._refuse(
            "does not take its randomness from `rng`. Draw every random number from it, a cycle's "
            "start too, and none from np.random, random or a generator of your own"
        )


@cache
def _pilot(kind: type[FunctionProcess], settings: str) -> Estimate:
    """For what is asked outside a run, which estimates from its own traces."""
    model, rng = kind.model_validate_json(settings), np.random.default_rng(0)
    return estimate_traces([model.sample(rng, _STRETCH) for _ in range(_PILOT_STRETCHES)])
