"""One place's annual change, for many places at once: from counts by Poisson regression, else from rates."""

from __future__ import annotations

import numpy as np
import pyarrow as pa

from firstyear.warehouse.udfs.arrays import Array, flatten, to_struct
from firstyear.warehouse.udfs.count_trends import Series
from firstyear.warehouse.udfs.distributions import stdtr, stdtrit
from firstyear.warehouse.udfs.regressions import centred, line_of


def change_with_limits(slope: Array, se: Array, freedom: Array) -> dict[str, Array]:
    """A slope of ln(rate) as a change in per cent a year, with Student's 95% limits and test."""
    margin = stdtrit(freedom, 0.975) * se
    return {
        "annual_change_percent": 100 * np.expm1(slope),
        "change_low": 100 * np.expm1(slope - margin),
        "change_high": 100 * np.expm1(slope + margin),
        # A line that is level to the last digit has no error either.
        "p_value": 2 * stdtr(freedom, -np.abs(slope) / np.maximum(se, 1e-12)),
    }


def _from_counts(row: Array, fields: dict[str, Array], freedom: Array) -> tuple[Array, Array, Array]:
    """The slope, its error, and Pearson's dispersion, which may widen the error and never narrows it."""
    series = Series(len(freedom), row, row, fields)
    slope = series.slopes()
    expected, time = series.expected(slope)
    dispersion = series.by_fit((series.deaths - expected) ** 2 / expected) / freedom
    return slope, np.sqrt(np.maximum(dispersion, 1) / series.by_fit(expected * time**2)), dispersion


@np.errstate(all="ignore")
def fit_place_trend(points: pa.Array) -> pa.Array:
    fits = len(points)
    row, fields = flatten(points, "time", "rate")

    def count(chosen: Array) -> Array:
        return np.bincount(row[chosen], minlength=fits)

    def of(chosen: Array) -> tuple[Array, dict[str, Array]]:
        return row[chosen[row]], {name: values[chosen[row]] for name, values in fields.items()}

    size, has_deaths = np.bincount(row, minlength=fits), fields["rate"] > 0
    is_counted = count((fields["births"] > 0) & (fields["deaths"] >= 0)) == size
    is_first, is_last = np.diff(row, prepend=-1) != 0, np.diff(row, append=fits) != 0
    status = np.select(
        [
            size < 3,
            ~is_counted & (count(~has_deaths) > 0),
            (count(has_deaths & ~is_first) == 0) | (count(has_deaths & ~is_last) == 0),
        ],
        [
            "too short: no standard error",
            "too thin: a rate of zero, and no counts to fit instead",
            "too thin: no deaths but in the first period, or in the last",
        ],
        "ok",
    )
    freedom = np.where(status == "ok", size - 2.0, np.nan)
    slope, se, dispersion = _from_counts(*of(is_counted & (status == "ok")), freedom)
    rated, given = of(~is_counted & (status == "ok"))
    line = line_of(centred(given["time"], rated), centred(np.log(given["rate"]), rated), rated, freedom)
    slope = np.where(status == "ok", np.where(is_counted, slope, line[0]), np.nan)
    return to_struct(
        {"status": status}
        | change_with_limits(slope, np.where(is_counted, se, line[1]), freedom)
        | {"dispersion": np.where(is_counted, dispersion, np.nan)}
    )
