"""Typeset with Typst, which needs no installation of TeX and no network."""

import base64
import json
import re
from functools import cache
from html.parser import HTMLParser
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Literal

import matplotlib
from matplotlib.ft2font import FT2Font

_FIGURE = "#set document(date: none)\n#set page(width: auto, height: auto, margin: 0pt)\n"
_FIGURE += "#image(bytes(sys.inputs.svg))"
_SVG_ADDRESS = "data:image/svg+xml;base64,"
_EMPTY_TAGS = ("br", "img", "link", "meta")
_OWN_FONTS = Path(matplotlib.get_data_path()) / "fonts" / "ttf"


def needs_system_fonts(text: str) -> bool:
    """Other text does without them, so that it looks the same on every machine."""
    return not set(text) <= _own_characters()


@cache
def _own_characters() -> set[str]:
    return {*map(chr, FT2Font(str(_OWN_FONTS / "DejaVuSans.ttf")).get_charmap()), *"\t\r\n"}


def in_each_format(stem: str, svg: bytes) -> dict[str, bytes]:
    """A figure, by its paths in the results. Unlike drawing, this can be done in another thread."""
    files = {"svg": svg, "pdf": from_svg(svg, "pdf"), "png": from_svg(svg, "png")}
    return {f"figures/{stem}.{ending}": content for ending, content in files.items()}


def from_svg(svg: bytes, ending: Literal["pdf", "png"]) -> bytes:
    """Several times as fast as drawing a figure again."""
    text = svg.decode()
    fonts = [_OWN_FONTS] if needs_system_fonts(text) else []  # or else its letters are outlines
    options = {"ppi": 150, "font_paths": fonts, "ignore_system_fonts": not fonts}
    return _compile(_FIGURE, ending, {"svg": text}, **options)


def report_pdf(page: str, template: Path) -> bytes:
    """The HTML report, less what it marks as `extra`. Its text reaches Typst only as data."""
    tree = _Tree()
    tree.feed(re.sub(r"<svg .*?</svg>", _as_image, page))
    elements = json.dumps(tree.root, ensure_ascii=False)
    return _compile(
        template.read_text(encoding="utf-8"),
        "pdf",
        {"page": elements},
        font_paths=[_OWN_FONTS],
        ignore_system_fonts=not needs_system_fonts(elements),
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
