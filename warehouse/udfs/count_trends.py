"""Trends in counts of deaths, many at once: Poisson regression on time, with an intercept for each place."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pyarrow as pa

from firstyear.warehouse.udfs.arrays import Array, flatten, in_batches, to_struct
from firstyear.warehouse.udfs.distributions import chdtri, stdtr, stdtrit

MOST_STEPS = 60
FEWEST_CLUSTERS = 5


class Census(NamedTuple):
    """Of each fit's places that have counts at two times or more."""

    places: Array
    points: Array
    has_deaths: Array
    is_finite: Array  # Whether the best slope is.
    freedom: Array


class Series:
    """The points of all the fits. Each place's intercept is solved for, which leaves one slope to a fit."""

    def __init__(self, fits: int, row: Array, place: Array, fields: dict[str, Array]) -> None:
        self.fits, self.row, self.place = fits, row, place
        self.time, self.deaths, self.births = fields["time"], fields["deaths"], fields["births"]
        self.elapsed = self.time - self.by_place(self.time) / self.by_place(np.ones(len(row)))

    def by_place(self, values: Array) -> Array:
        return np.bincount(self.place, values)[self.place]

    def by_fit(self, values: Array) -> Array:
        return np.bincount(self.row, values, self.fits)

    def expected(self, slope: Array) -> tuple[Array, Array]:
        """The deaths that the slopes give, and time from the middle of each place's expected deaths."""
        weight = self.births * np.exp(slope[self.row] * self.elapsed)
        share = weight / self.by_place(weight)
        return share * self.by_place(self.deaths), self.elapsed - self.by_place(share * self.elapsed)

    def slopes(self) -> Array:
        """By Newton's method. A step changes no expected count more than sevenfold."""
        slope, reach = np.zeros(self.fits), np.zeros(self.fits)
        np.maximum.at(reach, self.row, np.abs(self.elapsed))
        for _ in range(MOST_STEPS):
            expected, time = self.expected(slope)
            step = np.nan_to_num(self.by_fit(time * self.deaths) / self.by_fit(expected * time**2))
            slope += np.clip(step, -1 / reach, 1 / reach)
            if (np.abs(step) < 1e-12).all():
                break
        return slope


def _clustered(series: Series, key: Array, score: Array, leverage: Array, share: Array) -> tuple[Array, Array]:
    """The score's variance where the points that share a key may err together, and its degrees of freedom.

    Each cluster is scaled up for the part of its error that the fit absorbs: its `leverage` on the slope, and its
    `share` of an intercept that it has in common with others. The freedom is NaN where the clusters are too few.
    """
    cluster = series.row * (len(key) + 1) + np.searchsorted(np.unique(key), key)
    cluster = np.searchsorted(distinct := np.unique(cluster), cluster)
    row, weight = distinct // (len(key) + 1), np.bincount(cluster, leverage)
    absorbed = np.minimum(weight + np.bincount(cluster, share), 0.9)
    variance = np.bincount(row, np.bincount(cluster, score) ** 2 / (1 - absorbed), series.fits)
    clusters = np.bincount(row, minlength=series.fits)
    # A few large clusters are worth less than their number (Satterthwaite).
    worth = np.bincount(row, weight, series.fits) ** 2 / np.bincount(row, weight**2, series.fits)
    return variance, np.where(clusters >= FEWEST_CLUSTERS, np.maximum(worth - 1, 3), np.nan)


def _variances(series: Series, slope: Array, freedom: Array) -> tuple[Array, Array]:
    """The slope's variance and degrees of freedom under each kind of scatter, one kind a row. NaN where unseen."""
    expected, time = series.expected(slope)
    information, residual = series.by_fit(expected * time**2), series.deaths - expected
    score, leverage = time * residual, expected * time**2 / information[series.row]
    scatter = series.by_fit(residual**2 / expected) / freedom * information
    kinds = [(information, np.full(series.fits, 1e9)), (scatter, freedom)]
    for variance, degrees in (
        _clustered(series, series.time, score, leverage, expected / series.by_fit(expected)[series.row]),
        _clustered(series, series.place, score, leverage, np.zeros_like(score)),
    ):
        # These estimates are noisy, so they count only where they exceed what the points' own scatter would often give.
        is_seen = variance > np.maximum(information, scatter) * chdtri(degrees, 0.4) / degrees
        kinds.append((np.where(is_seen, variance, np.nan), degrees))
    return np.array([variance for variance, _ in kinds]) / information**2, np.array([degrees for _, degrees in kinds])


def _screened(points: pa.Array) -> tuple[Series, Census]:
    """The points that bear on a slope. A country's fit has millions, so nothing else that is as long is kept."""
    row, fields = flatten(points, "place", "time", "deaths", "births")
    possible = (fields["births"] > 0) & (fields["deaths"] >= 0)
    row, fields = row[possible], {name: values[possible] for name, values in fields.items()}
    starts = (np.diff(row, prepend=-1) != 0) | (np.diff(fields.pop("place"), prepend=-1) != 0)
    place, time, deaths = np.cumsum(starts) - 1, fields["time"], fields["deaths"]
    is_later, is_earlier = time > time[starts][place], time < time[np.roll(starts, -1)][place]
    repeated = is_later | is_earlier
    # A place with no death at all agrees with every slope.
    telling = repeated & (np.bincount(place, deaths) > 0)[place]

    def count(chosen: Array) -> Array:
        return np.bincount(row[chosen], minlength=len(points))

    census = Census(
        places=count(repeated & starts),
        points=count(repeated),
        has_deaths=count(telling) > 0,
        is_finite=(count((deaths > 0) & is_later) > 0) & (count((deaths > 0) & is_earlier) > 0),
        freedom=count(telling) - count(telling & starts) - 1.0,
    )
    fields = {name: fields.pop(name)[telling] for name in list(fields)}
    return Series(len(points), row[telling], place[telling], fields), census


@in_batches
@np.errstate(all="ignore")
def fit_count_trend(points: pa.Array) -> pa.Array:
    series, census = _screened(points)
    pa.default_memory_pool().release_unused()
    freedom = census.freedom
    slope = np.where(census.is_finite, series.slopes(), np.nan)
    variances, degrees = _variances(series, slope, np.where(freedom > 0, freedom, np.nan))
    margins = np.nan_to_num(stdtrit(degrees, 0.975) * np.sqrt(variances))
    widest = margins.argmax(axis=0), np.arange(series.fits)
    se, margin = (np.where(freedom > 0, values[widest], np.nan) for values in (np.sqrt(variances), margins))
    status = np.select(
        [census.points == 0, ~census.has_deaths, ~census.is_finite, freedom < 1],
        [
            "no place has two counts",
            "no deaths",
            "every death is in its place's first period, or every one in its last",
            "too few points for a standard error",
        ],
        "ok",
    )
    return to_struct(
        {
            "status": status,
            "annual_change_percent": 100 * slope,
            "se": 100 * se,
            "change_low": 100 * (slope - margin),
            "change_high": 100 * (slope + margin),
            "p_value": 2 * stdtr(degrees[widest], -np.abs(slope / se)),
            "places": census.places,
            "points": census.points,
        }
    )
