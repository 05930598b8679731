"""How often the 95% limits of trends in counts, and of the age curves' parameters, hold the truth in simulation.

python -m benchmarks.trends
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pyarrow as pa

from benchmarks.generate_curves import TRUE_CURVE, as_bands, simulated_deaths
from firstyear.warehouse.udfs.age_curves import fit_age_curves
from firstyear.warehouse.udfs.count_trends import fit_count_trend

SIZES = (100, 1_000, 10_000, 100_000, 1_000_000)
TRUE_CHANGE = -4.0
EXPONENTIAL = {"a": 400.0, "alpha": 0.22, "b": 0.0, "c": 1.0, "beta": 1.0}
MODERN = {"a": 9000.0, "alpha": 40.0, "b": 80.0, "c": -0.5, "beta": 0.15}


class Design(NamedTuple):
    """The spreads are standard deviations on the log scale."""

    places: int
    years: int
    scatter: float = 0.0  # Of each place in each year.
    shocks: float = 0.0  # Of each year, shared by the places.
    sizes: float = 0.0  # Of the places' births.
    slopes: float = 0.0  # Of the places' own trends.


DESIGNS = {
    "one place, 15 years": Design(1, 15),
    "one place, 10 years, 10% scatter": Design(1, 10, scatter=0.1),
    "20 places, 15 years": Design(20, 15),
    "20 unequal places, 10% scatter": Design(20, 15, scatter=0.1, sizes=1),
    "20 unequal places, 2 years, 10% scatter": Design(20, 2, scatter=0.1, sizes=1),
    "20 places, 5% shocks that they share": Design(20, 15, shocks=0.05),
    "20 places whose trends differ by 2 points": Design(20, 15, slopes=0.02),
}


def simulated_trends(design: Design, births: int, runs: int, seed: int = 1) -> pa.Table:
    """The fits to registers whose rates are about 10 per 1,000, and fall by 4% a year."""
    random, shape = np.random.default_rng(seed), (runs, design.places, design.years)

    def noise(spread: float, *axes: int) -> np.ndarray:
        return random.normal(0, spread, (runs, *axes))

    time = np.arange(design.years) - (design.years - 1) / 2
    born = np.broadcast_to(np.ceil(births * np.exp(noise(design.sizes, design.places, 1))), shape)
    logs = (TRUE_CHANGE / 100 + noise(design.slopes, design.places, 1)) * time + noise(0.3, design.places, 1)
    logs += noise(design.scatter, design.places, design.years) + noise(design.shocks, 1, design.years)
    fields = {
        "place": np.broadcast_to(np.arange(design.places)[:, None], shape),
        "time": np.broadcast_to(2000 + time, shape),
        "deaths": random.poisson(born * 0.01 * np.exp(logs)),
        "births": born,
    }
    points = pa.StructArray.from_arrays([values.ravel() for values in fields.values()], list(fields))
    offsets = np.arange(runs + 1, dtype=np.int32) * design.places * design.years
    return pa.Table.from_struct_array(fit_count_trend(pa.ListArray.from_arrays(offsets, points)))


def trend_coverage(design: Design, births: int, runs: int = 2000) -> float:
    fits = simulated_trends(design, births, runs).to_pandas().dropna()
    return float(((fits.change_low < TRUE_CHANGE) & (fits.change_high > TRUE_CHANGE)).mean())


def curve_coverage(truth: dict[str, float], deaths: int, runs: int = 2000) -> float:
    """The least coverage of any parameter by 1.96 standard errors, where about so many deaths are expected."""
    births = round(deaths * 1e6 / simulated_deaths(100, 1_000_000, 0, truth).sum(axis=1).mean())
    bands = as_bands(simulated_deaths(runs, births, 1, truth), births)
    model, names = ("two_component", list(truth)) if truth["b"] else ("exponential", ["a", "alpha"])
    fits = pa.Table.from_struct_array(fit_age_curves(bands).flatten()).to_pandas()
    fits = fits[(fits.method == "poisson") & (fits.model == model) & (fits.status == "ok")]
    return min(float(((fits[name] - truth[name]).abs() < 1.96 * fits[f"{name}_se"]).mean()) for name in names)


def main() -> None:
    print("| births a year in a place |", " | ".join(f"{size:,}" for size in SIZES), "|")
    for name, design in DESIGNS.items():
        print(f"| {name} |", " | ".join(f"{100 * trend_coverage(design, size):.1f}" for size in SIZES), "|")
    counts = (100, 500, 2_000, 10_000, 100_000)
    print("\n| deaths |", " | ".join(f"{count:,}" for count in counts), "|")
    for name, truth in (("exponential", EXPONENTIAL), ("second hump", TRUE_CURVE), ("no hump, C = -0.5", MODERN)):
        print(f"| {name} |", " | ".join(f"{100 * curve_coverage(truth, count):.1f}" for count in counts), "|")


if __name__ == "__main__":
    main()
