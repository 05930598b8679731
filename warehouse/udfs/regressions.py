"""Straight lines, many at once: trends with fixed effects, and the panels of Dellaportas (1972)."""

from __future__ import annotations

from statistics import NormalDist

import numpy as np
import pyarrow as pa

from firstyear.warehouse.udfs.arrays import Array, fields_of, flatten, to_struct
from firstyear.warehouse.udfs.distributions import stdtr, stdtrit

SMALLEST_PANEL = 5


def centred(values: Array, group: Array) -> Array:
    return values - (np.bincount(group, values) / np.maximum(np.bincount(group), 1))[group]


def line_of(x: Array, y: Array, row: Array, freedom: Array) -> tuple[Array, Array, Array, Array]:
    """Each row's slope, its standard error, the residuals' spread and the correlation, from centred x and y."""
    xx, xy, yy = (np.bincount(row, product, len(freedom)) for product in (x * x, x * y, y * y))
    xx = np.where(xx > 1e-18, xx, np.nan)
    slope = xy / xx
    squares = np.bincount(row, (y - slope[row] * x) ** 2, len(freedom))
    residual_sd = np.sqrt(squares / np.where(freedom > 0, freedom, np.nan))
    return slope, residual_sd / np.sqrt(xx), residual_sd, np.clip(xy / np.sqrt(xx * yy), -1, 1)


@np.errstate(all="ignore")
def fit_trend(points: pa.Array) -> pa.Array:
    rows = len(points)
    row, fields = flatten(points, "place", "time", "rate")
    positive = fields["rate"] > 0
    zero_rates = np.bincount(row[~positive], minlength=rows)
    row, place, time, rate = (values[positive] for values in (row, fields["place"], fields["time"], fields["rate"]))
    starts = (np.diff(row, prepend=-1) != 0) | (np.diff(place, prepend=-1) != 0)
    series = np.cumsum(starts) - 1
    x, y = centred(time, series), centred(np.log(rate), series)
    used = (np.bincount(series, x * x) > 1e-18)[series]
    places, count = np.bincount(row[used & starts], minlength=rows), np.bincount(row[used], minlength=rows)
    freedom = count - places - 1
    slope, se, _, _ = line_of(x[used], y[used], row[used], freedom)
    status = np.select(
        [count == 0, freedom < 1, zero_rates > 0],
        ["no place has two rates above zero", "too few points for a standard error", "rates of zero were left out"],
        "ok",
    )
    return to_struct(
        {
            "status": status,
            "annual_change_percent": 100 * slope,
            "se": 100 * se,
            "p_value": 2 * stdtr(freedom, -np.abs(slope / se)),
            "places": places,
            "points": count,
            "zero_rates": zero_rates,
        }
    )


def _correlation(r: Array, members: Array) -> dict[str, Array]:
    freedom = np.where(members > 2, members - 2.0, np.nan)
    margin = NormalDist().inv_cdf(0.975) / np.sqrt(freedom - 1)
    return {
        "r_low": np.tanh(np.arctanh(r) - margin),
        "r_high": np.tanh(np.arctanh(r) + margin),
        "r_p_value": stdtr(freedom, -r * np.sqrt(freedom / (1 - r * r))),
        "t_90": stdtrit(freedom, 0.95),
        "t_95": stdtrit(freedom, 0.975),
    }


@np.errstate(all="ignore")
def judge_correlation(given: pa.Array) -> pa.Array:
    return to_struct(_correlation(**fields_of(given)))


@np.errstate(all="ignore")
def fit_panel(points: pa.Array) -> pa.Array:
    rows = len(points)
    row, fields = flatten(points, "x", "y")
    x, y = fields["x"], fields["y"]
    members = np.bincount(row, minlength=rows)
    slope, slope_sd, residual_sd, r = line_of(centred(x, row), centred(y, row), row, members - 2)
    lowest, highest = np.full(rows, np.inf), np.full(rows, -np.inf)
    np.minimum.at(lowest, row, x)
    np.maximum.at(highest, row, x)
    status = np.select(
        [members < SMALLEST_PANEL, np.isnan(slope)],
        [f"fewer than {SMALLEST_PANEL} members in the panel", "the panel's anchor rates are all the same"],
        "ok",
    )
    line = {"slope": slope, "slope_sd": slope_sd, "residual_sd": residual_sd, "r": r} | _correlation(r, members)
    return to_struct(
        {
            "status": status,
            "mean_x": np.bincount(row, x, rows) / members,
            "mean_y": np.bincount(row, y, rows) / members,
            "lowest_x": lowest,
            "highest_x": highest,
            **{name: np.where(status == "ok", values, np.nan) for name, values in line.items()},
            "members": members,
        }
    )
