"""What a `service`, or the `process` of some arrivals, can be."""

from typing import TYPE_CHECKING, Annotated, Literal, Union

from pydantic import Field

from corrq._support.schema import Spec
from corrq.models import Process


class MeasuredTrace(Spec):
    """Times from a file, replayed in order."""

    kind: Literal["trace"]
    path: str
    column: str | Annotated[int, Field(strict=True)] | None = None
    drop_invalid: bool = False
    decimal: Literal[".", ","] | None = None
    sheet: str | Annotated[int, Field(strict=True)] | None = None
    encoding: str | None = None


if TYPE_CHECKING:
    AnyProcess = Process
    AnyService = Process | MeasuredTrace
else:
    _KINDS = tuple(Process.__subclasses__())
    AnyProcess = Annotated[Union[_KINDS], Field(discriminator="kind")]  # noqa: UP007
    AnyService = Annotated[Union[*_KINDS, MeasuredTrace], Field(discriminator="kind")]
