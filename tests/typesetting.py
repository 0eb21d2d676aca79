"""Typeset LaTeX tables, and read a PDF."""

import io
import re
import shutil
import subprocess

import pypdf
import pytest


def overruns(texts, folder, size=10, preamble=""):
    """What TeX itself finds too wide or too high."""
    if not shutil.which("pdflatex"):
        pytest.skip("pdflatex is not installed, so the tables were not typeset")
    body = "\\clearpage\n".join(texts)
    start = f"\\documentclass[{size}pt]{{article}}{preamble}"
    document = f"{start}\\begin{{document}}\n{body}\\end{{document}}\n"
    (folder / "all.tex").write_text(document, encoding="utf-8")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "all.tex"]
    done = subprocess.run(command, cwd=folder, capture_output=True, errors="replace")
    assert done.returncode == 0, done.stdout[-2000:]
    return re.findall(r"Overfull \\hbox.*|Float too large.*", done.stdout)


def text_of(pdf):
    pages = pypdf.PdfReader(io.BytesIO(pdf)).pages
    return [" ".join(page.extract_text().split()) for page in pages]
