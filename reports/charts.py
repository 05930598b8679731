"""Charts as inline SVG, from rows. Series differ in marker and dash as well as colour, so they print in grey."""

from __future__ import annotations

import hashlib
import io
import math
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import cycle
from typing import Any

import matplotlib as mpl
from markupsafe import Markup
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import LogNorm, to_hex
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

Rows = Sequence[Mapping[str, Any]]

# Okabe and Ito's palette for colour-blind readers.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#777777")
MARKERS, DASHES, HATCHES = "os^Dv<>P", ("-", "--", "-.", ":"), ("", "///", "...", "xx")
STYLE: dict[Any, Any] = {
    "svg.fonttype": "none",
    "text.parse_math": False,  # A place may be called $x^$.
    "font.size": 11,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "#e6e6e6",
    "legend.frameon": False,
    "legend.fontsize": 10,
}


def _short(label: object, most: int = 42) -> str:
    text = " ".join(str(label).split())
    return text if len(text) <= most else text[: most - 1] + "…"


def _groups(rows: Rows, by: str | None) -> dict[Any, list[Mapping[str, Any]]]:
    groups: dict[Any, list[Mapping[str, Any]]] = {}
    for row in rows:
        groups.setdefault(row[by] if by else None, []).append(row)
    return groups


def _values(rows: Rows, column: str) -> list[float]:
    return [math.nan if row.get(column) is None else float(row[column]) for row in rows]


def _with_gaps(rows: Rows, x: str, gap: float | None) -> list[Mapping[str, Any]]:
    """An empty row wherever x jumps by more than `gap`, so that no line bridges missing years."""
    broken: list[Mapping[str, Any]] = []
    for row in sorted(rows, key=lambda row: row[x]):
        if gap and broken and row[x] - broken[-1][x] > gap:
            broken.append({})
        broken.append(row)
    return broken


class Drawing:
    def __init__(self, axes: Axes) -> None:
        self.axes = axes
        self.keys: dict[str, Any] = {}
        self.html = Markup()


@contextmanager
def _drawing(caption: str, xlabel: str, ylabel: str, height: float = 3.5) -> Iterator[Drawing]:
    salt = hashlib.sha256(caption.encode()).hexdigest()
    with mpl.rc_context(STYLE | {"svg.hashsalt": salt}), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # The browser draws the text, so a glyph that matplotlib lacks is no matter.
        figure = Figure(figsize=(6.6, height), layout="constrained")
        drawing = Drawing(figure.subplots())
        drawing.axes.set(xlabel=xlabel, ylabel=ylabel)
        yield drawing
        if len(drawing.keys) > 1:
            columns = max(1, min(4, 66 // (max(map(len, drawing.keys)) + 6)))
            figure.set_figheight(height + 0.25 * math.ceil(len(drawing.keys) / columns))
            figure.legend(drawing.keys.values(), drawing.keys, loc="outside upper left", ncols=columns)
        text = io.StringIO()
        figure.savefig(text, format="svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type")))
    svg = text.getvalue()
    drawing.html = Markup(
        '<figure><figcaption>{0}</figcaption><div role="img" aria-label="{0}">{1}</div></figure>'
    ).format(caption, Markup(svg[svg.index("<svg") :]))


def _logarithmic(axes: Axes, which: str) -> None:
    axes.set(**{f"{which}scale": "log"})
    axis = axes.xaxis if which == "x" else axes.yaxis
    low, high = axis.get_view_interval()
    axis.set_major_locator(LogLocator(subs=(1,) if high > 300 * low else (1, 2, 5) if high > 4 * low else range(1, 10)))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
    axis.set_minor_formatter(NullFormatter())


def lines(
    rows: Rows,
    caption: str,
    x: str,
    y: str,
    *,
    by: str | None = None,
    low: str | None = None,
    high: str | None = None,
    xlabel: str = "",
    ylabel: str = "",
    log: str = "",
    points: Sequence[str] = (),
    gap: float | None = None,
    ticks: Sequence[str] = (),
    from_zero: bool = True,
    width: str = "",
) -> Markup:
    """A line for each value of `by`, or markers alone for those in `points`. `log` holds x, y or both.

    A row with a `width`, such as a rate pooled over years, is a level bar that wide, and no part of its line.
    """
    with _drawing(caption, xlabel, ylabel) as drawing:
        axes = drawing.axes
        styles = zip(_groups(rows, by).items(), cycle(COLOURS), cycle(MARKERS), cycle(DASHES))
        for (name, every), colour, marker, dash in styles:
            members = [row for row in every if not row.get(width)]
            if wide := [row for row in every if row.get(width)]:
                starts, ends = ([row[x] + side * row[width] / 2 for row in wide] for side in (-1, 1))
                bar = axes.hlines(_values(wide, y), starts, ends, color=colour, lw=4, alpha=0.5)
                drawing.keys[f"{_short(name, 28)}, over years" if members else _short(name)] = bar
            if not members:
                continue
            group = _with_gaps(members, x, gap)
            xs, ys = _values(group, x), _values(group, y)
            alone = name in points or len(group) == 1
            size = 6 if alone else 4 if len(group) <= 30 else 2 if len(group) > len(members) else 0
            fill = "none" if alone and len(group) > 30 else colour
            (drawing.keys[_short(name)],) = axes.plot(
                xs, ys, color=colour, marker=marker, ms=size, mfc=fill, ls="" if alone else dash
            )
            if low and high and alone:
                axes.vlines(xs, _values(group, low), _values(group, high), color=colour)
            elif low and high:
                axes.fill_between(xs, _values(group, low), _values(group, high), color=colour, alpha=0.15, lw=0)
        if ticks:
            axes.set_xticks(range(1, len(ticks) + 1), ticks)
        elif "x" not in log:
            axes.xaxis.set_major_locator(MaxNLocator(integer=True, nbins=8, steps=[1, 2, 5, 10]))
        if "y" not in log and from_zero:
            axes.set_ylim(0, axes.get_ylim()[1] * 1.03)
        for which in log:
            _logarithmic(axes, which)
    return drawing.html


def dots(
    rows: Rows,
    caption: str,
    label: str,
    x: str,
    *,
    low: str = "",
    high: str = "",
    xlabel: str = "",
    mark: float | None = None,
) -> Markup:
    """A labelled row for each value, with its interval. `mark` draws a reference line."""
    with _drawing(caption, xlabel, "", height=0.9 + 0.28 * len(rows)) as drawing:
        axes, positions = drawing.axes, range(len(rows))
        axes.hlines(positions, _values(rows, low), _values(rows, high), color=COLOURS[0])
        axes.plot(_values(rows, x), positions, "o", color=COLOURS[0])
        if mark is not None:
            axes.axvline(mark, color="black", lw=0.8)
        axes.set_yticks(positions, [_short(row[label], 36) for row in rows])
        axes.set_ylim(len(rows) - 0.4, -0.6)
    return drawing.html


def bars(
    rows: Rows, caption: str, x: str, y: str, *, by: str | None = None, xlabel: str = "", ylabel: str = ""
) -> Markup:
    with _drawing(caption, xlabel, ylabel) as drawing:
        slots, groups = list(_groups(rows, x)), _groups(rows, by)
        width = 0.8 / max(1, len(groups))
        for turn, ((name, group), colour, hatch) in enumerate(zip(groups.items(), cycle(COLOURS), cycle(HATCHES))):
            xs = [slots.index(row[x]) - 0.4 + width * (turn + 0.5) for row in group]
            drawing.keys[_short(name)] = drawing.axes.bar(
                xs, _values(group, y), width, color=colour, hatch=hatch, ec="white", lw=0
            )
        step = math.ceil(len(slots) / 16) or 1
        drawing.axes.set_xticks(range(0, len(slots), step), [_short(slot, 14) for slot in slots[::step]])
        drawing.axes.grid(False, axis="x")
    return drawing.html


def histogram(rows: Rows, caption: str, x: str, *, xlabel: str = "", ylabel: str = "") -> Markup:
    with _drawing(caption, xlabel, ylabel, height=2.8) as drawing:
        drawing.axes.hist(
            [value for value in _values(rows, x) if not math.isnan(value)], bins=30, color=COLOURS[0], ec="white"
        )
        drawing.axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    return drawing.html


def lexis(rows: Rows, caption: str, months: Sequence[str]) -> Markup:
    """Rows of `died` (0 for the first month drawn), `lag` (months since the birth month) and `deaths`."""
    with _drawing(caption, "Month of death", "Age in months", height=4) as drawing:
        axes, cells = drawing.axes, [row for row in rows if row["deaths"] > 0]
        corners = [[(r["died"] + dx, r["lag"] + dy) for dx, dy in ((0, -1), (1, 0), (1, 1), (0, 0))] for r in cells]
        # The youngest and oldest cells are triangles: the axes' limits cut them.
        deaths = _values(cells, "deaths")
        norm = LogNorm(max(min(deaths), max(deaths) / 1000), max(deaths) * 1.001, clip=True)
        shapes = PolyCollection(corners, array=deaths, cmap="Blues", norm=norm, ec="white", lw=0.4)
        axes.add_collection(shapes)
        (drawing.keys["One month's births"],) = axes.fill(
            [0, 1, 13, 12], [0, 0, 12, 12], fill=False, ec=COLOURS[1], lw=2
        )
        (drawing.keys["One month's deaths"],) = axes.fill(
            [12, 13, 13, 12], [0, 0, 12, 12], fill=False, ec="black", lw=2, ls="--"
        )
        axes.set(xlim=(0, len(months)), ylim=(0, 12))
        axes.set_xticks([position + 0.5 for position in range(0, len(months), 3)], months[::3])
        axes.grid(False)
        scale = axes.figure.colorbar(
            shapes, ax=axes, label="Deaths", format=FuncFormatter(lambda value, _: f"{value:,.10g}")
        )
        scale.minorticks_off()
        if scale.solids:
            scale.solids.set_rasterized(False)
    return drawing.html


def shade(value: float, low: float, high: float) -> str:
    """The style of a heat map's cell."""
    share = (value - low) / (high - low) if high > low else 0.5
    return (
        f"background:{to_hex(mpl.colormaps['Blues'](0.03 + 0.85 * share))};color:{'#fff' if share > 0.68 else '#000'}"
    )
