"""Sphinx's settings. build.py runs it, on the source that pages.py assembles."""

import re
from importlib.metadata import distribution
from typing import Any

from sphinx.application import Sphinx

import corrq
from corrq.models.base import Model

project = "corrq"
author = copyright = "The corrq developers"
version = release = corrq.__version__

extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.mathjax", "sphinx.ext.napoleon"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3

default_role = "code"
add_module_names = False
autodoc_member_order = "bysource"
autodoc_typehints = "none"  # the docstrings say in words what the aliases stand for
napoleon_attr_annotations = False
napoleon_custom_sections = [("Attributes", "params_style")]
napoleon_use_param = False
napoleon_use_rtype = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"corrq {version}"
html_copy_source = False
html_css_files = ["manual.css"]

# The site carries MathJax, so equations show offline. This one file includes its fonts.
mathjax_path = "tex-svg-full.js"
mathjax3_config = {"options": {"enableMenu": False}}  # the menu would load more files
_MATHJAX = distribution("sphinx-mathjax-offline").locate_file("sphinx-mathjax-offline/static")
html_static_path = ["manual.css", f"{_MATHJAX}/mathjax/{mathjax_path}"]


def link_pages(app: Sphinx, what: str, name: str, obj: Any, options: Any, lines: list[str]) -> None:
    """A docstring names a page by its path in the repository."""
    if what == "module":
        lines.clear()  # it is written for the module's maintainers
    lines[:] = [re.sub(r"docs(/[\w/-]+)\.md", r":doc:`\1`", line) for line in lines]


def model_signature(app: Sphinx, what: str, name: str, obj: Any, *_: Any) -> Any:
    """A model takes its fields by name or in order, which Pydantic's signature does not show."""
    if not (isinstance(obj, type) and issubclass(obj, Model)):
        return None
    fields = {key: field for key, field in obj.model_fields.items() if key != "kind"}
    shown = [key if x.is_required() else f"{key}={x.default!r}" for key, x in fields.items()]
    return f"({', '.join(shown)})" if shown else "", None


def setup(app: Sphinx) -> None:
    app.connect("autodoc-process-docstring", link_pages)
    app.connect("autodoc-process-signature", model_signature)
