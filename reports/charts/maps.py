"""Maps. The paths are written out here, in whole units and each with its place's name, so that a map stays small."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np
from markupsafe import escape

from firstyear.reports.charts.chart import Chart, Rows, plain
from firstyear.reports.wording import number

Outline = Sequence[np.ndarray]  # Rings of projected points, with north up.

# ColorBrewer's YlGnBu, by Cynthia Brewer. It darkens evenly, so it suits colour-blind readers and prints in grey.
SHADES = ("#ffffcc", "#a1dab4", "#41b6c4", "#2c7fb8", "#253494")
NO_FIGURE = "#e3e3e3"
WIDTH, MOST_HEIGHT, KEY_HEIGHT = 460, 400, 46
_UNITS = 3  # To a point.


def shaded(
    rows: Rows,
    caption: str,
    outlines: Mapping[str, Outline],
    around: Sequence[Outline] = (),
    *,
    value: str = "rate",
    subtitle: str = "",
) -> Chart:
    """Each row's `place` shaded by its value. The shapes `around` them are grey."""
    drawn = [row for row in rows if row["place"] in outlines and row[value] is not None]
    mainlands = np.vstack([ring for row in drawn for ring in _large_rings(outlines[row["place"]])])
    least, size = mainlands.min(axis=0), np.maximum(np.ptp(mainlands, axis=0), 1e-9)
    scale = min((WIDTH - 12) / size[0], (MOST_HEIGHT - 12) / size[1])
    height = round(size[1] * scale + 12)
    centre, frame = least + size / 2, np.array([WIDTH, height]) * _UNITS

    def path(outline: Outline) -> str:
        rings = (np.rint((ring - centre) * (1, -1) * scale * _UNITS + frame / 2).astype(int) for ring in outline)
        return "".join(
            _steps(ring) for ring in rings if (ring.max(axis=0) > 0).all() and (ring.min(axis=0) < frame).all()
        )

    breaks, digits = _breaks([row[value] for row in drawn])
    shades = [SHADES[round(turn)] for turn in np.linspace(0, 4, len(breaks) - 1)] if len(breaks) > 2 else [SHADES[2]]
    grey = "".join(map(path, around))
    shapes = [f'<path fill="{NO_FIGURE}" stroke="#fff" d="{grey}"/>'] if grey else []
    for row in drawn:
        fill = shades[bisect_right(breaks[1:-1], round(row[value], digits))]
        name = escape(f"{row['place']}: {number(row[value], digits)}")
        shapes.append(f'<path fill="{fill}" d="{path(outlines[row["place"]])}"><title>{name}</title></path>')
    style = f'fill-rule="evenodd" stroke="#666" stroke-width="{0.3 if len(drawn) > 1000 else 0.9}"'
    window = f'y="{KEY_HEIGHT}" width="{WIDTH}" height="{height}" viewBox="0 0 {frame[0]} {frame[1]}"'
    land = f'<svg {window} {style} stroke-linejoin="round">{"".join(shapes)}</svg>'
    key = _key(shades, breaks, digits, has_grey=bool(grey))
    return Chart(plain(caption), plain(subtitle), rows, WIDTH, height + KEY_HEIGHT, key + land, is_map=True)


def _large_rings(outline: Outline) -> list[np.ndarray]:
    """Those that frame the map. Far islands would shrink the rest."""
    spans = [float(np.prod(np.ptp(ring, axis=0))) for ring in outline]
    return [ring for ring, span in zip(outline, spans, strict=True) if span >= max(spans) / 4]


def _steps(ring: np.ndarray) -> str:
    steps = np.diff(ring, axis=0)
    steps = steps[steps.any(axis=1)]
    return (
        f"M{ring[0][0]} {ring[0][1]}l{' '.join(map(str, steps.ravel().tolist()))}z".replace(" -", "-")
        if len(steps) > 1
        else ""
    )


def _breaks(values: Sequence[float]) -> tuple[list[float], int]:
    """The least, the cuts and the greatest, as they will be printed, and their decimals.

    The cuts are in equal steps, or equal ratios over a wide range. Fifths of the places would colour tiny gaps boldly.
    """
    digits = 0 if min(values) >= 20 and max(values) - min(values) >= 20 else 1
    low, high = np.quantile(values, [0.02, 0.98])
    cuts = (np.geomspace if high > 5 * low > 0 else np.linspace)(low, high, 6)[1:-1]
    breaks = sorted({round(float(cut), digits) for cut in (min(values), *cuts, max(values))})
    return breaks * 2 if len(breaks) == 1 else breaks, digits


def _key(shades: Sequence[str], breaks: Sequence[float], digits: int, *, has_grey: bool) -> str:
    def label(x: int, text: str) -> str:
        return f'<text x="{x}" y="32" font-size="12" text-anchor="middle">{text}</text>'

    def swatch(x: int, shade: str) -> str:
        return f'<rect x="{x}" y="4" width="60" height="13" fill="{shade}" stroke="#666" stroke-width=".4"/>'

    edges = range(22, 22 + 60 * len(breaks), 60)
    parts = [swatch(x, shade) for (x, _), shade in zip(pairwise(edges), shades, strict=True)]
    parts += [label(x, number(cut, digits)) for x, cut in zip(edges, breaks, strict=True)]
    return "".join(parts) + (swatch(380, NO_FIGURE) + label(410, "no figure") if has_grey else "")
