"""Several names of one place within a file: which become one, and what becomes of their cells."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from typing import TYPE_CHECKING

from firstyear.loaders.places.gazetteer import Place
from firstyear.loaders.reading import Finding, Reading
from firstyear.warehouse.store.spelling import key, plainest

if TYPE_CHECKING:
    import pyarrow as pa

# Formats with a row for each event, where two names' counts are of different people and so add up.
OF_EVENTS = ("records",)

# The columns that, with the place, say which cell a row is.
_CELL = (
    *("sex", "subgroup", "period", "month_unknown", "age_from_days", "age_to_days", "birth_period", "cause"),
    *("indicator", "survey", "birth_id", "dimension", "category"),
)

_COUNTS = ("births", "deaths", "stillbirths")
_SPAN = {"deaths_from": "min", "deaths_to": "max", "born_from": "min", "born_to": "max"}


def join_spellings(places: dict[str, Place]) -> None:
    """Give one spelling to the regions, and to the places without a code, that are written in several ways."""
    regions, alike = defaultdict(list), defaultdict(list)
    for place in places.values():
        regions[key(place.region or "")].append(place.region or "")
    spelt = {region: plainest(spellings) or None for region, spellings in regions.items()}
    for name, place in places.items():
        places[name] = replace(place, region=spelt[key(place.region or "")])
        alike[key(place.name), place.iso_code].append(name)
    for names in alike.values():
        stated = {places[name].region for name in names} - {None}
        groups = defaultdict(list)
        for name in names:  # Namesakes in two regions are two places.
            groups[places[name].region if len(stated) > 1 else None].append(name)
        for group in groups.values():
            chosen = plainest([places[name].name for name in group])
            places.update({name: replace(places[name], name=chosen) for name in group})


def added_up(name: str, table: pa.Table) -> pa.Table:
    """One row for each cell of a table of counted events, after its places were renamed."""
    import pyarrow.compute as pc

    ways = _SPAN if name == "coverage" else dict.fromkeys(_COUNTS, "sum")
    ways = {column: way for column, way in ways.items() if column in table.column_names}
    if not ways:
        return table
    whole = pc.ScalarAggregateOptions(skip_nulls=False)
    measures = [(column, way, whole) for column, way in ways.items()]
    if "flag" in table.column_names:
        ways["flag"] = "max"
        measures.append(("flag", "max", None))
    cells = table.group_by([c for c in table.column_names if c not in ways], use_threads=False).aggregate(measures)
    columns = [f"{column}_{ways[column]}" if column in ways else column for column in table.column_names]
    return cells.select(columns).rename_columns(table.column_names)


def keep_apart(places: dict[str, Place], tables: dict[str, pa.Table], reading: Reading) -> None:
    """Undo a match where two names of one file would become one place and both have a value for the same cell."""
    spellings = defaultdict(list)
    for name, place in places.items():
        spellings[place.name].append(name)
    for target, names in spellings.items():
        if len(names) == 1 or not any(_collide(table, names) for table in tables.values()):
            continue
        kept = target if target in names else names[0]
        for name in names:
            if name != kept:
                places[name] = Place(name, "unmatched", None, places[name].region)
                message = (
                    f"'{name}' and '{kept}' are both names of {target}, but the file has separate values for them "
                    f"in the same cells. '{name}' is kept as a place of its own."
                )
                reading.findings.append(Finding("place_named_twice", "warning", message, place=name))


def _collide(table: pa.Table, names: list[str]) -> bool:
    import pyarrow as pa
    import pyarrow.compute as pc

    keys = [column for column in _CELL if column in table.column_names]
    if not keys:
        return False
    rows = table.filter(pc.is_in(table["place"], pa.array(names)))
    counts = rows.group_by(keys).aggregate([("place", "count_distinct")])["place_count_distinct"]
    return (pc.max(counts).as_py() or 0) > 1
