"""Run as a module, this fills the caches that the first run would otherwise wait for."""

from compileall import compile_dir
from importlib import import_module
from multiprocessing import Process

from corrq._support.compiled import LOADERS
from corrq.workflow.location import PACKAGE

#: Importing these leaves the bytecode of most that a run uses.
_LIBRARIES = (
    "snakemake.cli",
    "snakemake.workflow",
    "matplotlib.backends.backend_svg",
    "matplotlib.style",
    "pandas",
    "pyarrow.compute",
    "rich.progress",
    "scipy.fft",
    "scipy.interpolate",
    "scipy.optimize",
)


def compile_kernels(step: int = 1) -> None:
    for path in sorted(PACKAGE.rglob("*.py")):
        if "\n@kernel(" in path.read_text(encoding="utf-8"):
            import_module(".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts))
    for load in LOADERS[::step]:
        load()


def compile_modules() -> None:
    """Matplotlib also makes its list of fonts. Any time that is left goes to the last kernels."""
    for name in _LIBRARIES:
        import_module(name)
    compile_dir(PACKAGE, quiet=2)
    compile_kernels(step=-1)


if __name__ == "__main__":
    beside = Process(target=compile_modules)
    beside.start()
    compile_kernels()
    beside.join()
