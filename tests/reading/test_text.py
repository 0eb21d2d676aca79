import pytest

from corrq._support.errors import CorrqError
from corrq._support.text import read_text


@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "cp1252"]
    + [f"utf-{bits}{order}" for bits in (16, 32) for order in ("", "-le", "-be")],
)
def test_encodings_and_line_ends(save, encoding):
    assert read_text(save("durée: 1 €\r\nb\rc\n".encode(encoding))) == "durée: 1 €\nb\nc\n"


def test_code_page_that_shows_only_late(save):
    text = "a\n" * 50_000 + "é"
    assert read_text(save(text.encode("cp1252"))) == text


def test_named_encoding_yields_to_a_byte_order_mark(save):
    assert read_text(save("время".encode("cp1251")), "cp1251") == "время"
    assert read_text(save("время".encode("utf-16")), "cp1251") == "время"


@pytest.mark.parametrize(
    ("content", "encoding", "message"),
    [
        (bytes(range(256)), None, "binary data"),
        (bytes(64), None, "binary data"),
        (b"caf\xe9 au lait", "utf-8", "not valid utf-8"),
        ("abc".encode("utf-16")[:-1], None, "not valid utf-16"),
        (b"a", "klingon", "'klingon' is unknown"),
        (b"a", "hex", "'hex' is unknown"),
    ],
)
def test_undecodable(save, content, encoding, message):
    with pytest.raises(CorrqError, match=message):
        read_text(save(content), encoding)


def test_missing_file_and_folder(tmp_path):
    with pytest.raises(CorrqError, match="does not exist"):
        read_text(tmp_path / "absent")
    with pytest.raises(CorrqError, match="is a folder"):
        read_text(tmp_path)
