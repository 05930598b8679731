"""What a user adds to the manifest besides data: aliases of places, and panels."""

from __future__ import annotations

import re
from collections.abc import Iterable

import duckdb

from firstyear.loaders import places
from firstyear.loaders.reading import Reading
from firstyear.warehouse.errors import FirstyearError
from firstyear.warehouse.schema import from_rows
from firstyear.warehouse.store import Manifest

ANCHORS = ("6-12", "postneonatal")
DEFAULT_PANEL = "dellaportas"


def set_alias(manifest: Manifest, name: str, place: str | None) -> None:
    key = places.canonical(name).lower()
    if place is None:
        if manifest.aliases.pop(name.lower(), None) is None and manifest.aliases.pop(key, None) is None:
            raise FirstyearError(f"There is no alias {name!r}. `firstyear status` lists them.")
        return
    reading = Reading("", {"population": from_rows("population", [{"place": places.canonical(place)}])})
    places.resolve(reading)
    known = reading.tables["place_names"].select(["place", "iso_code", "region", "kind"]).to_pylist()[0]
    target = manifest.aliases.get(known["place"].lower(), known) if known["place"].lower() != key else known
    for other, entry in manifest.aliases.items():  # An alias of the name follows it to its new place.
        if entry["place"].lower() == key:
            manifest.aliases[other] = target
    manifest.aliases |= dict.fromkeys((key, name.lower()), target)


def place_named(connection: duckdb.DuckDBPyConnection, name: str) -> str:
    """The warehouse's name for a place as a user spells it."""
    found = connection.execute(
        """
        select place from core.places
        where lower(place) in (lower($1), lower($2)) or lower(name_in_file) = lower($1) or lower(iso_code) = lower($1)
        order by place <> $1, lower(place) <> lower($1), place
        """,
        [name, places.canonical(name)],
    ).fetchall()
    if found:
        return str(found[0][0])
    query = (
        "select distinct place from core.places order by jaro_winkler_similarity(lower(place), lower(?)) desc limit 3"
    )
    nearest = ", ".join(place for (place,) in connection.execute(query, [name]).fetchall())
    raise FirstyearError(f"There is no place {name!r} in this warehouse. The nearest names are: {nearest or 'none'}.")


def require_source(connection: duckdb.DuckDBPyConnection, source: str) -> None:
    if not connection.execute("select 1 from core.loads where source = ?", [source]).fetchall():
        raise FirstyearError(f"There is no source {source!r}. `firstyear status` lists them.")


def panel_places(connection: duckdb.DuckDBPyConnection, source: str, names: Iterable[str]) -> list[str]:
    require_source(connection, source)
    return sorted({place_named(connection, name) for name in ([names] if isinstance(names, str) else names)})


def set_panel(manifest: Manifest, name: str, source: str | None, members: list[str], years: str, anchor: str) -> None:
    if source is None:
        if manifest.panels.pop(name, None) is None:
            raise FirstyearError(f"There is no panel {name!r} of yours. `firstyear status` lists them.")
        return
    if name.lower() == DEFAULT_PANEL:
        raise FirstyearError(f"{DEFAULT_PANEL} is the built-in panel. Choose another name.")
    if anchor not in ANCHORS:
        raise FirstyearError(f"The anchor is {' or '.join(ANCHORS)}, not {anchor!r}.")
    runs = []
    for run in filter(None, years.replace(" ", "").split(",")):
        match = re.fullmatch(r"(\d{4})(?:-(\d{4}))?", run)
        if not match or (match[2] and match[2] < match[1]):
            raise FirstyearError(f"{run!r} is not a year or a run of years. Write them as in 1921-1927,1929-1960.")
        runs.append([int(match[1]), int(match[2] or match[1])])
    manifest.panels[name] = {"source": source, "places": members, "years": runs, "anchor": anchor}
