"""Names for array types."""

from typing import Annotated, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.floating[Any]]
Integers: TypeAlias = NDArray[np.integer[Any]]


class _StoredAsList:
    def __get_pydantic_core_schema__(self, *_: object) -> Any:
        from pydantic_core import core_schema

        as_list = core_schema.plain_serializer_function_ser_schema(np.ndarray.tolist)
        return core_schema.no_info_plain_validator_function(np.asarray, serialization=as_list)


#: An array in a value that one job stores for another.
Vector: TypeAlias = Annotated[Floats, _StoredAsList()]
