"""Invented birth histories, and the ways to save and load them."""

import numpy as np
import pandas as pd
import pyreadstat

from firstyear.loaders import registry
from firstyear.loaders.options import Options

NA = np.nan


def births(**changes):
    """Six births to three women interviewed in June 2014, each woman's latest first, as in a births recode."""
    return pd.DataFrame(
        {
            "v000": "KE6",
            "v001": [7, 7, 7, 7, 9, 12],
            "v003": [2, 2, 2, 2, 1, 3],
            "v005": [1_500_000] * 4 + [750_000, 250_000],
            "v008": 1374,
            "v011": [1000] * 4 + [1100, 1050],
            "v024": [10] * 4 + [2, 10],
            "v025": [2] * 4 + [1, 2],
            "v106": [1] * 4 + [3, 9],
            "v190": [1] * 4 + [5, 2],
            "bidx": [1, 2, 3, 4, 1, 1],
            "bord": [4, 3, 2, 1, 1, 1],
            "b0": [0, 2, 1, 0, 0, 0],
            "b3": [1370, 1330, 1330, 1250, 1360, 1290],
            "b4": [1, 2, 1, 2, 2, 1],
            "b5": [1, 0, 1, 0, 0, 0],
            "b6": [NA, 107, NA, 301, 299, 999],
            "b7": [NA, 0, NA, 12, 4, 24],
            "b10": [0, 1, 1, 5, 1, 3],
            "b11": [40, 80, 80, NA, NA, NA],
            "m18": [3, 5, 4, NA, 8, NA],
        }
        | changes
    )


def women(pattern):
    """The same births with one row a woman, and a woman who has none."""
    frame = births()
    own = [name for name in frame if name.startswith("v")]
    wide = frame.pivot(index=own, columns="bidx")
    wide.columns = [pattern.format(name, slot, 1 if name == "m18" else 2) for name, slot in wide.columns]
    return pd.concat([wide.reset_index(), frame[own].tail(1).assign(v001=20)], ignore_index=True)


def as_mics(dhs):
    """The same births in MICS's names and codes."""
    known = dhs.b6 < 400
    return pd.DataFrame(
        {
            "HH1": dhs.v001,
            "HH2": dhs.get("v002", 1),
            "LN": dhs.v003,
            "BHLN": dhs.bord,
            "BH3": dhs.b4,
            "BH4M": np.where(dhs.b10 <= 1, (dhs.b3 - 1) % 12 + 1, 98),
            "BH4Y": 1900 + (dhs.b3 - 1) // 12,
            "BH4C": dhs.b3,
            "BH5": 2 - dhs.b5,
            "BH9U": (dhs.b6 // 100).where(known | dhs.b6.isna(), 9),
            "BH9N": dhs.b6 % 100,
            "BH9C": dhs.b7,
            "WDOI": dhs.v008,
            "WDOB": dhs.v011,
            "HH6": dhs.v025,
            "HH7": dhs.v024,
            "welevel": dhs.v106,
            "windex5": dhs.v190,
            "wmweight": dhs.v005 / 1e6,
        }
    )


def save(frame, path, labels=None):
    path.parent.mkdir(parents=True, exist_ok=True)
    match path.suffix.lower():
        case ".dta":
            frame.to_stata(path, write_index=False, value_labels=labels)
        case ".sav":
            pyreadstat.write_sav(frame, str(path), variable_value_labels=labels, row_compress=True)
        case ".xpt":
            pyreadstat.write_xport(frame, str(path))
        case ".xlsx":
            frame.to_excel(path, index=False)
        case ".parquet":
            frame.to_parquet(path)
        case _:
            frame.to_csv(path, index=False)
    return path


def load_all(path, **options):
    return list(registry.read([path], Options(**options)))


def load(path, **options):
    (reading,) = load_all(path, **options)
    return reading


def history(reading):
    return reading.tables["birth_histories"].to_pydict()


def rules(reading):
    return {finding.rule: finding.severity for finding in reading.findings}
