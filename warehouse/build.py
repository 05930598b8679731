"""Building the database aside: from the empty template, or from the last one with only the sources that changed."""

from __future__ import annotations

import shutil
from collections.abc import Callable, Iterable
from contextlib import closing
from pathlib import Path

import duckdb

from firstyear.warehouse import database, udfs
from firstyear.warehouse.errors import WarehouseError
from firstyear.warehouse.inputs import Inputs, inputs_of
from firstyear.warehouse.models import PER_SOURCE, WHOLE, Model, built_in
from firstyear.warehouse.own_models import build_own_models
from firstyear.warehouse.refresh import Refresh
from firstyear.warehouse.resources import Resources
from firstyear.warehouse.sqltext import literal, relation
from firstyear.warehouse.stamp import Stamp, stamp_in, stamp_of
from firstyear.warehouse.store import Manifest, Store
from firstyear.warehouse.template import write_template

Progress = Callable[[str, int, int], None]  # What is being done, steps done, steps in all.


def quiet(step: str, done: int, total: int) -> None:
    """The progress of a caller that wants none."""


def build(store: Store, manifest: Manifest, resources: Resources, progress: Progress, *, afresh: bool = False) -> Path:
    """Build the database for `manifest` in the store's scratch folder, and return its path.

    `afresh` relies on nothing that was built before, and runs every model.
    """
    target, stamp = store.scratch / store.database.name, stamp_of(store, manifest)
    afresh = afresh or bool(resources.spark_master)
    changed = None if afresh else _changed_sources(store, manifest, stamp, resources)
    loads = [load for load in manifest.loads if changed is None or load.source in changed]
    store.verify(loads)
    inputs = inputs_of(store, manifest, loads, stamp)
    with closing(resources.connect(spill=store.scratch / "spill")) as connection:
        inputs.attach(connection)
        if afresh:
            database.attach_for_writing(connection, target)
            _build_all(connection, inputs, resources, progress)
        elif changed is None:
            write_template(target, resources)
            database.attach_for_writing(connection, target)
            _refresh(connection, built_in().models.values(), progress)
        else:
            write_template(alone := store.scratch / "alone.duckdb", resources)
            shutil.copyfile(store.database, target)
            _build_changed(connection, changed, alone, target, progress)
        if manifest.aliases:
            _refuse_merged_cells(connection)
        if store.models.is_dir():
            udfs.register(connection, mentioned_in=" ".join(udfs.UDFS))
        build_own_models(connection, store)
        connection.execute("checkpoint warehouse")
    return target


def _changed_sources(store: Store, manifest: Manifest, stamp: Stamp, resources: Resources) -> set[str] | None:
    """None where the last database cannot be built upon."""
    try:
        with closing(resources.connect()) as connection:
            connection.execute(f"attach {literal(store.database)} as warehouse (read_only); use warehouse")
            if stamp_in(connection).definitions != stamp.definitions:
                return None
            built = set(connection.execute("select source, load_id, sha256 from core.loads").fetchall())
    except duckdb.Error:
        return None
    changed = {source for source, *_ in built ^ {(x.source, x.load_id, x.sha256) for x in manifest.loads}}
    return changed if any(load.source not in changed for load in manifest.loads) else None


def _build_all(connection: duckdb.DuckDBPyConnection, inputs: Inputs, resources: Resources, progress: Progress) -> None:
    catalog, spark = built_in(), None
    udfs.register(connection)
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


def _refresh(
    connection: duckdb.DuckDBPyConnection, models: Iterable[Model], progress: Progress, given: Iterable[str] = ()
) -> Refresh:
    refresh, stored = Refresh(connection, built_in(), given), [model for model in models if model.stored]
    connection.begin()
    for done, model in enumerate(stored):
        progress(model.name, done, len(stored))
        refresh.run(model)
    connection.commit()
    return refresh


def _build_changed(
    connection: duckdb.DuckDBPyConnection, sources: set[str], alone: Path, target: Path, progress: Progress
) -> None:
    """Build the changed sources in a template of their own, swap their rows in, then redo what spans sources."""
    catalog = built_in()
    per_source = [model.name for model in catalog.models.values() if model.stored == PER_SOURCE]
    database.attach_for_writing(connection, alone, "alone")
    new = _refresh(connection, catalog.lineage(*per_source), progress)
    filled = set(filter(new.may_have_rows, per_source))
    database.attach_for_writing(connection, target)
    listed, swapped = ", ".join(map(literal, sources)) or "null", set(filled)
    connection.begin()
    for name in per_source:
        if connection.execute(f"delete from {relation(name)} where source in ({listed})").fetchall() != [(0,)]:
            swapped.add(name)
        if name in filled:
            connection.execute(f"insert into {relation(name)} select * from alone.{relation(name)}")
    connection.commit()
    _refresh(connection, (model for model in catalog.models.values() if model.stored == WHOLE), progress, swapped)


def _refuse_merged_cells(connection: duckdb.DuckDBPyConnection) -> None:
    if clash := connection.execute("select place, period, source from staging.doubled_cells limit 1").fetchall():
        place, period, source = clash[0]
        raise WarehouseError(
            f"An alias gives {place} two values for {period} in one file of the source {source}. "
            "Those names are different places: remove the alias with `firstyear alias NAME --remove`."
        )
