"""Whatever state the cache of compiled code is in, a kernel gives the right answer."""

import os
import resource
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from running import call

PROGRAM = """\
from corrq._support.compiled import kernel

@kernel("int64(int64)")
def triangle(n):
    total = 0
    for i in range(n + 1):
        total += i
    return total

print("answer", triangle(100))
"""


@pytest.fixture
def cache(tmp_path):
    return tmp_path / "cache"


@pytest.fixture
def use_kernel(tmp_path, cache):
    """Run the kernel in a new process, and tell whether its code came from the cache."""
    program = tmp_path / "installed" / "program.py"
    program.parent.mkdir()
    program.write_text(PROGRAM)
    environment = os.environ | {"XDG_CACHE_HOME": str(cache), "NUMBA_DEBUG_CACHE": "1"}
    environment.pop("NUMBA_CACHE_DIR", None)

    def use(**options):
        output = call(sys.executable, program, env=environment, **options).stdout
        assert output.endswith("answer 5050\n")
        assert list(program.parent.iterdir()) == [program]  # so the install may be read-only
        return "cached" if "data loaded" in output else "compiled"

    return use


def test_parallel_first_use_compiles_once(use_kernel):
    with ThreadPoolExecutor(3) as pool:
        uses = [pool.submit(use_kernel) for _ in range(3)]
    assert sorted(use.result() for use in uses) == ["cached", "cached", "compiled"]


def test_a_damaged_cache_is_made_again(use_kernel, cache):
    use_kernel()
    (code,), (index,) = cache.rglob("*.nbc"), cache.rglob("*.nbi")
    with code.open("r+b") as stream:  # in the machine code, where Numba would not notice
        stream.seek(code.read_bytes().index(b"triangle"))
        stream.write(bytes(8))
    assert use_kernel() == "compiled"
    index.write_bytes(b"")
    assert [use_kernel(), use_kernel()] == ["compiled", "cached"]


def test_an_unwritable_cache_is_done_without(use_kernel, cache):
    cache.write_text("a file where the folder should be stops root too")
    assert use_kernel() == "compiled"


def test_a_cache_that_met_a_full_disk_recovers(use_kernel):
    def fill_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))

    assert use_kernel(preexec_fn=fill_disk) == "compiled"
    assert [use_kernel(), use_kernel()] == ["compiled", "cached"]


def test_an_edit_between_import_and_first_call_does_not_poison_the_cache(use_kernel, tmp_path):
    program = tmp_path / "installed" / "program.py"
    edit = "import pathlib; file = pathlib.Path(__file__); file.write_text(open('../new').read())\n"
    new = PROGRAM.replace("total = 0", "total = 0 * n")
    (tmp_path / "new").write_text(new)
    program.write_text(PROGRAM.replace("print(", edit + "print("))
    assert use_kernel(cwd=program.parent) == "compiled"
    assert program.read_text() == new
    assert use_kernel() == "compiled"
