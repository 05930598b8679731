"""How well the fits for single places do on simulated registers: trends, joinpoints and small areas.

python -m benchmarks.place_fits
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import closing
from functools import partial
from itertools import combinations

import duckdb
import numpy as np
import pandas as pd
import pyarrow as pa

from benchmarks.findings import SIZES
from firstyear.warehouse import udfs
from firstyear.warehouse.build import database
from firstyear.warehouse.build.models import built_in
from firstyear.warehouse.udfs import joinpoints
from firstyear.warehouse.udfs.arrays import flatten, to_lists, to_struct
from firstyear.warehouse.udfs.place_trends import fit_place_trend
from firstyear.warehouse.udfs.small_areas import fit_area_prior, smooth_area

YEARS = np.arange(20.0)
STRAIGHT, BENT = -0.03 * YEARS, -0.06 * np.minimum(YEARS, 9)


def as_lists(**fields: np.ndarray | float) -> pa.Array:
    """Arrays by fit and point, as a function's argument."""
    arrays = np.broadcast_arrays(*fields.values())
    fits, points = arrays[0].shape
    columns = {name: values.astype(float).ravel() for name, values in zip(fields, arrays, strict=True)}
    return to_lists(np.arange(fits).repeat(points), fits, columns)


def frame(structs: pa.Array) -> pd.DataFrame:
    return pa.Table.from_struct_array(structs).to_pandas()


def _deaths(random: np.random.Generator, logs: np.ndarray, births: int, runs: int, scatter: float) -> np.ndarray:
    return random.poisson(births * 0.015 * np.exp(logs + random.normal(0, scatter, (runs, len(logs)))))


def trend_coverage(births: int, years: int, scatter: float, counted: bool = True, runs: int = 2000) -> float:
    """Among the series that are thick enough for a figure."""
    deaths = _deaths(np.random.default_rng(1), STRAIGHT[:years], births, runs, scatter)
    points = as_lists(time=YEARS[:years], rate=deaths / births, deaths=deaths if counted else np.nan, births=births)
    fits, truth = frame(fit_place_trend(points))[deaths.sum(axis=1) >= 20], 100 * np.expm1(-0.03)
    fits = fits[fits.status == "ok"]
    return ((fits.change_low < truth) & (truth < fits.change_high)).mean() if len(fits) > 100 else np.nan


def joinpoint_results(births: int, logs: np.ndarray, runs: int = 1000) -> dict[str, float]:
    """A segment's truth is the mean change between its own years. The years scatter by 2% beyond chance."""
    deaths = _deaths(np.random.default_rng(2), logs, births, runs, 0.02)
    deaths = deaths[(deaths.min(axis=1) > 0) & (deaths.mean(axis=1) >= 10)]
    if len(deaths) < 100:
        return dict.fromkeys(("covered", "any", "clear"), np.nan)
    found = frame(joinpoints.fit_joinpoints(as_lists(time=YEARS, rate=deaths / births, deaths=deaths)).flatten())
    start, end, series = found.from_time.astype(int), found.to_time.astype(int), (found.from_time == 0).cumsum()
    truth = 100 * np.expm1((logs[end] - logs[start]) / (end - start))
    return {
        "covered": ((found.change_low < truth) & (truth < found.change_high)).mean(),
        "any": (start > 0).groupby(series).any().mean(),
        "clear": (found.turn_p_value < 0.05).groupby(series).any().mean(),
    }


def every_joinpoint(y: np.ndarray, weight: np.ndarray, count: int) -> tuple[int, ...]:
    """The best joinpoints, by trying all of them."""
    time, root = np.arange(len(y)), np.sqrt(weight)
    ways = np.array(list(combinations(range(2, len(y) - 2 * count), count))) + 2 * np.arange(count)
    hinges = np.maximum(0, time - np.insert(ways, 0, 0, axis=1)[..., None])
    terms = np.insert(hinges, 0, 1, axis=1) * root
    moments = terms @ (root * y)
    explained = (np.linalg.solve(terms @ terms.transpose(0, 2, 1), moments[..., None])[..., 0] * moments).sum(axis=1)
    return tuple(ways[explained.argmax()])


def search_agreement(years: int, runs: int) -> float:
    """The share of wandering series in which the search finds the very best of the most joinpoints allowed."""
    random = np.random.default_rng(3)
    logs = random.normal(0, 0.01, (runs, years)).cumsum(axis=1).cumsum(axis=1)
    deaths = random.poisson(random.lognormal(6, 1.5, (runs, 1)) * np.exp(logs)) + 1
    points = flatten(as_lists(time=np.arange(years), rate=deaths, deaths=deaths), "time")
    with np.errstate(all="ignore"):
        knots, _ = joinpoints.search(joinpoints.batch_of(*points, np.arange(runs))[0])[-1]
    best = [every_joinpoint(np.log(series), series, knots.shape[1]) for series in deaths]
    return float((knots == best).all(axis=1).mean())


def smoothed(deaths: np.ndarray, births: np.ndarray) -> pd.DataFrame:
    """Counts by set and place, as models.small_areas treats them."""
    prior = frame(fit_area_prior(as_lists(deaths=deaths, births=births)))
    given = {name: prior[name].to_numpy().repeat(deaths.shape[1]) for name in prior}
    given |= {"deaths": deaths.ravel() * 1.0, "births": births.ravel() * 1.0}
    return frame(smooth_area(to_struct(given))).assign(**given)


def area_results(births: int, places: int, spread: float, sizes: float = 0, cells: int = 40_000) -> dict[str, float]:
    """True rates lie about 15 per 1,000. `spread` is theirs, and `sizes` that of the births, on the log scale."""
    random, shape = np.random.default_rng(4), (cells // places, places)
    born = np.ceil(births * random.lognormal(0, sizes, shape))
    truth = 15 * random.lognormal(-(spread**2) / 2, spread, shape)
    found = smoothed(random.poisson(born * truth / 1000), born).assign(truth=truth.ravel()).dropna()
    rate = 1000 * found.deaths / found.births
    return {
        "error": ((found.smoothed_rate - found.truth) ** 2).mean() / ((rate - found.truth) ** 2).mean(),
        "covered": found.truth.between(found.smoothed_low, found.smoothed_high).mean(),
        "outliers": 1 - rate.between(found.funnel_low, found.funnel_high).mean(),
    }


def region_coverage(births: int, regions: int, spread: float, surveys: int = 500) -> float:
    """Surveyed regions of unequal size about a rate of 60, whose errors are known, with a design effect of 1.5."""
    random, shape = np.random.default_rng(5), (surveys, regions)
    truth, worth = 60 * random.lognormal(0, spread, shape), births / 1500 * random.lognormal(0, 0.4, shape)
    rate = random.poisson(truth * worth) / worth
    survey, category = np.indices(shape).reshape(2, -1)
    rates = pd.DataFrame({"survey": survey, "category": category, "place": survey, "truth": truth.ravel()}).assign(
        rate=rate.ravel(), se=np.sqrt(rate / worth).ravel(), dimension="region", years_before="0-9"
    )
    with closing(duckdb.connect()) as connection:
        udfs.create(connection, "fit_fay_herriot")
        others = ("source", "subgroup", "period", "period_start", "period_end", "indicator", "flag")
        connection.register("rates", rates.assign(**dict.fromkeys(others, "")))
        connection.execute("create schema survey; create table survey.rates as from rates")
        for model in (built_in().models[name] for name in ("join_flags", "staging.smoothed_regions")):
            database.create(connection, model)
        query = "select avg((truth between smoothed_low and smoothed_high)::integer) from staging.smoothed_regions"
        return connection.execute(f"{query} join rates using (place, category)").fetchall()[0][0]


def table(title: str, lines: Mapping[str, Callable[[int], float]], sizes: tuple[int, ...], digits: int = 1) -> None:
    print(f"\n| {title} |", " | ".join(f"{size:,}" for size in sizes), "|")
    for name, measure in lines.items():
        print(f"| {name} |", " | ".join(f"{100 * measure(size):.{digits}f}".replace("nan", "") for size in sizes), "|")


def main() -> None:
    trends = {
        "counts, 20 years": lambda births: trend_coverage(births, 20, 0),
        "counts, 5 years, 10% scatter": lambda births: trend_coverage(births, 5, 0.1),
        "rates alone, 10 years, 10% scatter": lambda births: trend_coverage(births, 10, 0.1, counted=False),
    }
    table("trends: limits that hold the truth", trends, SIZES)
    lines = {
        f"{shape}: {result}": lambda births, logs=logs, result=result: joinpoint_results(births, logs)[result]
        for shape, logs in (("straight", STRAIGHT), ("bent", BENT))
        for result in ("covered", "any", "clear")
    }
    table("joinpoints", lines, SIZES[1:])
    print(f"\nThe search finds the best five joinpoints of 36 years in {100 * search_agreement(36, 100):.1f}%.")
    designs = {
        "200 places that vary by a quarter": (200, 0.25, 0),
        "200 unequal places that vary by a tenth": (200, 0.1, 1),
        "20 unequal places that vary by a quarter": (20, 0.25, 1),
        "5 unequal places that vary by a half": (5, 0.5, 1),
        "200 unequal places of one rate": (200, 0, 1),
        "20 places of one rate": (20, 0, 0),
    }
    for result in ("error", "covered", "outliers"):
        lines = {
            name: lambda births, design=design, result=result: area_results(births, *design)[result]
            for name, design in designs.items()
        }
        table(f"small areas: {result}", lines, (100, 200, *SIZES[1:]), 2 if result == "outliers" else 1)
    lines = {f"{count} regions": partial(region_coverage, regions=count, spread=0.25) for count in (5, 30)}
    table("survey regions: covered", lines, (300, 1_000, 10_000))


if __name__ == "__main__":
    main()
