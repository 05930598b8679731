"""Building the database aside: from the empty template, or from the last one with only what changed."""

from __future__ import annotations

import shutil
from collections.abc import Callable
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import Protocol

import duckdb
import pyarrow as pa

from firstyear.warehouse.build import database, memory, workers, years
from firstyear.warehouse.build.changes import Changes, changes_to, rows_in
from firstyear.warehouse.build.inputs import Inputs, inputs_of
from firstyear.warehouse.build.models import PER_SOURCE, Model, built_in
from firstyear.warehouse.build.own_models import build_own_models
from firstyear.warehouse.build.refresh import RAW_COUNTS, Functions, Refresh, Way
from firstyear.warehouse.build.scope import Scope
from firstyear.warehouse.build.template import write_template
from firstyear.warehouse.build.workers import plan_for
from firstyear.warehouse.errors import WarehouseError
from firstyear.warehouse.resources import Resources, allowed_to
from firstyear.warehouse.store import Manifest, Store
from firstyear.warehouse.store.stamp import stamp_of
from firstyear.warehouse.udfs import UDFS

Progress = Callable[[str, int, int], None]  # What is being done, steps done, steps in all.
OnBuilt = Callable[[duckdb.DuckDBPyConnection], None]  # It reads the new database, which saves opening it again.


class Engine(Protocol):
    """What computes the stored models in DuckDB's stead."""

    def run(self, model: Model) -> pa.Table | None: ...


EngineKind = Callable[[Resources, Inputs], Engine]


def quiet(step: str, done: int, total: int) -> None:
    """The progress of a caller that wants none."""


def build(
    store: Store,
    manifest: Manifest,
    afresh: bool,
    *,
    resources: Resources,
    progress: Progress,
    engine: EngineKind | None,
    on_built: OnBuilt | None,
) -> Path:
    """Build the database for `manifest` in the store's scratch folder, and return its path.

    `afresh` relies on nothing that was built before, and runs every model.
    """
    attempt = partial(_build, store, manifest, afresh, resources, progress, engine, on_built)
    try:
        return attempt(sparing=True)
    except duckdb.OutOfMemoryException:  # Some steps cannot spill. They may have all that the user allows.
        for path in store.scratch.glob("*.duckdb"):
            path.unlink()
    return attempt(sparing=False)


def _build(
    store: Store,
    manifest: Manifest,
    afresh: bool,
    resources: Resources,
    progress: Progress,
    engine: EngineKind | None,
    on_built: OnBuilt | None,
    *,
    sparing: bool,
) -> Path:
    target, stamp = store.scratch / store.database.name, stamp_of(store, manifest)
    afresh = afresh or engine is not None
    changed = None if afresh else changes_to(store, manifest, stamp, resources)
    loads = [load for load in manifest.loads if changed is None or load.source in changed.sources]
    store.verify(loads)
    inputs = inputs_of(store, manifest, loads, stamp)
    with closing(resources.connect(spill=store.scratch / "spill")) as connection:
        if sparing:
            memory.limit(connection, rows_in(manifest.loads), resources)
        inputs.attach(connection)
        functions = Functions(connection)
        if afresh:
            functions.need(UDFS)
            database.attach_for_writing(connection, target)
            _build_all(connection, engine(resources, inputs) if engine else None, progress)
        else:
            if changed is None:
                write_template(target, resources)
            else:
                shutil.copyfile(store.database, target)
            database.attach_for_writing(connection, target)
            _refresh(functions, inputs, changed, rows_in(loads), store.scratch / "lens.duckdb", resources, progress)
        if manifest.aliases:
            _refuse_merged_cells(connection)
        if store.models.is_dir():
            memory.lift(connection, resources)  # A model that failed for want of it would be recorded as broken.
            functions.need(UDFS)
        build_own_models(connection, store)
        if on_built:
            on_built(connection)
        connection.execute("checkpoint warehouse")
    return target


def _refresh(
    functions: Functions,
    inputs: Inputs,
    changed: Changes | None,
    rows: int,
    lens: Path,
    resources: Resources,
    progress: Progress,
) -> None:
    """`rows` are those of the sources that changed."""
    connection, catalog, way, empty = functions.connection, built_in(), Way(), inputs.empty()
    turns, are_slight = memory.turns_for(connection, rows), bool(changed and changed.are_slight)
    if (are_slight or turns > 1) and (held := years.held_apart(connection, "raw.births", "raw.deaths", "raw.coverage")):
        last = changed.added_after if changed and are_slight else None
        added = {} if last is None else {name: years.added_to(connection, name, last) for name in RAW_COUNTS}
        way = Way(are_slight, tuple(years.slices(held, turns)), added)
    if resources.memory and turns > 1:
        way = way._replace(tight_share=allowed_to(connection))
    if changed and changed.are_new:
        empty += [name for name, model in catalog.models.items() if model.stored == PER_SOURCE]
    if rows >= workers.FEW_ROWS:
        connection.execute("set max_vacuum_tasks = 0")  # The checkpoint would store each table again, to fill its ends.

    def new_lens() -> Path:
        write_template(lens, resources)
        return lens

    scope = Scope(connection, None if changed is None or changed.are_all else changed.sources, new_lens)
    plan = plan_for(connection, rows, resources)
    Refresh(connection, functions, catalog, scope, empty, way).run_all(plan, progress)


def _build_all(connection: duckdb.DuckDBPyConnection, engine: Engine | None, progress: Progress) -> None:
    catalog = built_in()
    for done, model in enumerate(catalog.models.values()):
        progress(model.name, done, len(catalog.models))
        rows = engine.run(model) if engine else None
        if rows is None:
            database.create(connection, model)
        else:
            database.create(connection, model, f"select * from ({model.text}\n) limit 0")
            connection.from_arrow(rows).insert_into(model.name)
    database.comment(connection, catalog, catalog.models.values())


def _refuse_merged_cells(connection: duckdb.DuckDBPyConnection) -> None:
    if clash := connection.execute("select place, period, source from staging.doubled_cells limit 1").fetchall():
        place, period, source = clash[0]
        raise WarehouseError(
            f"An alias gives {place} two values for {period} in one file of the source {source}. "
            "Those names are different places: remove the alias with `firstyear alias NAME --remove`."
        )
