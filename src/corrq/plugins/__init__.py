"""A user's own processes, forms of I(ρ) and methods, and the files that hold them."""

import hashlib
import os
import sys
from collections.abc import Iterable
from pathlib import Path
from types import ModuleType

from corrq._support.errors import CorrqError
from corrq._support.registry import PLUGIN, REGISTRIES
from corrq._support.user_code import users_code

#: The SHA-256 of each file that has been loaded, by its real path.
_LOADED: dict[str, str] = {}


def load_plugins(paths: Iterable[str | Path]) -> None:
    """Run each file, unless it has run as it is now. Its decorators fill the registries."""
    for path in paths:
        if not (Path(path).is_file() and Path(path).suffix == ".py"):
            raise CorrqError(
                f"the plug-in {path} is not a Python file that exists. Check its path, which in "
                "a configuration counts from that file's folder."
            )
        file, code = os.path.realpath(path), Path(path).read_bytes()
        digest = hashlib.sha256(code).hexdigest()
        if _LOADED.get(file) != digest:
            _LOADED.pop(file, None)
            _run(file, code)
            _LOADED[file] = digest


def _run(file: str, code: bytes) -> None:
    for registry in REGISTRIES:
        registry.forget(file)
    if (folder := str(Path(file).parent)) not in sys.path:
        sys.path.append(folder)  # so that it can import the modules beside it
    module = ModuleType(PLUGIN + hashlib.sha256(os.fsencode(file)).hexdigest()[:8])
    module.__file__, sys.modules[module.__name__] = file, module
    with users_code(file):
        exec(compile(code, file, "exec"), vars(module))


def users_files() -> list[Path]:
    """Those that define anything in the registries, and the modules imported from beside them."""
    files = {*_LOADED, *(file for registry in REGISTRIES for file in registry.sources.values())}
    folders = tuple(f"{Path(file).parent}/" for file in _LOADED)
    installed = (sys.prefix, sys.base_prefix, str(Path(__file__).parents[1]))
    for name, module in list(sys.modules.items()):
        file = vars(module).get("__file__") or "" if isinstance(module, ModuleType) else ""
        is_beside = file.startswith(folders) and not file.startswith(installed)
        if is_beside and "site-packages" not in file and name != "__main__":
            files.add(file)
    return sorted(path for path in map(Path, files) if path.is_file())
