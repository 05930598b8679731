"""Joinpoint regression, as the National Cancer Institute defines it, for many series at once.

The least sum of squares up to a joinpoint is a parabola in the line's height there, so each way to place the joinpoints
is built on a shorter one. Up to 35 years every way is tried. But 93 years have 25 million ways to place five: of all
that reach a year, only those are then carried on whose parabola is the lowest at one of 16 heights near its rate.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pyarrow as pa

from firstyear.warehouse.udfs.arrays import Array, flatten, to_lists
from firstyear.warehouse.udfs.distributions import stdtr
from firstyear.warehouse.udfs.place_trends import change_with_limits

MOST_JOINPOINTS = 5
GAP = 3  # Two points lie between joinpoints.
EDGE = 2  # And two at each end.
EVERY_WAY_YEARS = 35
HEIGHTS = 0.8 * np.sinh(np.linspace(-3, 3, 16))  # In standard deviations of the points about the line.
CHOSEN = 1.15  # Errors are widened so, where the data chose joinpoints, for 95% limits to hold in simulation.
SERIES_AT_ONCE = 128
FIELDS = (
    *("from_time", "to_time", "from_rate", "to_rate", "annual_change_percent", "change_low", "change_high"),
    *("p_value", "turn_p_value", "average_change_percent", "wbic"),
)
_NEVER = 1e30


class Batch(NamedTuple):
    """By series and point. A shorter series repeats its last point, with no weight."""

    time: Array
    y: Array
    weight: Array
    size: Array
    is_counted: Array


class Paths(NamedTuple):
    """By series and path: the sum of squares a h² + b h + c at the last joinpoint's height h, and the joinpoints."""

    a: Array
    b: Array
    c: Array
    knots: Array


def _moments(batch: Batch, at: int, points: slice) -> list[Array]:
    """The terms of w, w u, w u², w y, w u y and w y², where u is time from the point `at`."""
    u, y, w = batch.time[:, points] - batch.time[:, at, None], batch.y[:, points], batch.weight[:, points]
    return [w, w * u, w * u * u, w * y, w * u * y, w * y * y]


def _free_end(batch: Batch, at: int, points: slice) -> tuple[Array, Array, Array]:
    """The parabola of the best line through the height at `at`, over the points of one side."""
    w, u, uu, y, uy, yy = (terms.sum(axis=1, keepdims=True) for terms in _moments(batch, at, points))
    return w - u * u / uu, 2 * (u * uy / uu - y), yy - uy * uy / uu


def _extended(batch: Batch, paths: Paths, at: int) -> tuple[Array, Array, Array]:
    """The paths' parabolas with one more segment, which ends at `at`."""
    start = paths.knots[0, :, -1]
    sums = (terms[:, ::-1].cumsum(axis=1)[:, ::-1] for terms in _moments(batch, at, slice(at + 1)))
    w, u, uu, y, uy, yy = (values[:, start + 1] for values in sums)
    # Along the segment, the start's height weighs u / length and the end's the rest.
    length = batch.time[:, start] - batch.time[:, at, None]
    s, ss, sy = u / length, uu / length**2, uy / length
    a, b, both = paths.a + ss, paths.b - 2 * sy, s - ss
    return w - 2 * s + ss - both * both / a, 2 * (sy - y) - b * both / a, paths.c + yy - b * b / (4 * a)


def _one_more(batch: Batch, paths: Paths | None, spread: Array | None) -> tuple[Paths | None, Array, Array]:
    """The paths with one more joinpoint, if `spread` is given to choose them by; and the best whole fit among them."""
    series, width = np.arange(len(batch.size))[:, None], batch.time.shape[1]
    count = 1 if paths is None else paths.knots.shape[2] + 1
    least, best, kept = np.full(len(series), np.inf), np.zeros((len(series), count), int), []
    for at in range(EDGE + GAP * (count - 1), width - EDGE):
        if paths is None:
            before, (a, b, c) = np.zeros((len(series), 1, 0), int), _free_end(batch, at, slice(at + 1))
        else:
            reach = np.searchsorted(paths.knots[0, :, -1], at - GAP, side="right")
            earlier = Paths(*(values[:, :reach] for values in paths))
            before, (a, b, c) = earlier.knots, _extended(batch, earlier, at)
        end_a, end_b, end_c = _free_end(batch, at, slice(at + 1, None))
        squares = np.where(at < batch.size[:, None] - EDGE, c + end_c - (b + end_b) ** 2 / (4 * (a + end_a)), _NEVER)
        chosen = squares.argmin(axis=1, keepdims=True)
        is_better = squares[series, chosen][:, 0] < least
        least = np.where(is_better, squares[series, chosen][:, 0], least)
        best[is_better] = np.insert(before[series, chosen][:, 0], count - 1, at, axis=1)[is_better]
        if spread is None:
            continue
        if width > EVERY_WAY_YEARS and a.shape[1] > len(HEIGHTS):
            heights = batch.y[:, at, None] + spread[:, None] * HEIGHTS
            chosen = np.stack([((a * h + b) * h + c).argmin(axis=1) for h in heights.T[..., None]], axis=1)
            a, b, c, before = (values[series, chosen] for values in (a, b, c, before))
        kept.append((a, b, c, np.insert(before, count - 1, at, axis=2)))
    return (Paths(*(np.concatenate(parts, axis=1) for parts in zip(*kept, strict=True))) if kept else None), least, best


def _centred(values: Array, weight: Array) -> Array:
    return values - (weight * values).sum(axis=-1, keepdims=True) / weight.sum(axis=-1, keepdims=True)


def _off_line(values: Array, time: Array, weight: Array) -> Array:
    """The residuals from the weighted straight line."""
    values, time = _centred(values, weight), _centred(time, weight)
    return values - time * (weight * time * values).sum(-1, keepdims=True) / (weight * time**2).sum(-1, keepdims=True)


def _edges(batch: Batch, knots: Array) -> Array:
    return np.column_stack([np.zeros(len(knots), int), knots, batch.size - 1])


def _hinges(batch: Batch, knots: Array) -> Array:
    """By series, joinpoint and point."""
    return np.maximum(0, batch.time[:, None] - np.take_along_axis(batch.time, knots, axis=1)[..., None])


def _wbic(batch: Batch, knots: Array, squares: Array) -> Array:
    """Each joinpoint costs between two parameters and three: the sharper the sharpest turn, the more."""
    count, point, edges = knots.shape[1], np.arange(batch.time.shape[1]), _edges(batch, knots)
    edges[:, 0] = -1
    weight = batch.weight[:, None] * ((point > edges[:, :-2, None]) & (point <= edges[:, 2:, None]))
    e, z = (_off_line(values, batch.time[:, None], weight) for values in (batch.y[:, None], _hinges(batch, knots)))
    partial = (weight * e * z).sum(axis=2) ** 2 / ((weight * e * e).sum(axis=2) * (weight * z * z).sum(axis=2))
    sharpest = np.clip(np.nan_to_num(partial), 0, 1).max(axis=1, initial=0)
    # Below the floor a fit is exact but for rounding, which must not choose between fits.
    squares = np.maximum(squares, 1e-12 * batch.weight.sum(axis=1))
    return np.log(squares / batch.size) + ((2 + sharpest) * count + 2) * np.log(batch.size) / batch.size


def search(batch: Batch) -> list[tuple[Array, Array]]:
    """For each number of joinpoints from none up, the best ones and their weighted BIC."""
    allowed = np.minimum((batch.size - 2) // 5, MOST_JOINPOINTS)
    squares = (batch.weight * _off_line(batch.y, batch.time, batch.weight) ** 2).sum(axis=1)
    knots = np.zeros((len(allowed), 0), int)
    found, paths = [(knots, _wbic(batch, knots, squares))], None
    for count in range(1, allowed.max() + 1):
        spread = np.sqrt(np.abs(squares) / batch.weight.sum(axis=1)) if count < allowed.max() else None
        paths, squares, knots = _one_more(batch, paths, spread)
        found.append((knots, np.where(count <= allowed, _wbic(batch, knots, squares), np.inf)))
    return found


def _segments(batch: Batch, knots: Array) -> dict[str, Array]:
    """By series and segment."""
    count, point, edges = knots.shape[1], np.arange(batch.time.shape[1]), _edges(batch, knots)
    time = batch.time[:, None]
    terms = np.concatenate([np.ones_like(time), time, _hinges(batch, knots)], axis=1)
    weighted = terms * batch.weight[:, None]
    coefficients = np.linalg.solve(weighted @ terms.transpose(0, 2, 1), weighted @ batch.y[..., None])
    fitted, slope = (coefficients * terms).sum(axis=1), coefficients[:, 1:, 0].cumsum(axis=1)

    # As in Kim and others (2000), the errors are those of separate lines, without the joinpoints' own points.
    weight = batch.weight.copy()
    np.put_along_axis(weight, knots, 0, axis=1)
    weight = weight[:, None] * ((point >= edges[:, :-1, None]) & (point <= edges[:, 1:, None]))
    freedom = (batch.size - 3.0 * count - 2)[:, None] * np.ones(count + 1)
    scatter = (batch.weight * (batch.y - fitted) ** 2).sum(axis=1, keepdims=True) / freedom
    scatter = np.where(batch.is_counted[:, None], np.maximum(scatter, 1), scatter)
    variance = scatter / (weight * _centred(time, weight) ** 2).sum(axis=2)
    turn = np.abs(np.diff(slope, prepend=np.nan)) / np.sqrt(variance + np.roll(variance, 1, axis=1) + 1e-24)

    years, rates = np.take_along_axis(batch.time, edges, axis=1), np.take_along_axis(fitted, edges, axis=1)
    average = 100 * np.expm1((rates[:, -1:] - rates[:, :1]) / (years[:, -1:] - years[:, :1]))
    return {
        "from_time": years[:, :-1],
        "to_time": years[:, 1:],
        "from_rate": rates[:, :-1],
        "to_rate": rates[:, 1:],
        **change_with_limits(slope, np.sqrt(variance) * (CHOSEN if count else 1), freedom),
        # Bonferroni's allowance for the years at which the turn might have been put.
        "turn_p_value": np.minimum(1, 2 * stdtr(freedom, -turn) * (batch.size[:, None] - 2 * EDGE)),
        "average_change_percent": average * np.ones(count + 1),
    }


def batch_of(row: Array, fields: dict[str, Array], chosen: Array) -> tuple[Batch, Array, Array]:
    """The chosen rows, and the time and the ln(rate) of each one's first point, from which the batch counts."""
    first = np.searchsorted(row, chosen)
    size = np.searchsorted(row, chosen, side="right") - first
    point = np.arange(size.max())
    at = first[:, None] + np.minimum(point, size[:, None] - 1)
    time, y, deaths = fields["time"][at], np.log(fields["rate"][at]), fields["deaths"][at]
    is_counted = deaths.min(axis=1) > 0
    weight = np.where(is_counted[:, None], deaths, 1) * (point < size[:, None])
    return Batch(time - time[:, :1], y - y[:, :1], weight, size, is_counted), time[:, :1], y[:, :1]


@np.errstate(all="ignore")
def fit_joinpoints(points: pa.Array) -> pa.Array:
    fits = len(points)
    row, fields = flatten(points, "time", "rate")
    size = np.bincount(row, minlength=fits)
    is_repeated = (np.diff(fields["time"], prepend=np.nan) == 0) & (np.diff(row, prepend=-1) == 0)
    waiting = np.flatnonzero((size > 2) & (np.bincount(row[(fields["rate"] <= 0) | is_repeated], minlength=fits) == 0))
    waiting = waiting[np.argsort(-size[waiting], kind="stable")]
    rows, parts = [], []
    while len(waiting):
        # Long series and short ones are searched differently, so they never share a batch.
        alike = np.count_nonzero(size[waiting] > EVERY_WAY_YEARS) or len(waiting)
        chosen, waiting = np.split(waiting, [min(alike, SERIES_AT_ONCE)])
        batch, first_time, first_y = batch_of(row, fields, chosen)
        found = search(batch)
        counts = np.argmin([wbic for _, wbic in found], axis=0)
        for count in np.unique(counts):
            own, (knots, wbic) = counts == count, found[count]
            part = _segments(Batch(*(values[own] for values in batch)), knots[own])
            for end in ("from", "to"):
                part[f"{end}_time"] = part[f"{end}_time"] + first_time[own]
                part[f"{end}_rate"] = np.exp(part[f"{end}_rate"] + first_y[own])
            rows.append(chosen[own].repeat(count + 1))
            parts.append(part | {"wbic": wbic[own].repeat(count + 1)})
    columns = {name: np.concatenate([np.zeros(0), *(part[name].ravel() for part in parts)]) for name in FIELDS}
    return to_lists(np.concatenate([np.zeros(0, int), *rows]), fits, columns)
