"""What the user may say about a file."""

from dataclasses import dataclass
from typing import Literal

from corrq._support.errors import CorrqError

Mark = Literal[".", ","]

# Each remedy names the configuration key and the command flag.
SET_COLUMN = "set column (--column)"
SET_DECIMAL = "set decimal (--decimal)"
SET_DROP_INVALID = "set drop_invalid (--drop-invalid)"
SET_SHEET = "set sheet (--sheet)"


@dataclass(frozen=True)
class Options:
    column: str | int | None = None
    drop_invalid: bool = False
    decimal: Mark | None = None
    sheet: str | int | None = None

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise CorrqError(
                f"{self.decimal!r} is not a decimal mark: {SET_DECIMAL} to '.' or ','."
            )
