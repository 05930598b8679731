"""Finding the place or the source that a user names."""

from __future__ import annotations

from typing import Any

import duckdb

from firstyear.loaders import places
from firstyear.loaders.reading import Reading
from firstyear.warehouse.errors import FirstyearError
from firstyear.warehouse.schema import from_rows
from firstyear.warehouse.store.spelling import key


def described(name: str) -> dict[str, Any]:
    reading = Reading("", {"population": from_rows("population", [{"place": places.canonical(name)}])})
    places.resolve(reading)
    return reading.tables["place_names"].select(["place", "iso_code", "region", "kind"]).to_pylist()[0]


def place_named(connection: duckdb.DuckDBPyConnection, name: str) -> str:
    """The warehouse's name for a place as a user spells it."""
    rows = connection.execute("select distinct place, name_in_file, iso_code from core.places order by all").fetchall()
    meant, typed = described(name), key(name)
    for found in (
        (place for place, _, _ in rows if place == name),
        (place for place, _, _ in rows if key(place) == typed),
        (place for place, _, code in rows if key(place) == key(meant["place"]) or (code and code == meant["iso_code"])),
        (place for place, written, code in rows if typed in (key(written or place), key(code or place))),
    ):
        if place := next(found, None):
            return str(place)
    query = (
        "select distinct place from core.places order by jaro_winkler_similarity(lower(place), lower(?)) desc limit 3"
    )
    nearest = ", ".join(place for (place,) in connection.execute(query, [name]).fetchall())
    raise FirstyearError(f"There is no place {name!r} in this warehouse. The nearest names are: {nearest or 'none'}.")


def require_source(connection: duckdb.DuckDBPyConnection, source: str) -> None:
    if not connection.execute("select 1 from core.loads where source = ?", [source]).fetchall():
        raise FirstyearError(f"There is no source {source!r}. `firstyear status` lists them.")
