"""A simulated state whose truth is known: its districts' counts, its groups and causes, and its boundaries."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

STATE, ROWS, COLUMNS = "Simulated state", 5, 8
NAMES = [f"Simulated district {number:02d}" for number in range(1, ROWS * COLUMNS + 1)]
YEARS = np.arange(2004, 2024)
STAGES = {"0-6 days": 0.5, "7-27 days": 0.17, "28-364 days": 0.33}
# Each group's share of the births and of the deaths.
MOTHERS = {
    "under 20": (0.08, 0.13),
    "20-24": (0.2, 0.22),
    "25-29": (0.3, 0.26),
    "30-34": (0.26, 0.22),
    "35 and over": (0.16, 0.17),
}
WEIGHTS = {"under 1500 g": (0.013, 0.5), "1500-2499 g": (0.065, 0.17), "2500 g and over": (0.922, 0.33)}
CAUSES = {"Q24.9": 0.24, "P07.2": 0.2, "P36.9": 0.1, "P22.0": 0.08, "R95": 0.07, "J18.9": 0.05, "P96.8": 0.26}


def counts(seed: int = 3) -> pd.DataFrame:
    """The rate falls by 5% a year until 2014 and by 1% after. It rises to the east, and is doubled in one district."""
    random = np.random.default_rng(seed)
    risk = np.exp(0.05 * (np.arange(len(NAMES)) % COLUMNS - 3.5))
    sizes = random.lognormal(7.2, 0.9, len(NAMES))
    risk[20], sizes[20] = 2.0, 3000
    level = 0.016 * 0.95 ** (np.minimum(YEARS, 2014) - 2004) * 0.99 ** np.maximum(YEARS - 2014, 0)
    table = pd.MultiIndex.from_product([NAMES, YEARS], names=["place", "year"]).to_frame(index=False)
    table["births"] = random.poisson(sizes.repeat(len(YEARS)))
    expected = table["births"] * np.outer(risk, level).ravel()
    table["stillbirths"] = random.poisson(0.6 * expected)
    for stage, share in STAGES.items():
        table[stage] = random.poisson(share * expected)
    whole = table.drop(columns="place").groupby("year", as_index=False).sum().assign(place=STATE)
    return pd.concat([table.assign(region=STATE), whole], ignore_index=True)


def details(table: pd.DataFrame, seed: int = 3) -> dict[str, pd.DataFrame]:
    """The state's last year by mother's age, by birthweight and by cause."""
    random, last = np.random.default_rng(seed), table.iloc[-1]
    keys, deaths = {"place": STATE, "year": last["year"]}, sum(last[stage] for stage in STAGES)

    def by_group(name: str, groups: dict[str, tuple[float, float]]) -> pd.DataFrame:
        born, died = map(random.multinomial, (last["births"], deaths), zip(*groups.values(), strict=True))
        return pd.DataFrame(keys | {name: list(groups), "births": born, "infant deaths": died})

    by_cause = {
        "cause": ["all", *CAUSES],
        "infant deaths": [deaths, *random.multinomial(deaths, list(CAUSES.values()))],
    }
    return {
        "mothers": by_group("mother's age", MOTHERS),
        "weights": by_group("birthweight", WEIGHTS),
        "causes": pd.DataFrame(keys | by_cause),
    }


def boundaries() -> dict[str, Any]:
    """A honeycomb, as GeoJSON."""
    corners = np.exp(1j * np.radians(np.arange(30, 391, 60))) / np.sqrt(3)
    features = []
    for number, name in enumerate(NAMES):
        row, column = divmod(number, COLUMNS)
        ring = (column + row % 2 / 2 - 1j * row * np.sqrt(3) / 2 + corners) / 10
        geometry = {"type": "Polygon", "coordinates": [np.column_stack([ring.real, ring.imag]).round(4).tolist()]}
        features.append({"type": "Feature", "properties": {"name": name}, "geometry": geometry})
    return {"type": "FeatureCollection", "features": features}
