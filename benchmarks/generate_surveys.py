"""A simulated survey's birth histories, under the names of a DHS births recode."""

from __future__ import annotations

import struct
from pathlib import Path

import numpy as np
import pandas as pd

# What firstyear reads of a births recode.
NEEDED_COLUMNS = [
    *("v000", "v001", "v005", "v008", "v011", "v021", "v024", "v025", "v106", "v190"),
    *("bord", "b0", "b3", "b4", "b5", "b6", "b7", "b10", "b11", "m18"),
]
# The true chances of dying before each age in months, for a child who is followed that long.
RISKS = {1: 0.030, 12: 0.055, 60: 0.080}

_LABELS = {
    "v024": {region: f"region {region}" for region in range(1, 13)},
    "v025": {1: "urban", 2: "rural"},
    "v106": {0: "no education", 1: "primary", 2: "secondary", 3: "higher"},
    "v190": {1: "poorest", 2: "poorer", 3: "middle", 4: "richer", 5: "richest"},
}
_FIRST_INTERVIEW = 1381  # January 2015
_BATCH = 100_000
# For each numpy type: Stata's code for it, and its missing value.
_STATA = {"i1": (251, 101), "<i2": (252, 32741), "<i4": (253, 2147483621), "S3": (3, "")}


def birth_history(births: int, clusters: int, seed: int) -> pd.DataFrame:
    """One row a birth, spread evenly over the 25 years before the interviews. NaN is missing."""
    random = np.random.default_rng(seed)
    cluster = np.sort(np.arange(births) % clusters)
    interview = _FIRST_INTERVIEW + random.integers(0, 6, clusters)[cluster]
    age_now = random.integers(0, 300, births)

    chance = random.random(births)
    day = np.minimum(random.geometric(0.2, births) - 1, 29)
    months = np.select(
        [chance < risk for risk in RISKS.values()],
        [0, random.integers(1, 12, births), 12 * random.integers(1, 5, births)],
        np.nan,
    )
    months[months > age_now] = np.nan
    order = random.geometric(0.3, births).clip(max=15)
    return pd.DataFrame(
        {
            "v000": "ZZ7",
            "v001": cluster + 1,
            "v005": np.round(1e6 * random.lognormal(-0.08, 0.4, clusters)).astype(int)[cluster],
            "v008": interview,
            "v011": interview - age_now - random.integers(15 * 12, 45 * 12, births),
            "v021": cluster + 1,
            "v024": random.integers(1, len(_LABELS["v024"]) + 1, clusters)[cluster],
            "v025": random.integers(1, 3, clusters)[cluster],
            "v106": random.integers(0, 4, births),
            "v190": random.integers(1, 6, births),
            "bord": order,
            "b0": 0,
            "b3": interview - age_now,
            "b4": random.integers(1, 3, births),
            "b5": np.isnan(months).astype(int),
            "b6": np.select([months == 0, months < 24], [100 + day, 200 + months], 300 + months // 12),
            "b7": months,
            "b10": np.where(random.random(births) < 0.98, 1, 5),
            "b11": np.where(order > 1, random.integers(9, 72, births), np.nan),
            "m18": np.where(age_now < 60, random.integers(1, 6, births), np.nan),
        }
    )


def write_dta(path: Path, births: int, columns: int = 500, clusters: int = 2000, seed: int = 0) -> None:
    """`birth_history` in Stata's format 114, as DHS ships it, with its variables spread among others of no meaning.

    Written directly, as pandas and pyreadstat need the whole wide table in memory, and minutes.
    """
    history = birth_history(births, clusters, seed)
    kinds = dict.fromkeys(NEEDED_COLUMNS, "i1") | dict.fromkeys(("v008", "v011", "b3", "b6", "b7", "b11"), "<i2")
    kinds |= {"v000": "S3", "v001": "<i4", "v005": "<i4", "v021": "<i4"}
    fields = [(f"s{number}", "i1" if number % 5 else "<i2") for number in range(columns - len(kinds))]
    for at, field in enumerate(kinds.items()):
        fields.insert(at * (columns // len(kinds)), field)

    record = np.dtype(fields)
    noise = np.random.default_rng(seed).integers(0, 10, min(births, _BATCH) * record.itemsize, np.uint8).view(record)
    with path.open("wb") as stream:
        stream.write(_header(fields, births))
        for first in range(0, births, _BATCH):
            part = history[first : first + _BATCH]
            rows = noise[: len(part)]
            for name, kind in kinds.items():
                rows[name] = part[name].fillna(_STATA[kind][1]).to_numpy()
            rows.tofile(stream)
        stream.writelines(_value_labels(name, labels) for name, labels in _LABELS.items())


def _header(fields: list[tuple[str, str]], rows: int) -> bytes:
    def padded(texts: list[str], width: int) -> bytes:
        return b"".join(text.encode().ljust(width, b"\0") for text in texts)

    return b"".join(
        (
            struct.pack("<4BHI81s18x", 114, 2, 1, 0, len(fields), rows, b"Simulated births"),
            bytes(_STATA[kind][0] for _, kind in fields),
            padded([name for name, _ in fields], 33),
            bytes(2 * (len(fields) + 1)),
            padded(["%9s" if kind == "S3" else "%8.0g" for _, kind in fields], 49),
            padded([name if name in _LABELS else "" for name, _ in fields], 33),
            bytes(81 * len(fields) + 5),
        )
    )


def _value_labels(name: str, labels: dict[int, str]) -> bytes:
    texts = [label.encode() + b"\0" for label in labels.values()]
    *starts, length = np.cumsum([0, *map(len, texts)])
    table = struct.pack(f"<{2 + 2 * len(texts)}i", len(texts), length, *starts, *labels) + b"".join(texts)
    return struct.pack("<i33s3x", len(table), name.encode()) + table
