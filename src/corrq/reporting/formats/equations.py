"""Typeset equations as outlines, which look the same in any browser, offline and in print."""

import matplotlib.style
from markupsafe import Markup
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.textpath import TextPath

_EM = 100
_COMMANDS = {Path.MOVETO: "M", Path.LINETO: "L", Path.CURVE3: "Q", Path.CURVE4: "C"}


def typeset(tex: str) -> Markup:
    """Inline SVG for a formula in Matplotlib's subset of TeX."""
    with matplotlib.style.context("default"):  # a user's own settings may turn formulas off
        font = FontProperties(size=_EM, math_fontfamily="stix")
        outline = TextPath((0, 0), f"${tex}$", prop=font)
    steps, xs, ys = [], [], []
    for points, code in outline.iter_segments(simplify=False):
        if code == Path.CLOSEPOLY:
            steps.append("Z")
            continue
        xs += points[::2].tolist()
        ys += (-points[1::2]).tolist()
        pairs = (f"{x:.1f} {-y:.1f}" for x, y in points.reshape(-1, 2))
        steps.append(_COMMANDS[code] + " ".join(pairs))
    left, top = min(xs) - 5, min(ys) - 5
    width, height = max(xs) + 5 - left, max(ys) + 5 - top
    return Markup(
        '<svg role="img" aria-label="{}" viewBox="{:.0f} {:.0f} {:.0f} {:.0f}" '
        'style="width:{:.2f}em"><path fill="currentColor" d="{}"/></svg>'
    ).format(tex, left, top, width, height, 1.12 * width / _EM, "".join(steps))
