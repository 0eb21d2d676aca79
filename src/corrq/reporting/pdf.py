"""Typeset with Typst, which needs no installation of TeX and no network."""

import base64
import json
import re
from html.parser import HTMLParser
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Literal

_FIGURE = "#set document(date: none)\n#set page(width: auto, height: auto, margin: 0pt)\n"
_FIGURE += "#image(bytes(sys.inputs.svg))"
_SVG_ADDRESS = "data:image/svg+xml;base64,"
_EMPTY_TAGS = ("br", "img", "link", "meta")
#: From here on, scripts need the system's fonts.
_FIRST_IDEOGRAPH = "\u2e80"


def from_svg(svg: bytes, ending: Literal["pdf", "png"]) -> bytes:
    """Several times as fast as drawing a figure again."""
    return _compile(_FIGURE, ending, {"svg": svg.decode()}, ppi=150, ignore_system_fonts=True)


def report_pdf(page: str, template: Path) -> bytes:
    """The HTML report, less what it marks as `extra`. Its text reaches Typst only as data."""
    tree = _Tree()
    tree.feed(re.sub(r"<svg .*?</svg>", _as_image, page))
    matplotlib = find_spec("matplotlib")
    assert matplotlib
    assert matplotlib.origin
    return _compile(
        template.read_text(encoding="utf-8"),
        "pdf",
        {"page": json.dumps(tree.root)},
        font_paths=[Path(matplotlib.origin).parent / "mpl-data/fonts/ttf"],
        ignore_system_fonts=max(page) < _FIRST_IDEOGRAPH,
    )


def _compile(source: str, ending: Any, inputs: dict[str, str], **options: Any) -> bytes:
    import typst

    with TemporaryDirectory() as empty:  # as the root, so that no file can be read
        options |= {"root": empty}
        made = typst.compile(source.encode(), format=ending, sys_inputs=inputs, **options)
    assert isinstance(made, bytes)
    return made


def _as_image(match: re.Match[str]) -> str:
    """An equation, with its width in ems."""
    svg = match[0].replace("<svg ", '<svg xmlns="http://www.w3.org/2000/svg" ', 1)
    (width,) = re.findall(r'style="width:([\d.]+)em"', svg)
    svg = svg.replace(f'style="width:{width}em"', "")
    return f'<img width="{width}" src="{_SVG_ADDRESS}{base64.b64encode(svg.encode()).decode()}">'


class _Tree(HTMLParser):
    """The elements of a page as plain data, for report/report.typ."""

    def __init__(self) -> None:
        super().__init__()
        self.root: dict[str, Any] = {"tag": "", "class": [], "children": []}
        self._open = [self.root]

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        node: dict[str, Any] = dict(attrs) | {"tag": tag, "children": []}
        node["class"] = node.get("class", "").split()
        if tag == "img":
            node["src"] = base64.b64decode(node["src"].removeprefix(_SVG_ADDRESS)).decode()
        if "extra" not in node["class"] and tag not in ("head", "nav"):
            self._open[-1]["children"].append(node)
        if tag not in _EMPTY_TAGS:
            self._open.append(node)

    def handle_endtag(self, tag: str) -> None:
        closed = self._open.pop()
        assert closed["tag"] == tag, f"</{tag}> closes <{closed['tag']}>"

    def handle_data(self, data: str) -> None:
        self._open[-1]["children"].append(re.sub(r"[ \n]+", " ", data))
