"""The fits for single places against loops over scipy.optimize, on as many simulated towns as Brazil has, by 20 years.

python -m benchmarks.fits

Each loop is timed on a sample and scaled up, and must agree with the fit. Times are of the processor. It exits 1 if
a fit takes more than a tenth of its loop's time.
"""

from __future__ import annotations

import csv
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from math import exp, log
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
from scipy import optimize, special

from benchmarks.place_fits import as_lists, frame, smoothed
from firstyear.warehouse.udfs import joinpoints, log_quadratic
from firstyear.warehouse.udfs.arrays import to_struct
from firstyear.warehouse.udfs.place_trends import fit_place_trend

STATES, TOWNS, YEARS = 27, 207, 20
SHAPES = {"usual_k": 0.0, "few_early_k": 0.930987, "many_early_k": -0.629761, "fewest_early_k": 1.504714}
with Path(log_quadratic.__file__).with_suffix(".csv").open(encoding="utf-8") as stream:
    MODEL_A = {
        float(row["age_days"]): [float(row[name]) for name in "abcv"]
        for row in csv.DictReader(stream)
        if (row["model"], row["sex"]) == ("A", "total")
    }


def populations(**given: Any) -> pa.Array:
    """expect_log_quadratic's argument, for both sexes under model A."""
    size = len(next(iter(given.values())))
    absent = dict.fromkeys(("enmr", "nmr", "imr", "u5mr", "infant_deaths", "later_deaths"), np.nan)
    fields = {name: np.broadcast_to(values, size).astype(float) for name, values in (absent | SHAPES | given).items()}
    return to_struct({"model": np.full(size, "A"), "sex": np.full(size, "total")} | fields)


def looped_log_quadratic(week: float, month: float, year: float) -> list[float]:
    """k, and the expected infant rate with its limits."""

    def risk(age: float, h: float, k: float) -> float:
        a, b, c, v = MODEL_A[age]
        return exp(a + b * h + c * h * h + v * k)

    def level(miss: Callable[[float], float]) -> float:
        return optimize.brentq(miss, log(0.0005), log(0.6))

    def expected(k: float) -> float:
        h = level(lambda h: (1 - risk(365.25, h, k)) / (1 - risk(28, h, k)) - (1 - year) / (1 - month))
        return 1000 * risk(365.25, h, k)

    k = optimize.brentq(lambda k: risk(7, level(lambda h: risk(365.25, h, k) - year), k) - week, -2.5, 4)
    return [k, *(expected(SHAPES[name]) for name in ("usual_k", "few_early_k", "many_early_k"))]


def looped_areas(deaths: np.ndarray, births: np.ndarray) -> np.ndarray:
    """The smoothed rates. Their limits are computed too, as the fit's are."""

    def deviance(logs: np.ndarray) -> float:
        shape, scale = np.exp(logs)
        terms = special.gammaln(deaths + shape) - special.gammaln(shape) + shape * np.log(scale)
        return -(terms - (deaths + shape) * np.log(scale + births)).sum()

    found = optimize.minimize(deviance, [2, 6], method="Nelder-Mead", options={"xatol": 1e-6, "fatol": 1e-8})
    shape, scale = np.exp(found.x)
    special.gammaincinv(deaths + shape, [[0.025], [0.975]])
    return 1000 * (deaths + shape) / (births + scale)


def looped_trend(deaths: np.ndarray, births: np.ndarray) -> float:
    def deviance(line: np.ndarray) -> float:
        logs = line[0] + line[1] * np.linspace(-0.95, 0.95, YEARS)
        return (births * np.exp(logs) - deaths * logs).sum() / deaths.sum()

    return 100 * np.expm1(optimize.minimize(deviance, [-4, 0], tol=1e-7).x[1] / 10)


def looped_joinpoints(deaths: np.ndarray, births: np.ndarray) -> None:
    """One local search for each number of joinpoints. That is less than the fit does, so they need not agree."""
    time, y = np.arange(YEARS), np.log(deaths / births)

    def residuals(values: np.ndarray) -> np.ndarray:
        knots, turns = np.split(values[2:], 2)
        return np.sqrt(deaths) * (y - values[0] - values[1] * time - turns @ np.maximum(0, time - knots[:, None]))

    for count in range(4):
        optimize.least_squares(residuals, [y[0], 0, *np.linspace(0, YEARS, count + 2)[1:-1], *np.zeros(count)])


def _timed(work: Callable[[], Any]) -> tuple[Any, float]:
    start = time.process_time()
    return work(), time.process_time() - start


def _looped(fit: Callable[..., Any], sample: int, *columns: Sequence[Any] | np.ndarray) -> tuple[np.ndarray, float]:
    found, seconds = _timed(lambda: [fit(*values) for values in zip(*(c[:sample] for c in columns), strict=True)])
    return np.array(found), seconds * len(columns[0]) / sample


def measure() -> Iterator[tuple[str, float, float]]:
    """Each fit's seconds, and its loop's. The towns are all large enough for every fit."""
    random, shape = np.random.default_rng(0), (STATES * TOWNS, YEARS)
    births = random.poisson(5000 + random.lognormal(8, 1, (shape[0], 1)), shape)
    risk = random.lognormal(0, 0.25, (shape[0], 1)) * np.exp(-0.02 * np.arange(YEARS))
    by_age = (random.poisson(births * risk * np.array([0.008, 0.002, 0.005])[:, None, None]) + 1).cumsum(axis=0)
    deaths, risks = by_age[2], (by_age / births).reshape(3, -1)

    given = populations(**dict(zip(("enmr", "nmr", "imr"), 1000 * risks, strict=True)))
    # In batches of the engine's size.
    fits, ours = _timed(
        lambda: [log_quadratic.expect_log_quadratic(given[at : at + 2048]) for at in range(0, len(given), 2048)]
    )
    answers, plain = _looped(looped_log_quadratic, 2048, *risks.tolist())
    np.testing.assert_allclose(
        frame(fits[0])[["k", "expected_imr", "expected_imr_low", "expected_imr_high"]], answers, atol=1e-6
    )
    yield "log-quadratic", ours, plain

    sets = [values.T.reshape(-1, TOWNS) for values in (deaths, births)]
    fits, ours = _timed(lambda: smoothed(*sets))
    answers, plain = _looped(looped_areas, 40, *sets)
    np.testing.assert_allclose(fits.smoothed_rate[: answers.size], answers.ravel(), rtol=1e-4)
    yield "small areas", ours, plain

    points = as_lists(time=np.arange(YEARS), rate=deaths / births, deaths=deaths, births=births)
    fits, ours = _timed(lambda: fit_place_trend(points))
    answers, plain = _looped(looped_trend, 200, deaths, births)
    np.testing.assert_allclose(frame(fits).annual_change_percent[:200], answers, atol=1e-3)
    yield "trends", ours, plain

    yield (
        "joinpoints",
        _timed(lambda: joinpoints.fit_joinpoints(points))[1],
        _looped(looped_joinpoints, 30, deaths, births)[1],
    )


def main() -> int:
    results = list(measure())
    results.append(("all four", sum(ours for _, ours, _ in results), sum(plain for *_, plain in results)))
    print("| fit | firstyear, s | loop, s | ratio |\n|---|---|---|---|")
    for name, ours, plain in results:
        print(f"| {name} | {ours:.2f} | {plain:.1f} | {ours / plain:.3f} |")
    return int(any(ours > plain / 10 for _, ours, plain in results))


if __name__ == "__main__":
    sys.exit(main())
