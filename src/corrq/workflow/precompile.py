"""Run as a module, this fills the caches that the first run would otherwise wait for."""

from importlib import import_module
from pathlib import Path

from corrq._support.compiled import LOADERS


def precompile() -> None:
    package = Path(__file__).parents[1]
    for path in sorted(package.rglob("*.py")):
        if "import kernel\n" in path.read_text(encoding="utf-8"):
            import_module(".".join(path.relative_to(package.parent).with_suffix("").parts))
    for load in LOADERS:
        load()
    import_module("matplotlib.font_manager")


if __name__ == "__main__":
    precompile()
