"""The place of a table that has no column of places.

It is `unspecified`, or what a title or a file's name shows. Such tables meet in a source, whichever each has.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from firstyear.loaders.places.matching import renamed
from firstyear.loaders.reading import Reading
from firstyear.warehouse.schema import from_rows

UNSPECIFIED = "unspecified"


def place_of(names: list[dict[str, Any]]) -> dict[str, Any] | None:
    """Of the rows of `place_names`, the only one, if its table did not name it."""
    return names[0] if len(names) == 1 and names[0]["name_in_file"] == UNSPECIFIED else None


def own_place(reading: Reading) -> dict[str, Any] | None:
    names = reading.tables.get("place_names")
    return place_of(names.slice(0, 2).to_pylist()) if names is not None else None


def guessed_place(reading: Reading) -> str | None:
    own = own_place(reading)
    return own["place"] if own and own["place"] != UNSPECIFIED else None


def follow(reading: Reading, others: list[dict[str, Any]]) -> None:
    """Take the place of the source's other tables, where only one side has a name for it."""
    own, theirs = own_place(reading), {each["place"]: each for each in others}
    if own is None or len(theirs) != 1 or own["place"] in theirs or UNSPECIFIED not in (own["place"], *theirs):
        return
    ((place, row),) = theirs.items()
    for name, table in reading.tables.items():
        if "place" in table.column_names:
            reading.tables[name] = renamed(table, "place", {own["place"]: place})
    reading.tables["place_names"] = from_rows("place_names", [{key: row[key] for key in own}])
    reading.findings = [replace(each, place=place) if each.place else each for each in reading.findings]
    for lines in (reading.understood, reading.assumed):
        lines[:] = [line for line in lines if "--place" not in line]
        lines.append(f"The place is {place}, as in the source's other tables. If it is not, give --place.")
