"""The checks that every table of cells must pass."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from firstyear.loaders.labels.ages import Band, crossing
from firstyear.loaders.tables.column import Column, keys_of
from firstyear.warehouse.errors import Choice, InputError, Question
from firstyear.warehouse.schema import FIELDS, INDICATOR_AGES, conform

VALUES = {"births": "births", "deaths": "deaths", "population": "population", "published_rates": "rate"}
VALUES |= {"stillbirths": "stillbirths"}
_SERIES = ("place", "sex", "subgroup", "period", "month_unknown", "birth_period", "cause", "definition")
_KEYS = (*_SERIES, "indicator", "age_from_days", "age_to_days")
_ONE_VALUE = "Load them as separate sources."


def rate_columns(of: str | Band) -> dict[str, Any]:
    """The indicator and ages of a published rate."""
    if isinstance(of, Band):
        indicator = next((name for name, ages in INDICATOR_AGES.items() if ages == (of.start, of.end)), None)
        return {"indicator": indicator, **of.columns()}
    start, end = INDICATOR_AGES.get(of, (None, None))
    return {"indicator": of, "age": None, "age_from_days": start, "age_to_days": end}


def checked(
    file: str,
    table: str,
    data: pa.Table,
    rows: pa.Array,
    *,
    remedy: str = _ONE_VALUE,
    value: str = "",
    coded: Mapping[str, Column[Any]] | None = None,
) -> pa.Table:
    """`data` conformed, with each cell once. `rows` are the file's row numbers, and `coded` columns that are at hand.

    Refuses a negative value, age bands that cross, and two values for one cell (with `remedy`).
    A cell that is repeated with the same value, or with none, is kept once.
    """
    ordered = _keys(data, _KEYS, coded or {})
    ordered.sort()
    keys = _keys(data, _KEYS, coded or {}) if (ordered[1:] == ordered[:-1]).any() else None
    del ordered
    data, value = conform(table, data), value or VALUES[table]
    if (negative := pc.index(pc.less(data[value], 0), True).as_py()) >= 0:
        problem = f"{_describe(data, negative, value)} is negative ({data[value][negative].as_py():.15g})"
        mark = f"{data[value][negative].as_py():.15g}"
        choices = [Choice(f"{mark} stands for an unknown value", {"missing": (mark,)})]
        remedy = "If it stands for a value that is not known, give it as --missing."
        raise Question(file, problem, remedy, choices, row=rows[negative].as_py())
    if keys is not None:
        kept = _once_each(file, data, keys, value, rows, remedy)
        data, rows = data.take(kept), rows.take(pa.array(kept))
    if table == "deaths":
        _refuse_crossing(file, data, rows)
    return data


def _keys(data: pa.Table, names: tuple[str, ...], coded: Mapping[str, Column[Any]]) -> np.ndarray:
    present = (name for name in names if name in data.column_names)
    return keys_of((coded[name] if name in coded else Column.of_arrow(data[name]) for name in present), data.num_rows)


def _once_each(file: str, data: pa.Table, keys: np.ndarray, value: str, rows: pa.Array, remedy: str) -> np.ndarray:
    """The position of each cell's first row with a value, or failing that of its first row."""
    count = data.num_rows
    groups, values = np.unique(keys, return_inverse=True)[1], data[value].to_numpy()
    first = np.full(groups.max(initial=-1) + 1, 2 * count)
    np.minimum.at(first, groups, np.arange(count) + count * np.isnan(values))
    first %= max(count, 1)
    for clash in np.flatnonzero((values != values[first[groups]]) & ~np.isnan(values))[:1]:
        earlier = int(first[groups[clash]])
        row, earlier_row = rows[int(clash)].as_py(), rows[earlier].as_py()
        where = f" in row {earlier_row}" if earlier_row not in (None, row) else ""
        problem = f"two values for {_describe(data, earlier, value)}: {values[clash]:.15g}, and {values[earlier]:.15g}"
        raise InputError(file, problem + where, remedy, row=row)
    return np.sort(first)


def _refuse_crossing(file: str, data: pa.Table, rows: pa.Array) -> None:
    """Bands may differ from one place or period to another; only those of one series of cells must nest."""
    distinct = data.select(["age_from_days", "age_to_days"]).drop_null().group_by(["age_from_days", "age_to_days"])
    if not crossing((band["age_from_days"], band["age_to_days"]) for band in distinct.aggregate([]).to_pylist()):
        return
    starts, ends = data["age_from_days"].to_numpy(), data["age_to_days"].to_numpy()
    known = np.flatnonzero(~np.isnan(starts))
    series: dict[int, dict[tuple[float, float], int]] = defaultdict(dict)
    columns = (known, _keys(data, _SERIES, {})[known], starts[known], ends[known])
    for position, group, start, end in zip(*(column.tolist() for column in columns), strict=True):
        series[group][start, end] = position
    for bands in series.values():
        if pair := crossing(bands):
            first, second = (data["age"][bands[span]].as_py() for span in pair)
            problem = f"the age bands {first!r} and {second!r} overlap, and neither lies inside the other"
            raise InputError(
                file,
                problem,
                "Leave one out, with --where or --column ignore=HEADER.",
                row=rows[bands[pair[1]]].as_py(),
            )


def _describe(data: pa.Table, position: int, value: str) -> str:
    cell = data.slice(position, 1).to_pylist()[0]
    keys = ("place", "period", "sex", "subgroup", "indicator", "age", "birth_period", "cause")
    parts = [str(cell[key]) for key in keys if cell.get(key) not in (None, FIELDS[key].default)]
    return f"the {'rate' if value == 'rate' else 'count of ' + value} ({', '.join(parts)})"
