"""The matplotlib figure that a plot is drawn on, and its way to a small SVG.

Margins are fixed, since measuring text takes half of a chart's time, and the browser draws it in another font anyway.
"""

from __future__ import annotations

import hashlib
import io
import math
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure

from firstyear.reports.charts.chart import Chart, Rows, plain

# Okabe and Ito's palette for colour-blind readers.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#777777")
MARKERS, DASHES, HATCHES = "os^Dv<>P", ("-", "--", "-.", ":"), ("", "///", "...", "xx")
STYLE: dict[Any, Any] = {
    "svg.fonttype": "none",
    "text.parse_math": False,  # A place may be called $x^$.
    "font.size": 12,
    "axes.titley": 1,
    "axes.edgecolor": "#777777",
    "xtick.major.size": 0,
    "ytick.major.size": 0,
    "xtick.major.pad": 5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "#e6e6e6",
    "legend.frameon": False,
    "legend.fontsize": 11,
    "legend.borderaxespad": 0,
}
WIDTH, LINE = 6.4, 0.25  # In inches.


class Canvas:
    def __init__(self, height: float, left: float, right: float) -> None:
        self.figure = Figure(figsize=(WIDTH, height))
        self.axes = self.figure.add_axes((0, 0, 1, 1))
        self.height, self.left, self.right = height, left, right
        self.keys: dict[str, Any] = {}
        self.chart: Chart

    def finish(self, xlabel: str, ylabel: str) -> tuple[float, str]:
        """Set the labels and the key around the axes. Returns the height in points, and the shapes."""
        columns = max(1, min(4, 64 // (max(map(len, self.keys), default=0) + 6)))
        key_lines = math.ceil(len(self.keys) / columns) if len(self.keys) > 1 else 0
        top, bottom = 0.12 + LINE * (key_lines + bool(ylabel)), 0.32 + LINE * bool(xlabel)
        height = self.height + top + bottom
        self.figure.set_figheight(height)
        inside = (WIDTH - self.left - self.right) / WIDTH
        self.axes.set_position((self.left / WIDTH, bottom / height, inside, self.height / height))
        self.axes.xaxis.set_label_coords(0.5, -0.3 / self.height)
        self.axes.yaxis.set_label_coords(0, 0)
        self.axes.set_xlabel(xlabel)
        if ylabel:  # Level, above the axis, where it is read without turning the head.
            self.figure.text(0.005, (bottom + self.height + 0.14) / height, ylabel, color="#444444")
        if key_lines:
            self.figure.legend(self.keys.values(), self.keys, loc="upper left", ncols=columns, columnspacing=1.2)
        self.figure.savefig(
            text := io.StringIO(), format="svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type"))
        )
        return height * 72, _trimmed(text.getvalue())


def _trimmed(svg: str) -> str:
    """The inside of matplotlib's SVG, without its fonts, its idle names and its last decimals."""

    def trim(tag: re.Match[str]) -> str:
        text = re.sub(r"(\.\d\d)\d+", r"\1", " ".join(tag[0].split()))
        return re.sub(r'(?<=<g) id="[^"]*"|; font-family: [^;"]*', "", text)

    inside = svg[svg.index("</defs>") + len("</defs>") : svg.rindex("</svg>")]
    return '<g stroke-linejoin="round">' + re.sub(r"<[^>]*>", trim, inside) + "</g>"


@contextmanager
def canvas(
    rows: Rows,
    caption: str,
    subtitle: str,
    xlabel: str,
    ylabel: str,
    *,
    height: float = 2.7,
    left: float = 0.72,
    right: float = 0.28,
) -> Iterator[Canvas]:
    """On leaving, the canvas has its `chart`."""
    salt = hashlib.sha256(caption.encode()).hexdigest()
    with mpl.rc_context(STYLE | {"svg.hashsalt": salt}), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # The browser draws the text, so a glyph that matplotlib lacks is no matter.
        yield (drawn := Canvas(height, left, right))
        drawn.chart = Chart(plain(caption), plain(subtitle), rows, WIDTH * 72, *drawn.finish(xlabel, ylabel))
