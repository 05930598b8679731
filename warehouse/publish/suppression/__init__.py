"""A copy of the warehouse without its small counts, for everything that leaves it.

Nothing is copied unless a file in sql/disclosure, named after the relation, selects the rows and columns that may be
shown. Every other model is built again from those, so no rate, fit, chart or user's model can know what was withheld.
The numbered files there are the macros and working tables that the others use. One with `searched: NAME` in its
header lists counts: `sums` and `hierarchies` find the sums that bind them, and `protection` fills NAME.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import closing, contextmanager

import duckdb
import numpy as np
import pyarrow as pa

from firstyear.warehouse import udfs
from firstyear.warehouse.build import database
from firstyear.warehouse.build.inputs import inputs_of
from firstyear.warehouse.build.models import Model, built_in, read_model
from firstyear.warehouse.build.own_models import build_own_models
from firstyear.warehouse.errors import FirstyearError
from firstyear.warehouse.publish.suppression.sums import KEYS, withheld_cells
from firstyear.warehouse.resources import Resources
from firstyear.warehouse.store import Store
from firstyear.warehouse.store.stamp import SQL_FOLDER, stamp_in


def _run(full: duckdb.DuckDBPyConnection, model: Model) -> None:
    if model.parameters:
        full.execute(f"create or replace temp macro {model.name}({', '.join(model.parameters)}) as {model.text}")
    else:
        full.execute(f"create or replace temp table {model.name} as {model.text}")


def _search(full: duckdb.DuckDBPyConnection, cells: str, answer: str, smallest: int) -> None:
    places, subgroups = (full.sql(f"from {name} order by all").df() for name in ("cell_places", "cell_subgroups"))
    chosen = withheld_cells(full.sql(f"from {cells} order by rowid").df(), places, subgroups, smallest)
    full.register("chosen", pa.table({"position": np.flatnonzero(chosen)}))
    full.execute(f"""
        create or replace temp table {answer} as
        select counts_table, {", ".join(KEYS)} from {cells} where rowid in (from chosen)
    """)
    full.unregister("chosen")


def _prepare(full: duckdb.DuckDBPyConnection, smallest: int) -> dict[str, Model]:
    """Work out what may be shown, and return the selections by the relation that each stands in for."""
    full.execute(f"set variable smallest_count = {smallest}")
    paths = sorted((SQL_FOLDER / "disclosure").glob("*.sql"))
    models = [read_model(path, path.stem.lstrip("0123456789_"), path.name) for path in paths]
    for step in (model for model in models if "." not in model.name):
        _run(full, step)
        if answer := step.comments.get("searched"):
            _search(full, step.name, answer, smallest)
    return {model.name: model for model in models if "." in model.name}


def _filling(selection: Model, model: Model) -> str:
    """The selected rows. With `rebuilt: KEYS` in its header, the model itself gives the rows for every other key."""
    if not (keys := selection.comments.get("rebuilt")):
        return "select * from shown"
    same = " and ".join(f"shown.{key} is not distinct from again.{key}" for key in keys.split(", "))
    return f"select * from shown union all select again.* from ({model.text}\n) as again anti join shown on {same}"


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
                database.create(copy, model, _filling(selections[model.name], model))
                copy.unregister("shown")
            else:
                database.create(copy, model)
        database.comment(copy, catalog, catalog.models.values())
        build_own_models(copy, store)
        yield copy
