"""Poisson maximum likelihood for many small models at once, by damped Fisher scoring."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from firstyear.warehouse.udfs.arrays import Array

# Given parameters and the rows that they belong to: the expected counts, and their derivatives by each parameter.
Expectation = Callable[[Array, Array], tuple[Array, Array]]

MOST_STEPS = 150
LARGEST_PARAMETER = 25.0  # Parameters are logarithms: past this, the fit is running away.


class Solution(NamedTuple):
    parameters: Array
    deviance: Array
    covariance: Array
    converged: Array


def deviance(deaths: Array, expected: Array, used: Array) -> Array:
    terms = np.where(deaths > 0, deaths * np.log(deaths / expected), 0) - deaths + expected
    total = 2 * np.where(used, terms, 0).sum(axis=1)
    return np.where(np.isfinite(total), total, np.inf)


def _score(deaths: Array, expected: Array, slopes: Array, used: Array) -> tuple[Array, Array]:
    weighted = slopes * np.where(used & (expected > 0), 1 / expected, 0)[:, :, None]
    gradient = np.einsum("nbp,nb->np", weighted, deaths - expected)
    return np.nan_to_num(gradient, posinf=0, neginf=0), np.nan_to_num(
        weighted.transpose(0, 2, 1) @ slopes, posinf=0, neginf=0
    )


def _solve(information: Array, gradient: Array, damping: Array | float) -> Array:
    diagonal = np.einsum("npp->np", information)
    ridge = np.reshape(damping, (-1, 1)) * diagonal + 1e-13 * diagonal.max(axis=1, keepdims=True) + 1e-300
    return np.linalg.solve(information + ridge[:, :, None] * np.eye(gradient.shape[1]), gradient[:, :, None])[:, :, 0]


def maximise(expectation: Expectation, start: Array, deaths: Array, used: Array, rows: Array) -> Solution:
    """Fit the series `rows` of `deaths`, on the bands that are `used`, each from its row of `start`."""
    deaths, used, parameters = deaths[rows], used[rows], start.copy()
    expected, slopes = expectation(parameters, rows)
    best = deviance(deaths, expected, used)
    gradient, information = _score(deaths, expected, slopes, used)
    damping, converged = np.full(len(rows), 1e-3), np.zeros(len(rows), bool)
    active = np.flatnonzero(np.isfinite(best))
    for _ in range(MOST_STEPS):
        # What a full step would still gain, in units of deviance.
        gain = np.einsum("np,np->n", _solve(information[active], gradient[active], 0.0), gradient[active])
        converged[active] = gain < 1e-9
        running = (
            (gain >= 1e-14)
            & (damping[active] < 1e6)
            & (np.abs(parameters[active]).max(axis=1, initial=0) < LARGEST_PARAMETER)
        )
        active = active[running]
        if not len(active):
            break
        step = _solve(information[active], gradient[active], damping[active])
        trial = parameters[active] + step / np.maximum(1, np.abs(step).max(axis=1, keepdims=True) / 2)
        expected, slopes = expectation(trial, rows[active])
        reached = deviance(deaths[active], expected, used[active])
        # Near the top, the gain is smaller than the rounding of the deviance.
        better = reached <= best[active] + np.where(converged[active], 1e-9, 0)
        moved = active[better]
        parameters[moved], best[moved] = trial[better], reached[better]
        gradient[moved], information[moved] = _score(deaths[moved], expected[better], slopes[better], used[moved])
        damping[active] *= np.where(better, 0.2, 8)
    # A flat direction in the likelihood means that the data do not fix the parameters.
    values, vectors = np.linalg.eigh(information)
    converged &= values[:, 0] > 1e-2
    covariance = (vectors / values[:, None, :]) @ vectors.transpose(0, 2, 1)
    return Solution(parameters, best, covariance, converged)
