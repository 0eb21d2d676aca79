"""What a `service`, or the `process` of some arrivals, can be."""

from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import Field, PlainValidator, SerializeAsAny, model_validator

from corrq._support.schema import of_its_kind
from corrq.data.options import Reading
from corrq.models.process import PROCESSES, Process


class MeasuredTrace(Reading):
    """Times from a file, served in order."""

    kind: Literal["trace"]
    path: str
    group: Annotated[str, Field(coerce_numbers_to_str=True)] | None = None  # one value of `by`

    @model_validator(mode="after")
    def _group_needs_by(self) -> Self:
        if self.group is not None and self.by is None:
            raise ValueError("group picks one value of the column `by`; give that too")
        return self

    @property
    def has_stamps(self) -> bool:
        return any(x is not None for x in (self.arrival, self.gap, self.start, self.end, self.wait))

    @property
    def has_arrivals(self) -> bool:
        """They are given, or follow from the wait and from when the service began or ended."""
        is_placed = self.start is not None or self.end is not None
        is_given = self.arrival is not None or self.gap is not None
        return is_given or (self.wait is not None and is_placed)

    @property
    def has_waits(self) -> bool:
        return self.has_arrivals and any(x is not None for x in (self.wait, self.start, self.end))


def _process(given: object) -> Process:
    return of_its_kind(given, PROCESSES, Process)


def _service(given: object) -> Process | MeasuredTrace:
    return of_its_kind(given, PROCESSES | {"trace": MeasuredTrace}, Process, MeasuredTrace)


if TYPE_CHECKING:
    AnyProcess = Process
    AnyService = Process | MeasuredTrace
else:
    AnyProcess = SerializeAsAny[Annotated[Any, PlainValidator(_process)]]
    AnyService = SerializeAsAny[Annotated[Any, PlainValidator(_service)]]
