"""Open a page in Chromium, and ask it what a reader would see."""

import html
import json
import os
import re
import shutil
import subprocess

import pytest

WIDTHS = (375, 1200)  # a phone and a desktop
_FRAME = """<iframe style="height:800px;border:0" srcdoc="%s"
onload="document.body.textContent = JSON.stringify(%s.map(width => {
  this.style.width = width + 'px';
  return look(this.contentDocument);
}))"></iframe>"""
_LOOK = """<script>function look(page) {
  const all = selector => [...page.querySelectorAll(selector)];
  all("details").forEach(e => e.open = true);
  const width = page.documentElement.clientWidth;
  return {
    width: page.defaultView.innerWidth,
    overflowing: all("body *")
      .filter(e => !e.parentElement.closest(".scroll"))
      .filter(e => e.getBoundingClientRect().right > width + 1)
      .map(e => e.outerHTML.slice(0, 80)),
    scrolls: page.documentElement.scrollWidth > width,
    scrolling_tables: all(".scroll").filter(e => e.scrollWidth > e.clientWidth + 1).length,
    images: all("img").map(e => e.complete && e.naturalWidth > 0),
    links: all("a").map(e => page.getElementById(e.getAttribute("href").slice(1)) !== null),
    equations: all(".equation path").map(e => ({
      tex: e.parentElement.getAttribute("aria-label"),
      width: e.getBBox().width / 100, height: e.getBBox().height / 100,
      shown: e.getBoundingClientRect().width > 20})),
    text: page.body.innerText,
  };
}</script>"""


def look_at(page, folder):
    """At each width, in a frame, because a headless window cannot be as narrow as a phone."""
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        pytest.skip("Chromium is not installed, so the pages were not opened in a browser")
    frame = folder / "frame.html"
    content = _FRAME % (html.escape(page.read_text("utf-8")), list(WIDTHS))
    frame.write_text(f'<!DOCTYPE html><meta charset="utf-8">{_LOOK}{content}', "utf-8")
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking"
    flags += " disable-component-update disable-sync dump-dom" + " no-sandbox" * (os.geteuid() == 0)
    command = [chromium, *(f"--{flag}" for flag in flags.split())]
    command += [f"--user-data-dir={folder / 'profile'}", frame.as_uri()]
    shown = subprocess.run(command, capture_output=True, text=True, check=True, timeout=300).stdout
    return json.loads(html.unescape(re.search(r"<body>(.*)</body>", shown, re.DOTALL)[1]))


def assert_reads_well(page, folder, equations=1):
    for width, seen in zip(WIDTHS, look_at(page, folder), strict=True):
        _assert_fits(seen, width)
        assert len(seen["equations"]) >= equations


def _assert_fits(seen, width):
    assert seen["width"] == width
    assert (seen["overflowing"], seen["scrolls"]) == ([], False)
    assert width < 1000 or seen["scrolling_tables"] == 0
    assert set(seen["images"]) == set(seen["links"]) == {True}
    assert not re.search(r"\\[a-z]{3,}|\b(nan|None)\b", seen["text"])
    for equation in seen["equations"]:  # sizes are in em, of which a letter of source takes 0.5
        assert equation["shown"], equation
        assert equation["width"] < 0.42 * len(equation["tex"]), equation
        assert equation["height"] > 1.5 or "dfrac" not in equation["tex"], equation
