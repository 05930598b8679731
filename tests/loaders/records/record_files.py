"""Writing small files of records, and looking at what was read from them."""

from collections import Counter

import pandas as pd

from firstyear.loaders import registry
from firstyear.loaders.options import Options


def write_rows(folder, name, header, rows, encoding="utf-8"):
    lines = [header, *(row if isinstance(row, str) else ",".join(map(str, row)) for row in rows)]
    (folder / name).write_text("\n".join(lines) + "\n", encoding)
    return folder / name


def read(*paths, resources=None, **options):
    (reading,) = registry.read(paths, Options(**options), resources)
    return reading


def totals(reading, table, *keys):
    found = Counter()
    for row in reading.tables[table].to_pylist():
        found[row[keys[0]] if len(keys) == 1 else tuple(row[key] for key in keys)] += row[table]
    return dict(found)


def coverage(reading):
    keys = ("deaths_from", "deaths_to", "born_from", "born_to")
    return [
        (row["place"], *(row[key] and f"{row[key]:%Y-%m}" for key in keys))
        for row in reading.tables["coverage"].to_pylist()
    ]


def rules(reading):
    return {finding.rule for finding in reading.findings}


def days(first, last):
    return [day.date() for day in pd.date_range(first, last)]


def by_group(reading, measure, dimension, *keys):
    """A dimension's births or deaths by category, or by other columns."""
    found, keys = Counter(), keys or ("category",)
    for row in reading.tables[f"{measure}_by_group"].to_pylist():
        if row["dimension"] == dimension:
            found[row[keys[0]] if len(keys) == 1 else tuple(row[key] for key in keys)] += row[measure]
    return dict(found)
