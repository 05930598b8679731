"""One model over given inputs, outside any warehouse."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import closing, contextmanager

import duckdb

from firstyear.warehouse.build import database
from firstyear.warehouse.build.inputs import Inputs
from firstyear.warehouse.build.models import built_in
from firstyear.warehouse.build.refresh import Functions
from firstyear.warehouse.resources import Resources
from firstyear.warehouse.udfs import UDFS


@contextmanager
def scratch_model(name: str, inputs: Inputs, resources: Resources | None = None) -> Iterator[duckdb.DuckDBPyConnection]:
    """An in-memory connection that holds the named model and all that it rests on."""
    models = built_in().lineage(built_in().models[name].name)
    with closing((resources or Resources()).connect()) as connection:
        Functions(connection).need(called for model in models for called in model.mentions if called in UDFS)
        inputs.attach(connection)
        for model in models:
            database.create(connection, model)
        yield connection
