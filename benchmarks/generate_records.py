"""Simulated birth records and their infant deaths, as a civil register would export them."""

from __future__ import annotations

from datetime import date
from pathlib import Path

import numpy as np
import pyarrow as pa
from pyarrow import csv

LAST_YEAR = 2020
RISK = 0.012
DETAILS = ("birthweight", "gestation", "mother_age")
_CAUSES = ["P072", "P073", "P220", "P369", "P219", "P011", "Q249", "Q000", "Q913", "R95", "J189", "A09", "W78"]
_BATCH = 1_000_000


def _details(random: np.random.Generator, size: int) -> dict[str, np.ndarray]:
    weeks = np.clip(41 - random.geometric(0.35, size), 22, None)
    grams = np.clip(random.normal(3400 - 160 * (40 - weeks), 420), 300, None).astype(np.int16)
    return dict(zip(DETAILS, (grams, weeks, 14 + random.binomial(34, 0.4, size)), strict=True))


def write_records(
    folder: Path, births: int, places: int, years: int, seed: int, other_columns: int = 0, *, details: bool = False
) -> tuple[Path, Path]:
    """Write births.csv and deaths.csv, in no order, for the years up to LAST_YEAR. Each infant dies with chance RISK.

    The columns are id, place, sex, birth_date and `other_columns` of two-digit codes. The deaths, which run into the
    year after, also have death_date. `details` adds birthweight, gestation and mother_age, and to the deaths a cause.
    """
    random = np.random.default_rng(seed)
    first, after = ((date(year + 1, 1, 1) - date(1970, 1, 1)).days for year in (LAST_YEAR - years, LAST_YEAR))
    names = pa.array([f"District {number:04}" for number in range(1, places + 1)])
    sizes = np.cumsum(random.lognormal(size=places))
    folder.mkdir(parents=True, exist_ok=True)
    paths = folder / "births.csv", folder / "deaths.csv"
    with paths[0].open("wb") as births_file, paths[1].open("wb") as deaths_file:
        others = [f"item_{number}" for number in range(other_columns)]
        header = ",".join(["id", "place", "sex", "birth_date", *(DETAILS if details else ()), *others])
        births_file.write(f"{header}\n".encode())
        deaths_file.write(f"{header},death_date{',cause' * details}\n".encode())
        style = csv.WriteOptions(include_header=False, quoting_style="none")
        for done in range(0, births, _BATCH):
            size = min(_BATCH, births - done)
            born = random.integers(first, after, size, dtype=np.int32)
            table = pa.table(
                {
                    "id": np.arange(done + 1, done + size + 1),
                    "place": names.take(np.searchsorted(sizes, random.random(size) * sizes[-1])),
                    "sex": pa.array(["F", "M"]).take((random.random(size) < 0.512).astype(np.int8)),
                    "birth_date": pa.array(born, pa.date32()),
                    **(_details(random, size) if details else {}),
                    **{name: random.integers(10, 100, size, dtype=np.int8) for name in others},
                }
            )
            dead = np.flatnonzero(random.random(size) < RISK)
            ages = (365 * random.random(len(dead)) ** 6).astype(np.int32)  # Two thirds die under 28 days.
            died = pa.array(born[dead] + ages, pa.date32())
            csv.write_csv(table, births_file, style)
            deaths = table.take(dead).append_column("death_date", died)
            if details:
                deaths = deaths.append_column("cause", pa.array(random.choice(_CAUSES, len(dead))))
            csv.write_csv(deaths, deaths_file, style)
    return paths
