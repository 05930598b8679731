"""Creating models in a DuckDB file that any DuckDB 1.x client can open."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

import duckdb

from firstyear.warehouse.build.models import Catalog, Model
from firstyear.warehouse.sqltext import identifier, literal, relation


def attach_aside(connection: duckdb.DuckDBPyConnection, path: Path, name: str) -> None:
    """It keeps no log, since a build that fails is thrown away. So nothing is saved until a checkpoint."""
    connection.execute(f"attach {literal(path)} as {name} (storage_version 'v1.0.0', recovery_mode 'no_wal_writes')")
    connection.execute("set checkpoint_threshold = '1TB'; pragma disable_checkpoint_on_shutdown")


def attach_for_writing(connection: duckdb.DuckDBPyConnection, path: Path) -> None:
    attach_aside(connection, path, "warehouse")
    connection.execute("use warehouse")


def create(connection: duckdb.DuckDBPyConnection, model: Model, select: str | None = None) -> None:
    """Create the model in the current database. With `select`, it becomes a table of those rows instead."""
    name = relation(model.name)
    if "." in model.name:
        connection.execute(f"create schema if not exists {identifier(model.name.partition('.')[0])}")
    # The file's text starts on the statement's first line, so that errors give the file's own line numbers.
    if model.parameters is not None:
        body = "table" if model.kind == "table macro" else ""
        connection.execute(f"create or replace macro {name}({', '.join(model.parameters)}) as {body} {model.text}")
    else:
        connection.execute(f"create or replace {'table' if select else model.kind} {name} as {select or model.text}")


def comment(connection: duckdb.DuckDBPyConnection, catalog: Catalog, models: Iterable[Model]) -> None:
    """Comment the models, which must have been created, and their columns."""
    query = """
        select schema_name || '.' || table_name, list(column_name),
            table_oid in (select view_oid from duckdb_views() where database_name = 'warehouse')
        from duckdb_columns() where database_name = 'warehouse' group by schema_name, table_name, table_oid
    """
    created = {
        name: (columns, "view" if is_view else "table")
        for name, columns, is_view in connection.execute(query).fetchall()
    }
    statements = []
    for model in models:
        name = relation(model.name)
        columns, kind = created.get(model.name, ([], model.kind.replace("table macro", "macro table")))
        statements.append(f"comment on {kind} {name} is {literal(model.comment)}")
        comments = catalog.column_comments(model.name)
        statements += [
            f"comment on column {name}.{identifier(c)} is {literal(comments[c])}" for c in columns if c in comments
        ]
    connection.execute(";".join(["begin", *statements, "commit"]))
