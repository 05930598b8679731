"""A simulated country's towns, as its statistics office would table them: births, and deaths in three age bands."""

from __future__ import annotations

import numpy as np
import pandas as pd

STATES = 27
RISKS = {"0-6 days": 0.007, "7-27 days": 0.002, "28-364 days": 0.004}
BOYS_EXCESS = 0.1  # Their risk is this much above that of both sexes, and that of girls as much below.


def name_of(number: int) -> str:
    return f"Town {number:04d}"


def _table(towns: int, births_share: float, **axes: list[str]) -> pd.DataFrame:
    """The median town has 240 births a year. Each row has `births_share` of those."""
    random = np.random.default_rng(0)
    keys = pd.MultiIndex.from_product([map(name_of, range(towns)), *axes.values()], names=["place", *axes])
    table = keys.to_frame(index=False)
    table["births"] = random.poisson(np.repeat(12 * births_share * random.lognormal(3, 1.2, towns), len(keys) // towns))
    excess = np.where(table.sex == "male", BOYS_EXCESS, -BOYS_EXCESS) if "sex" in axes else 0
    return table.assign(**{band: random.poisson(table.births * risk * (1 + excess)) for band, risk in RISKS.items()})


def by_year_and_sex(towns: int, years: range) -> pd.DataFrame:
    return _table(towns, 1 / 2, year=list(map(str, years)), sex=["male", "female"])


def by_month(towns: int, years: range) -> pd.DataFrame:
    return _table(towns, 1 / 12, period=[f"{year}-{month:02d}" for year in years for month in range(1, 13)])


def with_states(table: pd.DataFrame) -> pd.DataFrame:
    """A table by year and sex, with each town's state as its region, and the states' own rows."""
    towns = table.assign(region=[f"State {number % STATES + 1:02d}" for number in pd.factorize(table.place)[0]])
    states = towns.drop(columns="place").groupby(["region", "year", "sex"], as_index=False).sum()
    return pd.concat([towns, states.rename(columns={"region": "place"})])
