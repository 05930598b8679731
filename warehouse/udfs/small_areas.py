"""Rates of small places, for many sets of places at once: empirical Bayes smoothing and funnels.

Counts get Clayton and Kaldor's (1987) gamma model and Spiegelhalter's (2005) funnel, and estimates with known
variances Fay and Herriot's (1979) model.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, partial
from statistics import NormalDist

import numpy as np
import pyarrow as pa

from firstyear.warehouse.udfs.arrays import Array, fields_of, flatten, in_batches, to_struct

VARIANCES = np.geomspace(100, 1e-6, 9)
SPREADS = np.linspace(0, 1, 8193)  # Standard deviations over the mean, at which the gamma's limits are tabled.
MOST_STEPS = 40


def _totals(places: Array, values: Array) -> Array:
    """The sum over each fit's places, which stand together."""
    totals = np.zeros(len(places))
    totals[places > 0] = np.add.reduceat(values, (np.cumsum(places) - places)[places > 0])
    return totals


def _likeliest_variance(score: Callable[[Array], Array], scale: Array) -> Array:
    """Each fit's largest variance at which the likelihood peaks, or zero. `score` is its slope on ln(variance)."""
    high, low = np.log(scale * VARIANCES[0]), np.full(len(scale), np.nan)
    at_high, at_low = score(np.exp(high)), np.ones(len(scale))
    is_past_range = at_high > 0
    for variance in VARIANCES[1:]:
        found, is_open = score(scale * variance), np.isnan(low)
        low, at_low = np.where(is_open & (found > 0), (np.log(scale * variance), found), (low, at_low))
        high, at_high = np.where(np.isnan(low), (np.log(scale * variance), found), (high, at_high))
        if not np.isnan(low).any():
            break
    # The Illinois method, which keeps the root between its two points.
    root, at_root, other, at_other = np.where(is_past_range, np.nan, low), at_low, high, at_high
    for _ in range(MOST_STEPS):
        step = np.nan_to_num(at_root * (other - root) / (at_root - at_other))
        if not (np.abs(step) > 1e-11).any():
            break
        step[np.abs(step) <= 1e-11] = 0
        found = score(np.exp(root + step))
        other, at_other = np.where(found * at_root < 0, (root, at_root), (other, at_other / np.where(step, 2, 1)))
        root, at_root = root + step, found
    return np.where(is_past_range, scale * VARIANCES[0], np.nan_to_num(np.exp(root)))


def _least_variance(row: Array, precision: Array, places: Array) -> Array:
    """The variance of the true values below which these places cannot tell it from none: a few of its standard errors.

    Limits that trusted a smaller estimate would be far too narrow. The multiple was chosen by simulation.
    """
    share = precision / np.bincount(row, precision, len(places))[row]
    own, shared = (np.bincount(row, x, len(places)) for x in (precision**2 * (1 - 2 * share), precision * share))
    return (2.5 + 12 / np.sqrt(places)) * np.sqrt(2 / (own + shared**2))


def _funnel_z(places: Array) -> Array:
    """The 99.8% limits, or wider ones that chance takes any of so many places past less than once in 20.

    Fisher's first step towards Student's t allows for the overdispersion being estimated from the same places.
    """
    distinct, index = np.unique(np.maximum(places, 25), return_inverse=True)
    z = np.array([-NormalDist().inv_cdf(0.025 / count) for count in distinct])[index]
    return z + (z**3 + z) / (4 * (places - 1))


def _winsorised(z: Array, row: Array, places: Array) -> Array:
    """Clipped at each row's 10th and 90th percentiles."""
    if not len(z):
        return z
    ordered, first = z[np.lexsort([z, row])], np.cumsum(places) - places
    low, high = (np.interp(first + share * (places - 1), np.arange(len(z)), ordered)[row] for share in (0.1, 0.9))
    return np.clip(z, low, high)


@in_batches
@np.errstate(all="ignore")
def fit_area_prior(areas: pa.Array) -> pa.Array:
    from scipy.special import digamma

    fits = len(areas)
    row, fields = flatten(areas, "births", "deaths")
    possible = (fields["births"] > 0) & (fields["deaths"] >= 0)
    row, deaths, births = row[possible], fields["deaths"][possible], fields["births"][possible]

    places = np.bincount(row, minlength=fits)
    total = partial(_totals, places)
    overall = total(deaths) / total(births)
    expected, level = overall[row] * births, np.ones(fits)
    # Most places share their count with others, and the digamma function is slow.
    counts, index = np.unique(deaths, return_inverse=True)
    pairs, sharing = np.unique(row * len(counts) + index, return_counts=True)
    pair_row, pair_deaths = pairs // max(len(counts), 1), counts[pairs % max(len(counts), 1)]

    def settle_level(variance: Array, steps: int) -> Array:
        """The prior's mean over the overall rate, by Fisher scoring from where it last stood."""
        for _ in range(steps):
            weight = 1 / (1 + np.nan_to_num(variance * level).repeat(places) * expected)
            level[:] = total(weight * deaths) / total(weight * expected)
        return level[row] * expected

    def score(variance: Array) -> Array:
        mean, shape = settle_level(variance, 2), 1 / variance
        gammas = np.bincount(
            pair_row, sharing * (digamma(pair_deaths + shape[pair_row]) - digamma(shape)[pair_row]), fits
        )
        return (total(np.log1p(mean * variance[row]) + (deaths - mean) / (mean + shape[row])) - gammas) * shape

    variance = _likeliest_variance(score, np.ones(fits))
    settle_level(variance, 3)

    squares, weight = total(_winsorised(2 * (np.sqrt(deaths) - np.sqrt(expected)), row, places) ** 2), 4 * expected
    funnel_variance = np.maximum(0, (squares - places + 1) / (total(weight) - total(weight**2) / total(weight)))
    prior = {
        "parent_rate": 1000 * overall,
        "prior_rate": 1000 * overall * level,
        "prior_variance": variance,
        "least_variance": np.minimum(_least_variance(row, expected, places), 1),
        "funnel_variance": funnel_variance,
        "funnel_z": _funnel_z(places),
    }
    return to_struct({name: np.where((overall > 0) & (places > 1), values, np.nan) for name, values in prior.items()})


def _gamma_limits(shape: Array) -> Array:
    """A gamma distribution's 2.5% and 97.5% points over its mean."""
    from scipy.special import gammaincinv

    return gammaincinv(shape, [[0.025], [0.975]]) / shape


@cache
def _tabled_limits() -> Array:
    return np.insert(_gamma_limits(SPREADS[1:] ** -2), 0, 1, axis=1)


def _posterior_limits(deaths: Array, births: Array, mean: Array, variance: Array) -> Array:
    """The lower and the upper one. The quantile is slow, so from a shape of 1 up it is read off a table, to 1e-7."""
    spread = np.sqrt(variance / (1 + variance * deaths))
    step, part = np.divmod(np.minimum(np.nan_to_num(spread), 1 - 1e-12) * (len(SPREADS) - 1), 1)
    limits = _tabled_limits()[:, step.astype(int)] * (1 - part) + _tabled_limits()[:, step.astype(int) + 1] * part
    limits[:, spread > 1] = _gamma_limits(spread[spread > 1] ** -2)
    return limits * _posterior_mean(deaths, births, mean, variance)


def _posterior_mean(deaths: Array, births: Array, mean: Array, variance: Array) -> Array:
    return mean * (1 + variance * deaths) / (1 + variance * mean * births)


def _fewest_deaths(limit: Array, expected: Array, z: Array) -> Array:
    """A funnel's lower limit, drawn down to where Poisson's own tail is as rare as z. Square roots overstate it."""
    from scipy.special import ndtr, pdtr

    limit, tail = limit.copy(), ndtr(-z)
    waiting = np.flatnonzero(limit > 0)
    while len(waiting):
        count = np.ceil(limit[waiting]) - 1
        is_common = pdtr(count, expected[waiting]) > tail[waiting]
        limit[waiting[is_common]] = count[is_common] - 0.5
        waiting = waiting[is_common & (count > 0)]
    return np.maximum(limit, 0)


@np.errstate(all="ignore")
def smooth_area(area: pa.Array) -> pa.Array:
    given = fields_of(area)
    deaths, births, z = given["deaths"], given["births"] / 1000, given["funnel_z"]
    mean, variance, least = given["prior_rate"], given["prior_variance"], given["least_variance"]
    fitted = _posterior_limits(deaths, births, mean, variance)
    wider = _posterior_limits(deaths, births, mean, np.maximum(variance, least))
    expected = given["parent_rate"] * births
    spread = np.sqrt(1 / (4 * expected) + given["funnel_variance"])
    return to_struct(
        {
            "smoothed_rate": _posterior_mean(deaths, births, mean, variance),
            "smoothed_low": np.minimum(fitted[0], wider[0]),
            "smoothed_high": np.maximum(fitted[1], wider[1]),
            "funnel_low": _fewest_deaths(expected * np.maximum(0, 1 - z * spread) ** 2, expected, z) / births,
            "funnel_high": given["parent_rate"] * (1 + z * spread) ** 2,
            "z_score": (np.sqrt(deaths / expected) - 1) / spread,
        }
    )


@np.errstate(all="ignore")
def fit_fay_herriot(areas: pa.Array) -> pa.Array:
    fits = len(areas)
    row, fields = flatten(areas, "estimate", "variance")
    row, y, own = (values[fields["variance"] > 0] for values in (row, fields["estimate"], fields["variance"]))
    places = np.bincount(row, minlength=fits)
    total = partial(_totals, places)

    def weighed(variance: Array) -> tuple[Array, Array]:
        weight = 1 / (variance[row] + own)
        return weight, total(weight * y) / total(weight)

    def score(variance: Array) -> Array:
        weight, mean = weighed(variance)
        return variance * (total((weight * (y - mean[row])) ** 2) - total(weight) + total(weight**2) / total(weight))

    variance = _likeliest_variance(score, total(own + (y - (total(y) / places)[row]) ** 2) / places)
    weight, mean = weighed(variance)
    prior = {
        "mean": mean,
        "mean_variance": 1 / total(weight),
        "prior_variance": variance,
        "least_variance": _least_variance(row, 1 / own, places),
        "funnel_z": _funnel_z(places),
    }
    return to_struct({name: np.where(places > 1, values, np.nan) for name, values in prior.items()})
