"""A copy of the warehouse without its small counts, for everything that leaves it.

Nothing is copied unless a file in sql/disclosure, named after the relation, selects the rows and columns that may be
shown. Every other model is built again from those, so no rate, fit, chart or user's model can know what was withheld.
The numbered files there are the macros and working tables that the others use.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import closing, contextmanager

import duckdb

from firstyear.warehouse import database, udfs
from firstyear.warehouse.errors import FirstyearError
from firstyear.warehouse.inputs import inputs_of
from firstyear.warehouse.models import Model, built_in, read_model
from firstyear.warehouse.own_models import build_own_models
from firstyear.warehouse.resources import Resources
from firstyear.warehouse.stamp import SQL_FOLDER, stamp_in
from firstyear.warehouse.store import Store


def _prepare(full: duckdb.DuckDBPyConnection, smallest: int) -> dict[str, Model]:
    """Work out what may be shown, and return the selections by the relation that each stands in for."""
    full.execute(f"set variable smallest_count = {smallest}")
    selections = {}
    for path in sorted((SQL_FOLDER / "disclosure").glob("*.sql")):
        model = read_model(path, path.stem.lstrip("0123456789_"), path.name)
        if "." in model.name:
            selections[model.name] = model
        elif model.parameters:
            full.execute(f"create or replace temp macro {model.name}({', '.join(model.parameters)}) as {model.text}")
        else:
            full.execute(f"create or replace temp table {model.name} as {model.text}")
    return selections


@contextmanager
def suppressed_copy(
    full: duckdb.DuckDBPyConnection, store: Store, resources: Resources, smallest: int
) -> Iterator[duckdb.DuckDBPyConnection]:
    if not isinstance(smallest, int) or smallest < 2:
        raise FirstyearError(f"suppress is the smallest count to show, a whole number from 2 up, and not {smallest!r}.")
    selections, catalog = _prepare(full, smallest), built_in()
    with closing(resources.connect()) as copy:
        udfs.register(copy)
        inputs_of(store, store.read_manifest(), [], stamp_in(full)).attach(copy)
        copy.execute("attach ':memory:' as warehouse; use warehouse")
        for model in catalog.models.values():
            if model.name in selections:
                copy.register("shown", full.sql(selections[model.name].text).to_arrow_table())
                database.create(copy, model, "select * from shown")
                copy.unregister("shown")
            else:
                database.create(copy, model)
        database.comment(copy, catalog, catalog.models.values())
        build_own_models(copy, store)
        yield copy
