"""Models of service times. A new kind is one module, and its name in `Model` below."""

import functools
from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import Field, TypeAdapter

from corrq.models.failures import Failures
from corrq.models.independent import Independent
from corrq.models.mmpp import Mmpp
from corrq.models.process import ServiceProcess
from corrq.models.superposition import Superposition
from corrq.models.switching import Switching
from corrq.models.tes import Tes

__all__ = ["Model", "ServiceProcess", "parse_process"]

Model = Independent | Tes | Superposition | Mmpp | Switching | Failures


@functools.cache
def _adapter() -> TypeAdapter[Model]:
    return TypeAdapter(Annotated[Model, Field(discriminator="kind")])


def parse_process(settings: Mapping[str, Any]) -> ServiceProcess:
    """The model that these settings describe."""
    return _adapter().validate_python(settings)
