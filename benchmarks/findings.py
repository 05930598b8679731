"""How often each fault that is planted in a simulated register is found. benchmarks.calibration has the false alarms.

python -m benchmarks.findings
"""

from __future__ import annotations

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import firstyear

SIZES = (100, 1_000, 10_000, 100_000, 1_000_000)
DAYS = [*(f"day {day}" for day in range(10)), "10-27 days"]
BANDS = [*DAYS, "28 days to under 3 months", "3-5 months", "6-11 months"]
# Each fault, and the rules that count as finding it.
FAULTS = {
    "half of first-day deaths lost": ("few_first_day_deaths", "few_early_deaths"),
    "four fifths of first-day deaths lost": ("few_first_day_deaths", "few_early_deaths"),
    "three fifths of neonatal deaths lost": ("few_early_deaths", "early_deaths_below_model"),
    "half of days 5-9 reported on day 7": ("heaping_day_7",),
    "one year 40% short": ("rate_jump",),
    "boys' deaths a quarter short": ("low_sex_ratio",),
    "deaths at 3-5 months tripled": ("mortality_rises_with_age",),
    "one total a tenth too high": ("subtotal_mismatch",),
}


def register(random: np.random.Generator, births: int, fault: str | None) -> pd.DataFrame:
    """Ten years by sex. The infant rate starts between 3 and 90, and the age pattern suits it, give or take."""
    start = np.exp(random.uniform(np.log(3), np.log(90)))
    rate = start * np.exp(-random.uniform(0, 0.04) * np.arange(10) + random.normal(0, 0.02, 10))
    neonatal = min(0.68, 1.3456 - 0.20727 * np.log(start)) + random.normal(0, 0.03)
    days = np.diff((np.array([*range(11), 28]) / 28) ** random.uniform(0.17, 0.28))
    shares = np.concatenate([neonatal * days, (1 - neonatal) * np.array([0.4, 0.3, 0.3])])
    boys = random.binomial(born := random.poisson(births, 10), 0.512)
    by_sex = np.concatenate([boys, born - boys])
    excess = random.uniform(0.06, 0.13)
    deaths = random.poisson(
        (by_sex * np.concatenate([rate * (1 + excess), rate * (1 - excess)]) / 1000)[:, None] * shares
    )

    kept = np.ones(deaths.shape)
    match fault:
        case "half of first-day deaths lost":
            kept[:, 0] = 0.5
        case "four fifths of first-day deaths lost":
            kept[:, 0] = 0.2
        case "three fifths of neonatal deaths lost":
            kept[:, : len(DAYS)] = 0.4
        case "one year 40% short":
            kept[[5, 15]] = 0.6
        case "boys' deaths a quarter short":
            kept[:10] = 0.75
        case "half of days 5-9 reported on day 7":
            moved = random.binomial(deaths[:, 5:10], 0.5)
            deaths[:, 5:10] -= moved
            deaths[:, 7] += moved.sum(axis=1)
        case "deaths at 3-5 months tripled":
            deaths[:, -2] += random.poisson(2 * deaths[:, -2].mean(), 20)
    deaths = random.binomial(deaths, kept)
    total = deaths.sum(axis=1)
    if fault == "one total a tenth too high":
        total[3] = round(1.1 * total[3])
    keys = {"year": np.tile(np.arange(2000, 2010), 2), "sex": np.repeat(["male", "female"], 10), "births": by_sex}
    return pd.DataFrame(keys | dict(zip(BANDS, deaths.T, strict=True)) | {"under 1 year": total})


def measure(folder: Path, clean: int, faulty: int, sizes: tuple[int, ...] = SIZES, seed: int = 0) -> pd.DataFrame:
    """The share of series that get any warning if clean, or the right one if faulty: by fault and yearly births."""
    random = np.random.default_rng(seed)
    series = [(fault, size) for fault in (None, *FAULTS) for size in sizes for _ in range(faulty if fault else clean)]
    table = pd.concat(register(random, size, fault).assign(place=f"Town {i}") for i, (fault, size) in enumerate(series))
    table.to_csv(folder / "simulated.csv", index=False)
    warehouse = firstyear.connect(folder / "warehouse")
    warehouse.load(folder / "simulated.csv")
    found = warehouse.sql("select place, rule from quality.finding_details where severity <> 'note'")
    rules = found.groupby("place").rule.agg(set)
    results = pd.DataFrame(series, columns=["fault", "births"]).fillna("clean")
    results["warned"] = [
        bool(seen if fault is None else seen & set(FAULTS[fault]))
        for seen, (fault, _) in zip((rules.get(f"Town {i}", set()) for i in range(len(series))), series, strict=True)
    ]
    return results.pivot_table("warned", "fault", "births", sort=False)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        print((100 * measure(Path(folder), clean=0, faulty=50)).round(1).to_string())


if __name__ == "__main__":
    main()
