"""The kinds of plot."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import cycle
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import LogNorm, to_hex
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

from firstyear.reports.charts.canvas import COLOURS, DASHES, HATCHES, MARKERS, canvas
from firstyear.reports.charts.chart import Chart, Rows
from firstyear.reports.wording import number

_PLAIN_NUMBERS = FuncFormatter(lambda value, _: f"{value:,.10g}")


def _short(label: object, most: int = 42) -> str:
    text = " ".join(str(label).split())
    return text if len(text) <= most else text[: most - 1] + "…"


def _groups(rows: Rows, by: str | None) -> dict[Any, list[dict[str, Any]]]:
    groups: dict[Any, list[dict[str, Any]]] = {}
    for row in rows:
        groups.setdefault(row[by] if by else None, []).append(row)
    return groups


def _values(rows: Rows, column: str) -> list[float]:
    return [math.nan if row.get(column) is None else float(row[column]) for row in rows]


def _with_gaps(rows: Rows, x: str, gap: float | None) -> list[dict[str, Any]]:
    """An empty row wherever x jumps by more than `gap`, so that no line bridges missing years."""
    broken: list[dict[str, Any]] = []
    for row in sorted(rows, key=lambda row: row[x]):
        if gap and broken and row[x] - broken[-1][x] > gap:
            broken.append({})
        broken.append(row)
    return broken


def _logarithmic(axes: Axes, which: str) -> None:
    axes.set(**{f"{which}scale": "log"})
    axis = axes.xaxis if which == "x" else axes.yaxis
    low, high = axis.get_view_interval()
    axis.set_major_locator(LogLocator(subs=(1,) if high > 300 * low else (1, 2, 5) if high > 4 * low else range(1, 10)))
    axis.set_major_formatter(_PLAIN_NUMBERS)
    axis.set_minor_locator(NullLocator())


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
    subtitle: str = "",
) -> Chart:
    """A line for each value of `by`, or markers alone for those in `points`. `log` holds x, y or both.

    A row with a `width`, such as a rate pooled over years, is a level bar that wide, and no part of its line.
    """
    with canvas(rows, caption, subtitle, xlabel, ylabel) as drawing:
        axes = drawing.axes
        styles = zip(_groups(rows, by).items(), cycle(COLOURS), cycle(MARKERS), cycle(DASHES))
        for (name, every), colour, marker, dash in styles:
            members = [row for row in every if not row.get(width)]
            if wide := [row for row in every if row.get(width)]:
                starts, ends = ([row[x] + side * row[width] / 2 for row in wide] for side in (-1, 1))
                bar = axes.hlines(_values(wide, y), starts, ends, color=colour, lw=4, alpha=0.6)
                if low and high:
                    axes.vlines(_values(wide, x), _values(wide, low), _values(wide, high), color=colour, alpha=0.6)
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
            axes.xaxis.set_major_locator(MaxNLocator(integer=True, nbins=7, steps=[1, 2, 5, 10]))
        if "y" not in log and from_zero:
            axes.set_ylim(0, axes.get_ylim()[1] * 1.03)
        axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
        for which in log:
            _logarithmic(axes, which)
    return drawing.chart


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
    digits: int | None = None,
    bar: bool = False,
    strong: str = "",
    subtitle: str = "",
) -> Chart:
    """A labelled row for each value, with its interval, and with `digits` its figure.

    `mark` draws a reference line, `bar` a bar from zero, and a row that is true in `strong` stands out.
    """
    with canvas(rows, caption, subtitle, xlabel, "", height=0.1 + 0.42 * len(rows), left=0.2) as drawing:
        axes, positions, values = drawing.axes, range(len(rows)), _values(rows, x)
        colours = [COLOURS[bool(row.get(strong))] for row in rows]
        if bar:
            axes.hlines(positions, 0, values, colors=colours, lw=9, alpha=0.55)
        else:
            axes.scatter(values, positions, c=colours, zorder=3)
        axes.hlines(positions, _values(rows, low), _values(rows, high), colors="black" if bar else colours, lw=1.3)
        if mark is not None:
            axes.axvline(mark, color="#555555", lw=0.8, ls="--")
        for position, row in enumerate(rows):  # Above its row, where a long label fits on a phone too.
            text = _short(row[label], 58) + ("" if digits is None else f": {number(row[x], digits)}")
            weight = "bold" if row.get(strong) else "normal"
            axes.text(0.005, position - 0.24, text, transform=axes.get_yaxis_transform(), size=11.5, weight=weight)
        axes.set(yticks=[], ylim=(len(rows) - 0.65, -0.8))
        axes.spines["left"].set_visible(False)
        axes.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
        axes.xaxis.set_major_formatter(_PLAIN_NUMBERS)
        if bar:
            axes.set_xlim(left=0)
    return drawing.chart


def funnel(
    rows: Rows, caption: str, limits: Rows, *, centre: float, xlabel: str = "", ylabel: str = "", subtitle: str = ""
) -> Chart:
    """Rows of `place`, `births`, `rate` and `outlier`, among `limits` of `births`, `low` and `high`."""
    with canvas(rows, caption, subtitle, xlabel, ylabel, height=3.1) as drawing:
        axes, sizes = drawing.axes, _values(limits, "births")
        drawing.keys["Usual range"] = axes.fill_between(
            sizes, _values(limits, "low"), _values(limits, "high"), color="#dddddd", lw=0
        )
        drawing.keys["All together"] = axes.axhline(centre, color="black", lw=1)
        usual, unusual = ([row for row in rows if bool(row["outlier"]) == kind] for kind in (False, True))
        axes.plot(_values(usual, "births"), _values(usual, "rate"), "o", ms=3.5, color=COLOURS[0], alpha=0.6, mew=0)
        if unusual:
            (drawing.keys["Outlier"],) = axes.plot(
                _values(unusual, "births"), _values(unusual, "rate"), "D", ms=6, color=COLOURS[1]
            )
        axes.set_ylim(0, 1.12 * max(*_values(rows, "rate"), 2 * centre))
        _logarithmic(axes, "x")
        _name_points(axes, unusual)
    return drawing.chart


def _name_points(axes: Axes, rows: Rows) -> None:
    """As many as fit without touching, in the rows' order."""
    taken: list[tuple[float, float, float]] = []
    for row in rows:
        text = _short(row["place"], 24)
        x, y = axes.transAxes.inverted().transform(axes.transData.transform((row["births"], row["rate"])))
        length = 0.0155 * len(text)
        start = x + 0.015 if x + length < 1 else x - 0.015 - length
        if all(abs(y - level) > 0.06 or start > end or start + length < begin for begin, end, level in taken):
            taken.append((start, start + length, y))
            side, at = ("left", start) if start > x else ("right", start + length)
            axes.text(at, y, text, transform=axes.transAxes, size=11, ha=side, va="center")


def bars(
    rows: Rows,
    caption: str,
    x: str,
    y: str,
    *,
    by: str | None = None,
    xlabel: str = "",
    ylabel: str = "",
    subtitle: str = "",
) -> Chart:
    with canvas(rows, caption, subtitle, xlabel, ylabel) as drawing:
        slots, groups = list(_groups(rows, x)), _groups(rows, by)
        width = 0.8 / max(1, len(groups))
        for turn, ((name, group), colour, hatch) in enumerate(zip(groups.items(), cycle(COLOURS), cycle(HATCHES))):
            xs = [slots.index(row[x]) - 0.4 + width * (turn + 0.5) for row in group]
            drawing.keys[_short(name)] = drawing.axes.bar(
                xs, _values(group, y), width, color=colour, hatch=hatch, ec="white", lw=0
            )
        step = math.ceil(len(slots) * (max(map(len, map(str, slots)), default=0) + 1) / 64) or 1
        drawing.axes.set_xticks(range(0, len(slots), step), [_short(slot, 14) for slot in slots[::step]])
        drawing.axes.grid(False, axis="x")
    return drawing.chart


def histogram(rows: Rows, caption: str, x: str, *, xlabel: str = "", ylabel: str = "", subtitle: str = "") -> Chart:
    with canvas(rows, caption, subtitle, xlabel, ylabel, height=2) as drawing:
        drawing.axes.hist(
            [value for value in _values(rows, x) if not math.isnan(value)], bins=30, color=COLOURS[0], ec="white"
        )
        drawing.axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    return drawing.chart


def lexis(rows: Rows, caption: str, months: Sequence[str], *, subtitle: str = "") -> Chart:
    """Rows of `died` (0 for the first month drawn), `lag` (months since the birth month) and `deaths`."""
    with canvas(rows, caption, subtitle, "Month of death", "Age in months", height=3, left=0.4, right=1.2) as drawing:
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
            shapes, cax=axes.inset_axes((1.03, 0, 0.03, 1)), label="Deaths", format=_PLAIN_NUMBERS
        )
        scale.minorticks_off()
        if scale.solids:
            scale.solids.set_rasterized(False)
    return drawing.chart


def shade(value: float, low: float, high: float) -> str:
    """The style of a heat map's cell."""
    share = (value - low) / (high - low) if high > low else 0.5
    return f"background:{to_hex(mpl.colormaps['Blues'](0.03 + 0.6 * share))};color:#000"
