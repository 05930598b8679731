"""The plain ways of doing the work, which firstyear is measured against."""

from __future__ import annotations

from itertools import pairwise

import numpy as np
import pandas as pd
from scipy.optimize import minimize
from scipy.special import gamma, gammainc

from benchmarks.generate_curves import EDGES

SEGMENTS = list(pairwise((0, 1, 3, 6, 12, 24, 36, 48, 60)))


def five_rates(births: pd.DataFrame) -> np.ndarray:
    """nmr, pnmr, imr, cmr and u5mr for the five years before the interview, from a DHS births recode."""
    start, end, survival = births.v008 - 60, births.v008, []
    for low, high in SEGMENTS:
        reached = births.b7.isna() | (births.b7 >= low)
        early = (births.b3 >= start - high) & (births.b3 < start - low)
        inside = (births.b3 >= start - low) & (births.b3 < end - high)
        late = (births.b3 >= end - high) & (births.b3 < end - low)
        exposure = (births.v005 * reached * (early / 2 + inside + late / 2)).sum()
        deaths = (births.v005 * births.b7.between(low, high - 1) * (early / 2 + inside + late)).sum()
        survival.append(1 - deaths / exposure)
    month, year, later = survival[0], np.prod(survival[:4]), np.prod(survival[4:])
    return 1000 * np.array([1 - month, month - year, 1 - year, 1 - later, 1 - year * later])


def jackknife_loop(births: pd.DataFrame) -> np.ndarray:
    """The five rates' standard errors, dropping each cluster in turn."""
    clusters, whole = births.v021.unique(), five_rates(births)
    dropped = np.array([five_rates(births[births.v021 != cluster]) for cluster in clusters])
    return np.sqrt((len(clusters) - 1) / len(clusters) * ((dropped - whole) ** 2).sum(axis=0))


def scipy_fit(deaths: np.ndarray, births: int) -> np.ndarray:
    """A, alpha, B, C and beta of one series by Poisson likelihood, from a start near the truth."""

    def half_deviance(logs: np.ndarray) -> float:
        a, alpha, b, shape, beta = np.exp(logs)
        cumulative = -a / alpha * np.exp(-alpha * EDGES) + b * gamma(shape) / beta**shape * gammainc(
            shape, beta * EDGES
        )
        expected = np.diff(cumulative) * births / 100_000
        return float((expected - deaths + deaths * np.log(deaths / expected)).sum())

    found = minimize(half_deviance, np.log([9000, 3, 800, 2, 0.25]), method="BFGS", options={"gtol": 1e-4})
    return np.exp(found.x) - [0, 0, 0, 1, 0]
