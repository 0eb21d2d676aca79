"""Things by name, built in or a user's own: processes, forms of I(ρ) and methods."""

import re
import sys
from collections.abc import Collection, Mapping
from typing import Any, TypeVar

from corrq._support.errors import CorrqError

T = TypeVar("T")
#: The module of a plug-in file has a name that begins so.
PLUGIN = "corrq_plugin_"
REGISTRIES: "list[Registry[Any]]" = []


class Registry(dict[str, T]):
    def __init__(self, noun: str, built_in: Mapping[str, T], reserved: Collection[str]) -> None:
        """`reserved` names mean something else where these stand."""
        super().__init__(built_in)
        self._noun, self._reserved = noun, reserved
        #: For each of a user's own, the file that defines it, or in a notebook the module.
        self.sources: dict[str, str] = {}
        REGISTRIES.append(self)

    def add(self, name: str, entry: T, module_name: str) -> None:
        """A module may define a name again, as a notebook does when a cell runs twice."""
        module = sys.modules.get(module_name)
        source = getattr(module, "__file__", None) or module_name
        if not (isinstance(name, str) and re.fullmatch(r"[A-Za-z]\w{0,47}", name, re.ASCII)):
            raise CorrqError(
                f"{name!r} cannot name a {self._noun}. Give a name of up to 48 letters, digits "
                f'and _, which starts with a letter, as in @corrq.{self._noun}("mine").'
            )
        may_replace = self.sources.get(name) == source and not module_name.startswith(PLUGIN)
        if name in self._reserved or (name in self and not may_replace):
            raise CorrqError(
                f"The {self._noun} {name} of {source} needs another name: "
                f"{self.sources.get(name, 'corrq')} has taken this one."
            )
        self[name], self.sources[name] = entry, source

    def forget(self, source: str) -> None:
        for name in [name for name, its_source in self.sources.items() if its_source == source]:
            del self[name], self.sources[name]
