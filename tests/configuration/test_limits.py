"""A small or mistaken file is refused at once, within 3 GB."""

import resource

import pytest
from running import CORRQ, call

from corrq.study.config.files import read_layer

BOMB = "a0: &a0 [x, x]\n" + "".join(
    f"a{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 9)}]\n" for n in range(1, 10)
)
MERGES = "a0: &a0 {x: 1}\n" + "".join(
    f"a{n}: &a{n} {{<<: [{', '.join([f'*a{n - 1}'] * 9)}]}}\n" for n in range(1, 12)
)


def within_limits():
    resource.setrlimit(resource.RLIMIT_AS, (3 * 10**9, 3 * 10**9))
    resource.setrlimit(resource.RLIMIT_CPU, (60, 60))  # only so that a fault cannot hang the tests


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: BOMB, "aliases repeat more than"),
        (lambda: MERGES, "aliases repeat more than"),
        (lambda: "cases: &loop {x: *loop}", "contain themselves"),
        (lambda: "seed: " + "[" * 100_000, "corrq: error: mine"),
        (lambda: "job,time\n" + "1234567,1.2345\n" * 3_000_000, "give it to `corrq analyze`"),
        (lambda: "job,time\n" + "1234567,1.2345\n" * 2_000_000, "give it to `corrq analyze`"),
        (lambda: "- 1.5\n" * 5_000_000, "must hold keys with values"),
    ],
    ids=["aliases", "merges", "loop", "depth", "45 MB", "30 MB", "list"],
)
def test_refused(tmp_path, make, message):
    (tmp_path / "mine").write_text(make())
    options = {"ok": False, "cwd": tmp_path, "preexec_fn": within_limits}
    assert message in call(*CORRQ, "run", "--configfile", "mine", **options).stdout


def test_ordinary_aliases_still_work(tmp_path):
    (tmp_path / "mine").write_text("a: &law {kind: erlang, stages: 2}\nb: {<<: *law, stages: 3}")
    assert read_layer(tmp_path / "mine")["b"] == {"kind": "erlang", "stages": 3}


@pytest.mark.parametrize(
    ("title", "encoding", "shown"),
    [
        ("Печь", "cp1251", "Ïå÷ü"),
        ("Łódź", "cp1250", "£ódŸ"),
        ("Müller", "cp1252", "Müller"),
        ("Печь", "utf-8", None),
        ("Печь", "utf-16", None),
        ("Oven  # Печь", "cp1251", None),
    ],
)
def test_a_guessed_code_page_is_told_with_what_it_gave(tmp_path, capsys, title, encoding, shown):
    (tmp_path / "mine").write_bytes(f"title: {title}".encode(encoding))
    read_layer(tmp_path / "mine")
    warning = capsys.readouterr().err
    assert f"'{shown}' is garbled" in warning if shown else warning == ""
