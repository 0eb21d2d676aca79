"""`./run docs`: build the manual as a site, with warnings as errors."""

import argparse
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from pages import ROOT, assemble
from sphinx.cmd.build import build_main


def main() -> int:
    parser = argparse.ArgumentParser(prog="./run docs", description=__doc__)
    parser.add_argument("--out", type=Path, default=ROOT / "out" / "docs", help="the site's folder")
    site = parser.parse_args().out.absolute()
    with TemporaryDirectory() as work:
        source = Path(work, "docs")
        assemble(source)
        options = ["--fail-on-warning", "--quiet", "--conf-dir", str(Path(__file__).parent)]
        status = build_main([*options, "--doctree-dir", f"{work}/trees", str(source), str(site)])
    if not status:
        print(f"The manual is in {site / 'index.html'}")
    return status


if __name__ == "__main__":
    sys.exit(main())
