"""Panels: the places and years whose registration a user holds to be complete."""

from __future__ import annotations

import re
from collections.abc import Iterable

import duckdb

from firstyear.lookup import place_named, require_source
from firstyear.warehouse.errors import FirstyearError
from firstyear.warehouse.store import Manifest

ANCHORS = ("6-12", "postneonatal")
DEFAULT_PANEL = "dellaportas"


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
