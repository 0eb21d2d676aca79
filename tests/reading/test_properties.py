import gzip

import pytest
from hypothesis import given
from hypothesis import strategies as st
from reading.helpers import read

from corrq._support.errors import CorrqError

PIECES = [*'\n\n\n,;\t |"#%:.-e\r\0\ufeff', "1", "0", "234", "time", "NA", "sep=", "Total", "é"]
PIECES += ["2025-03-04", "12:00", "k=", "---", "{", "s"]
STARTS = [b"", b"\x1f\x8b", b"\x93NUMPY\x01\x00", b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\xff\xfe"]
STARTS += [b"", b"", b"PAR1\x15", b"BZh91AY", b"\xfd7zXZ", b'{"time": 1}\n']


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("properties") / "data"


@given(
    numbers=st.lists(st.floats(0, 1e300), max_size=10),
    notation=st.sampled_from([",.", ";,", ";.", "\t,", "\t.", " .", " ,", "|."]),
    end=st.sampled_from(["\n", "\r\n", "\r", "\n\n", "\n# note\n"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    pack=st.sampled_from([bytes, gzip.compress]),
)
def test_any_floats_survive_any_form(path, numbers, notation, end, encoding, pack):
    values = [0.5, *numbers] * 100
    separator, mark = notation
    lines = [f"{i}{separator}{str(value).replace('.', mark)}" for i, value in enumerate(values)]
    path.write_bytes(pack(end.join([f"id{separator}durée", *lines]).encode(encoding)))
    assert read(path, "durée").durations.tolist() == values


@given(st.integers(1, 10**12))
def test_clock_and_seconds_give_the_same_bits(path, microseconds):
    whole, fraction = divmod(microseconds, 10**6)
    path.write_text(f"{whole // 3600}:{whole // 60 % 60:02}:{whole % 60:02}.{fraction:06}\n" * 100)
    assert read(path).durations[0] == microseconds / 10**6


@given(
    start=st.sampled_from(STARTS),
    rest=st.binary() | st.lists(st.sampled_from(PIECES)).map(lambda p: "".join(p).encode()),
    column=st.sampled_from([None, 2, "time"]),
)
def test_only_our_error_escapes(path, start, rest, column):
    path.write_bytes(start + rest)
    with pytest.raises(CorrqError):  # There are too few values, at best.
        read(path, column, drop_invalid=True)
