"""Building the database aside: from the empty template, or from the last one with only the sources that changed."""

from __future__ import annotations

import shutil
from collections.abc import Callable, Iterable
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import NamedTuple, Protocol

import duckdb
import pyarrow as pa

from firstyear.warehouse.build import database, memory
from firstyear.warehouse.build.inputs import Inputs, inputs_of
from firstyear.warehouse.build.models import PER_SOURCE, WHOLE, Model, built_in
from firstyear.warehouse.build.own_models import build_own_models
from firstyear.warehouse.build.refresh import Functions, Refresh
from firstyear.warehouse.build.template import write_template
from firstyear.warehouse.build.workers import Plan, plan_for
from firstyear.warehouse.errors import WarehouseError
from firstyear.warehouse.resources import Resources
from firstyear.warehouse.sqltext import literal, relation
from firstyear.warehouse.store import Load, Manifest, Store
from firstyear.warehouse.store.stamp import Stamp, stamp_in, stamp_of
from firstyear.warehouse.udfs import UDFS

Progress = Callable[[str, int, int], None]  # What is being done, steps done, steps in all.
OnBuilt = Callable[[duckdb.DuckDBPyConnection], None]  # It reads the new database, which saves opening it again.


class Engine(Protocol):
    """What computes the stored models in DuckDB's stead."""

    def run(self, model: Model) -> pa.Table | None: ...


EngineKind = Callable[[Resources, Inputs], Engine]


class _Changes(NamedTuple):
    sources: set[str]  # Those whose loads differ from the last database's, and those that are bound to them.
    outdated: set[str]  # Those of them that it may hold.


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
    catalog, afresh = built_in(), afresh or engine is not None
    changed = None if afresh else _changed_sources(store, manifest, stamp, resources)
    loads = [load for load in manifest.loads if changed is None or load.source in changed.sources]
    store.verify(loads)
    inputs = inputs_of(store, manifest, loads, stamp)
    with closing(resources.connect(spill=store.scratch / "spill")) as connection:
        if sparing:
            memory.limit(connection, _rows_in(manifest.loads), resources)
        inputs.attach(connection)
        functions, plan = Functions(connection), plan_for(connection, _rows_in(loads), resources)
        if afresh:
            functions.need(UDFS)
            database.attach_for_writing(connection, target)
            _build_all(connection, engine(resources, inputs) if engine else None, progress)
        elif changed is None:
            write_template(target, resources)
            database.attach_for_writing(connection, target)
            Refresh(connection, functions, catalog, inputs.empty()).run_all(catalog.models.values(), plan, progress)
        else:
            write_template(alone := store.scratch / "alone.duckdb", resources)
            filled = _build_alone(connection, functions, inputs, alone, plan, progress)
            shutil.copyfile(store.database, target)
            database.attach_for_writing(connection, target)
            plan = plan_for(connection, _rows_in(manifest.loads), resources)
            swapped = _swap(connection, changed.outdated, filled)
            whole = (catalog.models[name] for name in _stored(WHOLE))
            Refresh(connection, functions, catalog, inputs.empty(), swapped).run_all(whole, plan, progress)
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


def _changed_sources(store: Store, manifest: Manifest, stamp: Stamp, resources: Resources) -> _Changes | None:
    """None where the last database cannot be built upon."""
    if not store.database.is_file():
        return None
    try:
        with closing(resources.connect()) as connection:
            connection.execute(f"attach {literal(store.database)} as warehouse (read_only); use warehouse")
            if stamp_in(connection).definitions != stamp.definitions:
                return None
            built = set(connection.execute("select source, load_id, sha256 from core.loads").fetchall())
    except duckdb.Error:
        return None
    changed = {source for source, *_ in built ^ {(x.source, x.load_id, x.sha256) for x in manifest.loads}}
    changed = manifest.bound_to(changed)
    if all(load.source in changed for load in manifest.loads):
        return None
    return _Changes(changed, changed & manifest.bound_to(source for source, *_ in built))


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


def _rows_in(loads: Iterable[Load]) -> int:
    return sum(part["rows"] for load in loads for part in load.parts.values())


def _build_alone(
    connection: duckdb.DuckDBPyConnection,
    functions: Functions,
    inputs: Inputs,
    path: Path,
    plan: Plan,
    progress: Progress,
) -> set[str]:
    """Fill the template at `path` with what is stored per source. Returns the models that have rows."""
    database.attach_for_writing(connection, path, "alone")
    connection.execute("pragma disable_checkpoint_on_shutdown")  # It is thrown away.
    refresh = Refresh(connection, functions, built_in(), inputs.empty())
    refresh.run_all(built_in().lineage(*_stored(PER_SOURCE)), plan, progress)
    return set(filter(refresh.may_have_rows, _stored(PER_SOURCE)))


def _swap(connection: duckdb.DuckDBPyConnection, outdated: set[str], filled: set[str]) -> set[str]:
    """Take out the rows of the outdated sources, and put in those built alone. Returns the models that changed."""
    listed, swapped = ", ".join(map(literal, outdated)), set(filled)
    connection.begin()
    for name in _stored(PER_SOURCE):
        delete = f"delete from {relation(name)} where source in ({listed})"
        if outdated and connection.execute(delete).fetchall() != [(0,)]:
            swapped.add(name)
        if name in filled:
            connection.execute(f"insert into {relation(name)} select * from alone.{relation(name)}")
    connection.commit()
    return swapped


def _stored(how: str) -> list[str]:
    return [name for name, model in built_in().models.items() if model.stored == how]


def _refuse_merged_cells(connection: duckdb.DuckDBPyConnection) -> None:
    if clash := connection.execute("select place, period, source from staging.doubled_cells limit 1").fetchall():
        place, period, source = clash[0]
        raise WarehouseError(
            f"An alias gives {place} two values for {period} in one file of the source {source}. "
            "Those names are different places: remove the alias with `firstyear alias NAME --remove`."
        )
