"""Simulated deaths by age from a two-component curve whose parameters are known."""

from __future__ import annotations

from itertools import pairwise

import numpy as np
import pyarrow as pa
from scipy.integrate import quad

TRUE_CURVE = {"a": 10_000.0, "alpha": 3.7, "b": 900.0, "c": 0.9, "beta": 0.2}
EDGES = np.array([0, 3 / 30, 7 / 30, 14 / 30, *range(1, 13)])


def simulated_deaths(series: int, births: int, seed: int, curve: dict[str, float] = TRUE_CURVE) -> np.ndarray:
    """One row a series. The bands' integrals are found by quadrature, independently of the fitted formulas."""
    a, alpha, b, c, beta = curve.values()
    means = [
        quad(lambda x: a * np.exp(-alpha * x) + b * x**c * np.exp(-beta * x), *band)[0] for band in pairwise(EDGES)
    ]
    return np.random.default_rng(seed).poisson(np.array(means) * births / 100_000, (series, len(means))).astype(float)


def as_bands(deaths: np.ndarray, births: int) -> pa.Array:
    """The argument of fit_age_curves."""
    series, bands = deaths.shape
    fields = [
        np.tile(EDGES[:-1], series),
        np.tile(EDGES[1:], series),
        deaths.ravel(),
        np.full(deaths.size, float(births)),
    ]
    flat = pa.StructArray.from_arrays(fields, ["from_months", "to_months", "deaths", "births"])
    return pa.ListArray.from_arrays(np.arange(series + 1, dtype=np.int32) * bands, flat)
