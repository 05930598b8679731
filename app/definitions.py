"""What a user adds to the manifest besides data: aliases of places, and panels."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Any

import duckdb

from firstyear.loaders import places
from firstyear.loaders.reading import Reading
from firstyear.warehouse.errors import FirstyearError
from firstyear.warehouse.place_names import names_of
from firstyear.warehouse.schema import from_rows
from firstyear.warehouse.spelling import key
from firstyear.warehouse.store import Manifest, Store

ANCHORS = ("6-12", "postneonatal")
DEFAULT_PANEL = "dellaportas"


def set_alias(store: Store, manifest: Manifest, name: str, place: str | None) -> None:
    known = names_of(store, manifest.loads, {}).known
    meant = {name, places.canonical(name), known.name_for(_described(name))}
    keys = set(map(key, meant))
    kept = {alias: target for alias, target in manifest.aliases.items() if key(alias) not in keys}
    if place is None:
        if kept == manifest.aliases:
            raise FirstyearError(f"There is no alias {name!r}. `firstyear status` lists them.")
        manifest.aliases = kept
        return
    target = _described(place)
    if key(target["place"]) not in keys:  # Otherwise the user is choosing how the place is spelt.
        target["place"] = known.name_for(target)
        for alias, entry in kept.items():
            if key(target["place"]) in (key(alias), key(entry["place"])):
                target = entry
    # An alias of the name follows it to its new place.
    manifest.aliases = {alias: target if key(entry["place"]) in keys else entry for alias, entry in kept.items()}
    manifest.aliases |= dict.fromkeys(sorted(map(str.lower, meant)), target)


def _described(name: str) -> dict[str, Any]:
    reading = Reading("", {"population": from_rows("population", [{"place": places.canonical(name)}])})
    places.resolve(reading)
    return reading.tables["place_names"].select(["place", "iso_code", "region", "kind"]).to_pylist()[0]


def place_named(connection: duckdb.DuckDBPyConnection, name: str) -> str:
    """The warehouse's name for a place as a user spells it."""
    rows = connection.execute("select distinct place, name_in_file, iso_code from core.places order by all").fetchall()
    meant, typed = _described(name), key(name)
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
