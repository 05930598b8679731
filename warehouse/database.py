"""Creating models in a DuckDB file that any DuckDB 1.x client can open."""

from __future__ import annotations

from pathlib import Path

import duckdb

from firstyear.warehouse.models import Catalog, Model
from firstyear.warehouse.sqltext import identifier, literal, relation


def attach_for_writing(connection: duckdb.DuckDBPyConnection, path: Path) -> None:
    connection.execute(f"attach {literal(path)} as warehouse (storage_version 'v1.0.0')")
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


def comment(connection: duckdb.DuckDBPyConnection, catalog: Catalog, model: Model, kind: str | None = None) -> None:
    name, kind = relation(model.name), kind or model.kind
    statements = [f"comment on {kind.replace('table macro', 'macro table')} {name} is {literal(model.comment)}"]
    if model.parameters is None:
        for column in connection.sql(f"select * from {name}").columns:
            if text := catalog.column_comment(model.name, column):
                statements.append(f"comment on column {name}.{identifier(column)} is {literal(text)}")
    connection.execute(";".join(statements))
