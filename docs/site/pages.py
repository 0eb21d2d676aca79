"""Turn the manual's Markdown, which is written to be read in the repository, into Sphinx's source.

The site has no repository to link to. So each other file that a page links to, such as an
example or a module, gets a page too. The sidebar is made from the lists in docs/README.md.
"""

import json
import os
import re
import shutil
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
DOCS = ROOT / "docs"
CONTENTS = DOCS / "README.md"

_LINK = re.compile(r"(?<=\]\()(?!\w+:)[^)#\s]+")  # the path in [text](path#section)
_LANGUAGES = {".py": "python", ".smk": "python", ".yaml": "yaml", ".toml": "toml", ".cff": "yaml"}
_IMAGES = (".png", ".svg")
_MOST_LINES = 1000  # of a file that is shown; a longer one is data, and only its start is shown


def assemble(source: Path) -> None:
    """Write the manual's pages into this folder, and then whatever they link to."""
    waiting, done = sorted(DOCS.rglob("*.md")), set()
    while waiting:
        file = waiting.pop()
        if file in done:
            continue
        done.add(file)
        page = source / place_of(file)
        page.parent.mkdir(parents=True, exist_ok=True)
        if file.suffix in _IMAGES:
            shutil.copy(file, page)
            continue
        text, linked = relinked(markdown_of(file), file)
        if file == CONTENTS:
            text += sidebar(text)
        elif file.suffix != ".md":
            text = f"---\norphan: true\nnosearch: true\n---\n{text}"
        elif not file.is_relative_to(DOCS):
            text = f"---\norphan: true\n---\n{text}"
        page.write_text(text, "utf-8")
        waiting += linked


def place_of(file: Path) -> Path:
    """Where a file or a folder of the repository goes in Sphinx's source."""
    if file == CONTENTS:
        return Path("index.md")
    if file.is_relative_to(DOCS) and file.suffix in (".md", *_IMAGES):
        return file.relative_to(DOCS)
    place = Path("repository", file.relative_to(ROOT))
    return place if file.suffix in (".md", *_IMAGES) else place.with_name(f"{place.name}.md")


def relinked(text: str, file: Path) -> tuple[str, list[Path]]:
    """The text with its links moved to the site, and the files that they lead to."""
    linked = []

    def move(link: re.Match[str]) -> str:
        target = (file.parent / link[0]).resolve()
        if not target.exists():
            return link[0]  # Sphinx reports it, with its line
        linked.append(target)
        return os.path.relpath(place_of(target), place_of(file).parent)

    return _LINK.sub(move, text), linked


def markdown_of(file: Path) -> str:
    if file.suffix == ".md":
        return file.read_text("utf-8")
    title = f"# `{file.relative_to(ROOT)}`\n\n"
    if file.is_dir():
        return title + listing(file)
    # To Sphinx, a path with one leading slash starts at its source, and one with two is absolute.
    download = f"{{download}}`Download this file </{file}>`\n\n"
    if file.suffix == ".ipynb":
        return notebook(file) + "\n\n" + download
    language = _LANGUAGES.get(file.suffix, "text")
    shown = f"```{{literalinclude}} /{file}\n:language: {language}\n"
    if len(file.read_bytes().splitlines()) > _MOST_LINES:
        return f"{title}{download}It begins:\n\n{shown}:lines: 1-20\n```\n"
    return f"{title}{download}{shown}```\n"


def listing(folder: Path) -> str:
    """A folder's entries, with a link to each one that is source code."""
    lines = [
        f"- [`{entry.name}`]({folder.name}/{entry.name})"
        if entry.suffix in _LANGUAGES
        else f"- `{entry.name}`"
        for entry in sorted(folder.iterdir())
        if not entry.name.startswith((".", "__"))
    ]
    return "\n".join(lines) + "\n"


def notebook(file: Path) -> str:
    """A notebook's text and code, without its output."""
    cells = json.loads(file.read_text("utf-8"))["cells"]
    forms = {"markdown": "{}", "code": "```python\n{}\n```"}
    return "\n\n".join(forms[cell["cell_type"]].format("".join(cell["source"])) for cell in cells)


def sidebar(contents: str) -> str:
    """A hidden table of contents for each section, of the pages that begin its list items."""
    trees = []
    for section in contents.split("\n## ")[1:]:
        caption = section.splitlines()[0]
        pages = re.findall(r"^- \[[^]]+\]\(([^)#]+)\)", section, re.MULTILINE)
        entries = "".join(f"{page}\n" for page in pages)
        trees.append(f"\n```{{toctree}}\n:caption: {caption}\n:hidden:\n\n{entries}```\n")
    return "".join(trees)
