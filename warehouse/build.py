"""Building the database aside: from nothing, or from the last one, computing only the sources that changed."""

from __future__ import annotations

import shutil
from collections.abc import Callable
from contextlib import closing
from pathlib import Path

import duckdb

from firstyear.warehouse import database, udfs
from firstyear.warehouse.errors import WarehouseError
from firstyear.warehouse.inputs import Inputs, inputs_of
from firstyear.warehouse.models import PER_SOURCE, WHOLE, Model, built_in
from firstyear.warehouse.own_models import build_own_models
from firstyear.warehouse.resources import Resources
from firstyear.warehouse.session import attach_for_reading
from firstyear.warehouse.sqltext import literal, relation
from firstyear.warehouse.stamp import Stamp, stamp_in, stamp_of
from firstyear.warehouse.store import Manifest, Store

Progress = Callable[[str, int, int], None]  # What is being done, steps done, steps in all.


def quiet(step: str, done: int, total: int) -> None:
    """The progress of a caller that wants none."""


def build(store: Store, manifest: Manifest, resources: Resources, progress: Progress, *, afresh: bool = False) -> Path:
    """Build the database for `manifest` in the store's scratch folder, and return its path."""
    target, stamp = store.scratch / store.database.name, stamp_of(store, manifest)
    changed = None if afresh or resources.spark_master else _changed_sources(store, manifest, stamp, resources)
    loads = [load for load in manifest.loads if changed is None or load.source in changed]
    store.verify(loads)
    inputs = inputs_of(store, manifest, loads, stamp)
    if changed is not None:
        shutil.copyfile(store.database, target)
    with closing(resources.connect(spill=store.scratch / "spill")) as connection:
        udfs.register(connection)
        inputs.attach(connection)
        database.attach_for_writing(connection, target)
        if changed is None:
            _build_all(connection, inputs, resources, progress)
        else:
            _build_changed(connection, changed, progress)
        if manifest.aliases:
            _refuse_merged_cells(connection)
        build_own_models(connection, store)
        connection.execute("checkpoint warehouse")
    return target


def _changed_sources(store: Store, manifest: Manifest, stamp: Stamp, resources: Resources) -> set[str] | None:
    """None where the last database cannot be built upon."""
    try:
        with closing(resources.connect()) as connection:
            attach_for_reading(connection, store.database)
            if stamp_in(connection).definitions != stamp.definitions:
                return None
            built = set(connection.execute("select source, load_id, sha256 from core.loads").fetchall())
    except duckdb.Error:
        return None
    changed = {source for source, *_ in built ^ {(x.source, x.load_id, x.sha256) for x in manifest.loads}}
    return changed if any(load.source not in changed for load in manifest.loads) else None


def _build_all(connection: duckdb.DuckDBPyConnection, inputs: Inputs, resources: Resources, progress: Progress) -> None:
    catalog, spark = built_in(), None
    if resources.spark_master:
        from firstyear.warehouse.spark import SparkEngine

        spark = SparkEngine(resources, inputs)
    for done, model in enumerate(catalog.models.values()):
        progress(model.name, done, len(catalog.models))
        rows = spark.run(model) if spark else None
        if rows is None:
            database.create(connection, model)
        else:
            database.create(connection, model, f"select * from ({model.text}\n) limit 0")
            connection.from_arrow(rows).insert_into(model.name)
    database.comment(connection, catalog, catalog.models.values())


def _build_changed(connection: duckdb.DuckDBPyConnection, changed: set[str], progress: Progress) -> None:
    """Build the changed sources alone in memory, swap their rows in, then redo what spans sources."""
    catalog = built_in()
    per_source = [model for model in catalog.models.values() if model.stored == PER_SOURCE]
    whole = [model for model in catalog.models.values() if model.stored == WHOLE]
    alone: list[Model] = catalog.lineage(*(model.name for model in per_source))
    connection.execute("use memory")
    for done, model in enumerate(alone):
        progress(model.name, done, len(alone) + len(whole))
        database.create(connection, model)
    connection.execute("use warehouse")
    connection.begin()
    sources = ", ".join(map(literal, changed)) or "null"
    for name in (relation(model.name) for model in per_source):
        connection.execute(f"delete from {name} where source in ({sources})")
        connection.execute(f"insert into {name} select * from memory.{name}")
    for done, model in enumerate(whole, len(alone)):
        progress(model.name, done, len(alone) + len(whole))
        connection.execute(f"delete from {relation(model.name)}")
        connection.execute(f"insert into {relation(model.name)} {model.text}")
    connection.commit()


def _refuse_merged_cells(connection: duckdb.DuckDBPyConnection) -> None:
    if clash := connection.execute("select place, period, source from staging.doubled_cells limit 1").fetchall():
        place, period, source = clash[0]
        raise WarehouseError(
            f"An alias gives {place} two values for {period} in one file of the source {source}. "
            "Those names are different places: remove the alias with `firstyear alias NAME --remove`."
        )
