"""SciPy's functions of these names. Importing it takes a sixth of a small load, so it waits for a value to compute."""

from __future__ import annotations

import importlib
from statistics import NormalDist

import numpy as np

from firstyear.warehouse.udfs.arrays import Array

ENDLESS_FREEDOM = 1e9


def _computed(name: str, freedom: Array, value: Array | float) -> Array:
    if ((freedom > 0) & ~np.isnan(value)).any():
        return getattr(importlib.import_module("scipy.special"), name)(freedom, value)
    return np.full(np.broadcast(freedom, value).shape, np.nan)


def chdtri(freedom: Array, upper_tail: float) -> Array:
    """The chi-square quantile."""
    return _computed("chdtri", freedom, upper_tail)


def stdtr(freedom: Array, t: Array) -> Array:
    """Student's distribution function."""
    return _computed("stdtr", freedom, t)


def stdtrit(freedom: Array, probability: float) -> Array:
    """Student's quantile. With endless freedom, Fisher's first correction to the normal one is exact to rounding."""
    z, endless = NormalDist().inv_cdf(probability), freedom >= ENDLESS_FREEDOM
    distinct, index = np.unique(np.where(endless, np.nan, freedom), return_inverse=True)  # The quantile is slow.
    others = _computed("stdtrit", distinct, probability)[index].reshape(freedom.shape)
    return np.where(endless, z + (z**3 + z) / (4 * np.maximum(freedom, ENDLESS_FREEDOM)), others)
