"""How a manifest differs from the last database that was built."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import closing
from typing import NamedTuple

import duckdb

from firstyear.warehouse.build import years
from firstyear.warehouse.resources import Resources
from firstyear.warehouse.sqltext import literal
from firstyear.warehouse.store import Load, Manifest, Store
from firstyear.warehouse.store.stamp import Stamp, attach_for_reading, stamp_in

WORTH_KEEPING = 50_000  # Fewer rows than this are built again sooner than their years are compared.


class Changes(NamedTuple):
    sources: set[str]  # Those whose loads differ, and those that are bound to them.
    are_new: bool  # Whether the database holds none of them.
    are_all: bool  # Whether the manifest has no other.
    are_slight: bool  # Whether most of their rows are in loads that it holds, and in years that stand apart.
    added_after: int | None  # The last load that it holds, where the only change is that later ones were added.


def rows_in(loads: Iterable[Load]) -> int:
    return sum(part["rows"] for load in loads for part in load.parts.values())


def changes_to(store: Store, manifest: Manifest, stamp: Stamp, resources: Resources) -> Changes | None:
    """None where the last database cannot be built upon, or has nothing worth keeping."""
    if not store.database.is_file():
        return None
    try:
        with closing(resources.connect()) as connection:
            attach_for_reading(connection, store.database)
            changes = _compared(connection, manifest) if stamp_in(connection).definitions == stamp.definitions else None
    except duckdb.Error:
        return None
    return None if changes and changes.are_all and not changes.are_slight else changes


def _compared(connection: duckdb.DuckDBPyConnection, manifest: Manifest) -> Changes:
    built = set(connection.execute("select source, load_id, sha256 from core.loads").fetchall())
    listed = {(load.source, load.load_id, load.sha256): load for load in manifest.loads}
    sources = manifest.bound_to(source for source, *_ in built ^ listed.keys())
    own, superseded = {key: load for key, load in listed.items() if load.source in sources}, manifest.superseded()
    kept = rows_in(load for key, load in own.items() if key in built and load.load_id not in superseded)
    last = max((load_id for _, load_id, _ in built), default=0)
    only_added = set(list(listed)[: len(built)]) == built and not any(
        load.supersedes or load.load_id < last for load in manifest.loads[len(built) :]
    )
    return Changes(
        sources,
        are_new=sources.isdisjoint(manifest.bound_to(source for source, *_ in built)),
        are_all=len(own) == len(listed),
        are_slight=kept >= max(WORTH_KEEPING, rows_in(own.values()) / 2) and _stood_apart(connection, sources),
        added_after=last if only_added else None,
    )


def _stood_apart(connection: duckdb.DuckDBPyConnection, sources: set[str]) -> bool:
    own = f"where source in ({', '.join(map(literal, sources))})"
    names = "core.births", "core.deaths", "staging.loaded_coverage"
    return years.held_apart(connection, *(f"(from {name} {own})" for name in names)) is not None
