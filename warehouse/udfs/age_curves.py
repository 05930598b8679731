"""The age curves of Mostafa, El Mawaziny and Helmi, for many series at once.

With x in months, y = A exp(-alpha x) + B x^C exp(-beta x) is the deaths per month of age per 100,000 births.
The exponential curve is the first term alone, from day 14.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pyarrow as pa

from firstyear.warehouse.udfs import poisson
from firstyear.warehouse.udfs.arrays import Array, fields_of, flatten, to_struct

PARAMETERS = ("a", "alpha", "b", "c", "beta")
SHORT_MONTH, MEAN_MONTH = 30, 30.4375  # Ages may come in months of either length.
SLACK = 1e-3  # Ages may come rounded.
FEWEST_DEATHS = 50
TOO_FEW_BANDS, NOT_CONVERGED = "too few bands", "did not converge"

Fault = tuple[Any, str]  # Whether each series has it, and its status.


@dataclass
class Bands:
    """One row a series, padded to the most bands."""

    low: Array
    high: Array
    deaths: Array
    present: Array
    scale: Array  # Births in hundreds of thousands, as a column.

    @property
    def density(self) -> Array:
        return self.deaths / self.scale / (self.high - self.low)

    @property
    def middle(self) -> Array:
        return (self.low + self.high) / 2

    def starting_from(self, day: int) -> Array:
        return self.present & (self.low >= day / MEAN_MONTH - SLACK)

    def ending_by(self, day: int) -> Array:
        return self.present & (self.high <= day / SHORT_MONTH + SLACK)


@dataclass
class Fit:
    model: str
    method: str
    curve: Array  # The five parameters; b, c and beta are NaN for the exponential.
    used: Array
    status: Array
    se: Array = field(default_factory=lambda: np.full((1, 5), np.nan))
    aic: Array = field(default_factory=lambda: np.full(1, np.nan))


def _bands(column: pa.Array) -> Bands:
    row, fields = flatten(column, "from_months", "to_months", "deaths")
    position = np.arange(len(row)) - np.searchsorted(row, row)
    shape = len(column), position.max(initial=0) + 1

    def padded(values: Array | bool, padding: float | bool) -> Array:
        grid = np.full(shape, padding)
        grid[row, position] = values
        return grid

    births = padded(fields["births"], np.nan)[:, :1]
    return Bands(
        low=padded(fields["from_months"], 1.0),
        high=padded(fields["to_months"], 2.0),
        deaths=padded(fields["deaths"], 0.0),
        present=padded(True, False),
        scale=np.where(births > 0, births / 100_000, np.nan),
    )


def _first_term(a: Array, alpha: Array, low: Array, high: Array) -> Array:
    return a / alpha * (np.exp(-alpha * low) - np.exp(-alpha * high))


def _second_term(b: Array, c: Array, beta: Array, low: Array, high: Array) -> Array:
    from scipy.special import gamma, gammainc

    return b * gamma(c + 1) / beta ** (c + 1) * (gammainc(c + 1, beta * high) - gammainc(c + 1, beta * low))


@np.errstate(all="ignore")
def curve_deaths(given: pa.Array) -> pa.Array:
    f = fields_of(given)
    ages = f["from_months"], f["to_months"]
    first, second = _first_term(f["a"], f["alpha"], *ages), _second_term(f["b"], f["c"], f["beta"], *ages)
    return to_struct({"first_component": first, "second_component": second})


def _terms(curve: Array, bands: Bands) -> tuple[Array, Array]:
    a, alpha, b, c, beta = curve.T[:, :, None]
    return _first_term(a, alpha, bands.low, bands.high), _second_term(b, c, beta, bands.low, bands.high)


def _log_least_squares(y: Array, used: Array, *columns: Array) -> Array:
    """Regress ln y on the columns. The intercept comes first, on y's scale. NaN unless every y is above zero."""
    design = np.stack([np.ones_like(y), *columns], axis=2) * used[:, :, None]
    logs = np.where(used, np.log(y), 0)
    transposed = design.transpose(0, 2, 1)
    solved = (np.linalg.pinv(transposed @ design) @ (transposed @ np.nan_to_num(logs, neginf=0)[:, :, None]))[:, :, 0]
    solved[:, 0] = np.exp(solved[:, 0])
    return np.where((np.isfinite(logs).all(axis=1) & (used.sum(axis=1) > len(columns)))[:, None], solved, np.nan)


def _status(bands: Bands, *faults: Fault) -> Array:
    """The first fault that applies to each series."""
    overlap = (bands.present[:, 1:] & (bands.low[:, 1:] < bands.high[:, :-1] - SLACK)).any(axis=1)
    impossible = (bands.present & ((bands.high <= bands.low) | (bands.low < 0) | (bands.deaths < 0))).any(axis=1)
    faults = (
        (overlap | impossible, "the bands overlap or are impossible"),
        (~(bands.present & (bands.high > 3)).any(axis=1), f"{TOO_FEW_BANDS}: none past the third month"),
        (np.isnan(bands.scale[:, 0]), "no births"),
        *faults,
    )
    return np.select([applies for applies, _ in faults], [text for _, text in faults], "ok").astype(object)


def _empty_band(bands: Bands, used: Array) -> Fault:
    return (used & (bands.deaths <= 0)).any(axis=1), "an empty band has no logarithm"


def _exponential(bands: Bands) -> Fit:
    used = bands.starting_from(14)
    curve = np.full((len(used), 5), np.nan)
    curve[:, :2] = _log_least_squares(bands.density, used, -bands.middle)
    faults = (
        (used.sum(axis=1) < 3, TOO_FEW_BANDS),
        _empty_band(bands, used),
        (~(curve[:, 1] > 0), "deaths do not fall with age"),
    )
    return Fit("exponential", "least_squares", curve, used, _status(bands, *faults))


def _approximations(bands: Bands) -> list[Fit]:
    """The paper's procedure: each term by least squares on what the other leaves, twice over."""
    early, late, width = bands.ending_by(14), bands.starting_from(28), bands.high - bands.low
    too_few = (early.sum(axis=1) < 2) | (late.sum(axis=1) < 3)
    second, fits = np.zeros_like(width), []
    for method in ("approximation_1", "approximation_2"):
        a, alpha = _log_least_squares(bands.density - second / width, early, -bands.middle).T
        rest = bands.density - _first_term(a[:, None], alpha[:, None], bands.low, bands.high) / width
        curve = np.column_stack([a, alpha, _log_least_squares(rest, late, np.log(bands.middle), -bands.middle)])
        second = _terms(curve, bands)[1]
        status = _status(
            bands,
            (too_few, TOO_FEW_BANDS),
            _empty_band(bands, early | late),
            (np.isnan(curve).any(axis=1), "one term leaves nothing for the other"),
            ((alpha <= 0) | (curve[:, 4] <= 0) | (curve[:, 3] <= -1), "the fitted terms do not fall away with age"),
        )
        fits.append(Fit("two_component", method, curve, bands.present, status))
    return fits


def _expectation(bands: Bands) -> poisson.Expectation:
    """In the logarithms of: the first term's total, alpha; and if given, the second term's total, C + 1, beta."""
    from scipy.special import gammainc, gammaln

    # Where bands meet, each edge is evaluated once.
    meet = bool((~bands.present[:, 1:] | (bands.low[:, 1:] == bands.high[:, :-1])).all())
    edges = np.column_stack([bands.low[:, :1] if meet else bands.low, bands.high])
    count = bands.low.shape[1]

    def across(values: Array) -> Array:
        return values[:, -count:] - values[:, :count]

    def expectation(parameters: Array, rows: Array) -> tuple[Array, Array]:
        total, alpha, *second = np.exp(parameters).T[:, :, None]
        x, scale = edges[rows], bands.scale[rows] * bands.present[rows]
        decay = np.exp(-alpha * x)
        expected = -total * across(decay)
        slopes = [expected, total * across(alpha * x * decay)]
        if second:
            total, shape, beta = second
            z, h = beta * x, 1e-5
            above, below = gammainc(shape * (1 + h), z), gammainc(shape * (1 - h), z)
            hump = total * across(gammainc(shape, z))
            slopes += [
                hump,
                total * across(above - below) / (2 * h),
                total * across(np.exp(shape * np.log(z) - z - gammaln(shape))),
            ]
            expected = expected + hump
        return expected * scale, np.stack(slopes, axis=2) * scale[:, :, None]

    return expectation


def _natural(logs: Array, covariance: Array) -> tuple[Array, Array]:
    """The curve's own parameters, and their standard errors by the delta method."""
    from scipy.special import digamma, gammaln

    count = logs.shape[1]
    total, alpha, hump, shape, beta = np.exp(np.pad(logs, ((0, 0), (0, 5 - count)), constant_values=np.nan)).T
    a, b = total * alpha, hump * np.exp(shape * np.log(beta) - gammaln(shape))
    jacobian = np.zeros((len(logs), 5, 5))
    jacobian[:, 0, 0] = jacobian[:, 0, 1] = a
    jacobian[:, 2, 2], jacobian[:, 2, 3], jacobian[:, 2, 4] = b, b * shape * (np.log(beta) - digamma(shape)), b * shape
    jacobian[:, 1, 1], jacobian[:, 3, 3], jacobian[:, 4, 4] = alpha, shape, beta
    curve, part = np.column_stack([a, alpha, b, shape - 1, beta]), jacobian[:, :, :count]
    return curve, np.where(np.isnan(curve), np.nan, np.sqrt(np.einsum("nip,npq,niq->ni", part, covariance, part)))


def _by_likelihood(bands: Bands, model: str, used: Array, starts: list[Array], fewest_deaths: int) -> Fit:
    from scipy.special import chdtrc

    series, count = starts[0].shape
    status = _status(
        bands,
        (used.sum(axis=1) <= count, TOO_FEW_BANDS),
        ((bands.deaths * used).sum(axis=1) < fewest_deaths, f"fewer than {fewest_deaths} deaths"),
    )
    curve, se, best = np.full((series, 5), np.nan), np.full((series, 5), np.nan), np.full(series, np.inf)
    expectation, unsettled = _expectation(bands), status == "ok"
    for start in starts:
        rows = np.flatnonzero(unsettled & np.isfinite(start).all(axis=1))
        found = poisson.maximise(expectation, start[rows], bands.deaths, used, rows)
        better = found.converged & (found.deviance < best[rows] - 1e-6)
        best[rows[better]] = found.deviance[better]
        curve[rows[better]], se[rows[better]] = _natural(found.parameters[better], found.covariance[better])
        unsettled &= ~(chdtrc(used.sum(axis=1) - count, best) > 0.01)  # A poor fit may be a lesser peak: try again.
    status[(status == "ok") & np.isinf(best)] = NOT_CONVERGED
    # A band that the curve leaves out costs one parameter, so that both shapes are judged on the same deaths.
    return Fit(model, "poisson", curve, used, status, se, best + 2 * (count + (bands.present & ~used).sum(axis=1)))


def _poisson_fits(bands: Bands, approximation: Fit) -> list[Fit]:
    from scipy.special import gammaln

    def logs(*values: Array | float) -> Array:
        return np.log(np.column_stack(np.broadcast_arrays(*values)))

    def rate(chosen: Array) -> Array:
        return ((bands.deaths * chosen).sum(axis=1) + 0.5) / bands.scale[:, 0]

    later = bands.starting_from(14)
    first, rest = rate(bands.present & ~later), rate(later)
    a, alpha, b, c, beta = np.where((approximation.status == "ok")[:, None], approximation.curve, np.nan).T
    starts = [
        logs(a / alpha, alpha, b * np.exp(gammaln(c + 1) - (c + 1) * np.log(beta)), c + 1, beta),
        logs(first, 6, rest, 1.8, 0.35),
        logs(first / 2, 40, rest + first / 2, 0.5, 0.12),
    ]
    return [
        _by_likelihood(bands, "exponential", later, [logs(rest, 0.2)], 10),
        _by_likelihood(bands, "two_component", bands.present, starts, FEWEST_DEATHS),
    ]


def _chi_square(bands: Bands, expected: Array, used: Array, *merged: Array) -> Array:
    """Pearson's statistic, with each of the `merged` sets of bands counted as one."""
    difference, alone = bands.deaths - expected, used.copy()
    total = np.zeros(len(used))
    for group in (chosen & used for chosen in merged):
        alone &= ~group
        total += np.where(group.any(axis=1), (difference * group).sum(axis=1) ** 2 / (expected * group).sum(axis=1), 0)
    return total + np.where(alone, difference**2 / expected, 0).sum(axis=1)


def _described(fit: Fit, bands: Bands) -> dict[str, Array]:
    from scipy.special import chdtrc

    ok, series = fit.status == "ok", len(fit.status)
    first, second = _terms(fit.curve, bands)
    expected = (first + np.nan_to_num(second)) * bands.scale
    week, month = bands.ending_by(7), bands.ending_by(31)
    freedom = np.maximum(0, fit.used.sum(axis=1) - (2 if fit.model == "exponential" else 5))
    chi_square = _chi_square(bands, expected, fit.used)
    numbers = {
        **dict(zip(PARAMETERS, fit.curve.T, strict=True)),
        **{f"{name}_se": values for name, values in zip(PARAMETERS, fit.se.T, strict=True)},
        "first_month": np.where(fit.used, bands.low, np.inf).min(axis=1),
        "chi_square": chi_square,
        "chi_square_two_neonatal": _chi_square(bands, expected, fit.used, week, month & ~week),
        "chi_square_monthly": _chi_square(bands, expected, fit.used, month),
        "p_value": chdtrc(np.where(freedom > 0, freedom, np.nan), chi_square),
        "aic": fit.aic,
    }
    return {
        "model": np.full(series, fit.model),
        "method": np.full(series, fit.method),
        "status": fit.status,
        **{name: np.where(ok, values, np.nan) for name, values in numbers.items()},
        "degrees_of_freedom": freedom,
    }


@np.errstate(all="ignore")
def fit_age_curves(column: pa.Array) -> pa.Array:
    bands = _bands(column)
    fits = [_exponential(bands), *_approximations(bands)]
    described = [_described(fit, bands) for fit in (*fits, *_poisson_fits(bands, fits[-1]))]
    by_series = {name: np.column_stack([fit[name] for fit in described]).ravel() for name in described[0]}
    return pa.ListArray.from_arrays(np.arange(len(column) + 1, dtype=np.int32) * len(described), to_struct(by_series))
