"""What makes a piece of configuration pleasant to write in Python too."""

from typing import TYPE_CHECKING, Any, dataclass_transform

from corrq._support.errors import CorrqError
from corrq._support.messages import checked
from corrq._support.schema import Spec

if TYPE_CHECKING:
    from pydantic._internal._model_construction import ModelMetaclass
else:
    ModelMetaclass = type(Spec)

_LONGEST_SHOWN = 60  # characters of one argument


@dataclass_transform(kw_only_default=True)
class _Checked(ModelMetaclass):
    """Only a direct call comes this way, so a configuration's errors keep their whole path."""

    def __call__(cls: Any, *values: Any, **named: Any) -> Any:
        names = [name for name in cls.model_fields if name != "kind"]
        if len(values) > len(names) or set(names[: len(values)]) & set(named):
            raise CorrqError(f"{cls.__name__} takes {', '.join(names)}, each once")
        try:
            return checked(cls.model_validate, dict(zip(names, values, strict=False)) | named)
        except CorrqError as error:
            raise CorrqError(f"{cls.__name__}: {error}") from None


class Model(Spec, metaclass=_Checked):
    """Its arguments are its configuration keys, by name or in order. Bad ones raise CorrqError."""

    def __repr__(self) -> str:
        shown = {name: repr(value) for name, value in self if name != "kind" and value is not None}
        parts = [
            f"{name}={text if len(text) <= _LONGEST_SHOWN else text[:_LONGEST_SHOWN] + '…'}"
            for name, text in shown.items()
        ]
        return f"{type(self).__name__}({', '.join(parts)})"

    __str__ = __repr__
