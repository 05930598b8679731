"""Simulated data whose truth is known: a birth register, and a survey's birth histories."""

from __future__ import annotations

import numpy as np
import pandas as pd

from firstyear.warehouse.schema import DAYS_IN_MONTH

MONTHLY_BANDS = {"under 1 day": 0, "1-6 days": 1, "7-27 days": 7, "28 days to under 2 months": 28} | {
    f"{month} months": month * DAYS_IN_MONTH for month in range(2, 12)
}


def register(
    first_year: int = 1943, years: int = 9, boom: float = 0.45, winter_peak: float = 0.4, daily_births: float = 2000
) -> tuple[pd.Series, pd.DataFrame]:
    """Births by month, and the expected deaths of each day's births at each age in days.

    Births rise by `boom` over the fourth year and ease off. Postneonatal risk is `winter_peak` above its mean in
    mid-January. The deaths have the columns born, died (both months), age_days and deaths; they include those of
    children born in the year before the register starts.
    """
    days = pd.date_range(f"{first_year - 1}-01-01", f"{first_year + years}-12-31")
    born = np.arange((days.year < first_year + years).sum())
    time, ages = born / 365.25 - 1, np.arange(365)
    births = daily_births * (1 + boom / (1 + np.exp(-8 * (time - 3.4))) * np.exp(-0.1 * np.maximum(time - 4, 0)))
    risk = np.where(ages < 28, 0.0082 / (ages + 1) ** 1.25, 0.000095 * np.exp(-0.0072 * (ages - 28)))
    died = born[:, None] + ages
    season = np.cos(2 * np.pi * (days.day_of_year.to_numpy()[died] - 15) / 365.25)
    hazard = risk * (1 + winter_peak * season * (ages >= 28))
    deaths = births[:, None] * hazard * np.cumprod(1 - hazard, axis=1) / (1 - hazard)
    months = pd.Categorical(days.strftime("%Y-%m"))
    cells = pd.DataFrame(
        {"born": months[born.repeat(365)], "died": months[died.ravel()], "age_days": np.tile(ages, len(born))}
    )
    cells = (
        cells.assign(deaths=deaths.ravel()).groupby(["born", "died", "age_days"], observed=True, as_index=False).sum()
    )
    cells = cells.astype({"born": str, "died": str})
    by_month = pd.Series(births).groupby(np.asarray(months[born])).sum()
    in_years = cells["died"].between(f"{first_year}-01", f"{first_year + years - 1}-12")
    return by_month[by_month.index >= str(first_year)], cells[in_years]


def register_table(births: pd.Series, deaths: pd.DataFrame, bands: dict[str, float]) -> pd.DataFrame:
    """The register as an office would print it: a row a month, with births and the deaths in each band."""
    age = pd.cut(deaths["age_days"], [*bands.values(), 365], right=False, labels=list(bands)).astype(str)
    table = deaths.groupby(["died", age])["deaths"].sum().unstack()[list(bands)]
    return pd.concat([births.rename("births"), table], axis=1).rename_axis("period").reset_index()


def birth_histories(births: int = 14_000, clusters: int = 150, seed: int = 1) -> pd.DataFrame:
    """A DHS births recode. Mortality falls by 3% a year, and half the deaths of days 5 to 9 are reported on day 7."""
    random = np.random.default_rng(seed)
    cluster, months_ago = random.integers(0, clusters, births), random.integers(0, 240, births)
    interview = 1443 + cluster % 4  # March to June 2020
    rural, sex, education = (
        cluster % 3 > 0,
        random.integers(1, 3, births),
        random.choice(4, births, p=[0.3, 0.4, 0.2, 0.1]),
    )
    frailty = np.exp(0.0025 * months_ago + 0.25 * rural + 0.2 * (sex == 1) - 0.15 * education - 0.15)
    chance = random.random(births) / frailty
    day = np.minimum(np.floor(random.gamma(0.55, 8, births)), 29).astype(int)
    day[(day >= 5) & (day <= 9) & (random.random(births) < 0.5)] = 7
    month = 1 + random.choice(11, births, p=(fall := np.exp(-0.15 * np.arange(11))) / fall.sum())
    later = np.minimum(12 + np.floor(random.exponential(15, births)), 59)
    age = np.select(
        [chance < 0.028, chance < 0.052, chance < 0.075],
        [0, month, np.where(later < 24, later, later // 12 * 12)],
        np.nan,
    )
    age[age > months_ago] = np.nan
    order = np.minimum(random.geometric(0.3, births), 12)
    return pd.DataFrame(
        {
            "v021": cluster + 1,
            "v005": np.round(1e6 * random.lognormal(-0.05, 0.3, clusters))[cluster].astype(int),
            "v008": interview,
            "v011": interview - months_ago - np.clip(200 + 24 * order + random.integers(-20, 90, births), 180, 590),
            "v024": cluster % 4 + 1,
            "v025": rural + 1,
            "v106": education,
            "v190": np.clip(education + random.integers(0, 3, births), 1, 5),
            "bord": order,
            "b0": 0,
            "b3": interview - months_ago,
            "b4": sex,
            "b5": np.isnan(age).astype(int),
            "b6": pd.array(np.select([age == 0, age < 24], [100 + day, 200 + age], 300 + age // 12), "Int64"),
            "b7": pd.array(age, "Int64"),
            "b10": 1,
            "b11": pd.array(np.where(order > 1, random.integers(12, 66, births), np.nan), "Int64"),
        }
    )
