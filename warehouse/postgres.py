"""Publishing the results to PostgreSQL.

Rows are deleted and copied in within one transaction, and tables are never dropped or truncated. So readers are not
blocked, see the old data or the new, and keep their grants and views.
"""

from __future__ import annotations

import io
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any
from urllib.parse import quote

import duckdb

from firstyear.warehouse.errors import FirstyearError, MissingExtraError
from firstyear.warehouse.models import built_in, is_public
from firstyear.warehouse.own_models import catalog_of
from firstyear.warehouse.sqltext import identifier, relation
from firstyear.warehouse.store import Store

if TYPE_CHECKING:
    from psycopg import Connection

_TYPES = {
    **dict.fromkeys(("TINYINT", "SMALLINT", "INTEGER"), "integer"),
    **dict.fromkeys(("DOUBLE", "FLOAT"), "double precision"),
    **dict.fromkeys(("DECIMAL", "HUGEINT"), "numeric"),
    **{"BIGINT": "bigint", "BOOLEAN": "boolean", "DATE": "date", "TIMESTAMP": "timestamp without time zone"},
}
_LOCK = 0x66697273  # Publishers to one database take turns.


@dataclass(frozen=True)
class Published:
    name: str  # In the warehouse.
    schema: str
    table: str
    comment: str
    columns: list[tuple[str, str, str | None]]  # Name, PostgreSQL type and comment.


def published_relations(source: duckdb.DuckDBPyConnection, store: Store, prefix: str) -> list[Published]:
    """Every public relation, less those with a row a person and the user's models that read them."""
    catalog, _ = catalog_of(store)
    withheld = {"core.build", "core.model_errors"}
    for name, model in catalog.models.items():
        reads_people = name not in built_in().models and not withheld.isdisjoint(catalog.parents[name])
        if model.publish == "no" or (reads_people and model.publish != "yes"):
            withheld.add(name)
    columns: dict[str, list[tuple[str, str, str | None]]] = {}
    query = """
        select schema_name || '.' || table_name, column_name, data_type, comment from duckdb_columns()
        where database_name = 'warehouse' order by column_index
    """
    for name, column, kind, comment in source.execute(query).fetchall():
        columns.setdefault(name, []).append((column, _TYPES.get(re.sub(r"\([\d, ]+\)$", "", kind), "text"), comment))
    return [
        Published(name, prefix + name.partition(".")[0], name.partition(".")[2], model.comment, columns[name])
        for name, model in catalog.models.items()
        if name in columns and is_public(name) and name not in withheld
    ]


def _parameters(url: str) -> dict[str, Any]:
    """No message repeats the URL, since a part of a malformed one may be the password."""
    from psycopg import ProgrammingError
    from psycopg.conninfo import conninfo_to_dict

    scheme, _, rest = url.partition("://")
    before_host = rest.partition("?")[0].rpartition("@")[0] or (
        rest.rpartition("@")[0] if ":" in rest.partition("?")[0] else ""
    )
    try:
        if re.fullmatch(r"postgres(ql)?(\+\w+)?", scheme) and not re.search(r"[@/?]", before_host):
            return {"connect_timeout": 15} | conninfo_to_dict(f"postgresql://{rest}", client_encoding="utf8")
    except ProgrammingError:
        pass
    raise FirstyearError(
        "The URL cannot be read. Write it as postgresql://USER@HOST:PORT/DATABASE, with the password in PGPASSWORD "
        "or ~/.pgpass. Inside a URL, a password's @ / ? and % must be percent-encoded."
    )


def publish(
    source: duckdb.DuckDBPyConnection,
    store: Store,
    url: str,
    prefix: str,
    progress: Callable[[str, int, int], None],
    *,
    suppressed: bool,
) -> dict[str, int]:
    try:
        import psycopg
    except ImportError:
        raise MissingExtraError("Publishing to PostgreSQL", "postgres") from None
    if not re.fullmatch(r"([a-z][a-z0-9_]{0,29})?", prefix):
        raise FirstyearError(
            "The prefix takes up to 30 lower-case letters, digits and underscores, and starts with a letter."
        )
    parameters, tables, rows = _parameters(url), published_relations(source, store, prefix), {}
    # A broken model keeps its last rows, unless those might show what is now withheld.
    spare_broken = not suppressed and bool(source.execute("select 1 from core.model_errors").fetchall())
    mark = f" [Published by firstyear{f' as {prefix}' if prefix else ''}]"
    try:
        with psycopg.connect(**parameters) as target:
            target.execute("select pg_advisory_xact_lock(%s)", [_LOCK])
            target.execute("set local lock_timeout = '2min'")
            existing = _clear_our_tables(target, tables, mark, keep_others=spare_broken)
            for done, table in enumerate(tables):
                progress(table.name, done, len(tables))
                _shape(target, table, mark, exists=(table.schema, table.table) in existing)
                rows[f"{table.schema}.{table.table}"] = _copy(source, target, table)
    except psycopg.Error as error:
        text = " ".join(str(error).split())
        if password := parameters.get("password"):
            text = text.replace(password, "***").replace(quote(password, safe=""), "***")
        raise FirstyearError(f"Nothing was published. PostgreSQL says: {text}") from None
    return rows


def _clear_our_tables(
    target: Connection[Any], tables: list[Published], mark: str, *, keep_others: bool
) -> set[tuple[str, str]]:
    """Empty the tables that earlier runs made, which carry our mark in their comment. Refuse to touch any other."""
    query = """
        select nspname, relname, relkind = 'r' and right(coalesce(obj_description(class.oid, 'pg_class'), ''), %s) = %s
        from pg_class as class join pg_namespace as space on space.oid = relnamespace
    """
    found = {(schema, name): ours for schema, name, ours in target.execute(query, [len(mark), mark])}
    for table in tables:
        if found.get((table.schema, table.table)) is False:
            raise FirstyearError(
                f"Nothing was published: {table.schema}.{table.table} is already there, and firstyear did not make it. "
                "Publish under other schema names with --prefix, or into another database."
            )
    ours = {name for name, is_ours in found.items() if is_ours}
    for name in sorted(ours & {(table.schema, table.table) for table in tables} if keep_others else ours):
        target.execute(f"delete from {'.'.join(map(identifier, name))}".encode())
    return ours


def _shape(target: Connection[Any], table: Published, mark: str, *, exists: bool) -> None:
    from psycopg.sql import Literal

    name, statements = f"{identifier(table.schema)}.{identifier(table.table)}", []
    if not target.execute("select 1 from pg_namespace where nspname = %s", [table.schema]).fetchone():
        statements.append(f"create schema {identifier(table.schema)}")
    query = """
        select attname, format_type(atttypid, null) from pg_attribute
        where attrelid = to_regclass(%s) and not attisdropped
    """
    present = dict(target.execute(query, [name]).fetchall())
    if not exists:
        statements.append(f"create table {name} ()")
    statements.append(f"comment on table {name} is {Literal(table.comment + mark).as_string(target)}")
    for column, kind, comment in table.columns:
        if column not in present:
            statements.append(f"alter table {name} add column {identifier(column)} {kind}")
        elif present[column] != kind:
            statements.append(f"alter table {name} alter column {identifier(column)} type {kind} using null")
        statements.append(f"comment on column {name}.{identifier(column)} is {Literal(comment).as_string(target)}")
    target.execute(";".join(statements).encode())


def _copy(source: duckdb.DuckDBPyConnection, target: Connection[Any], table: Published) -> int:
    from pyarrow import csv

    names = [identifier(column) for column, *_ in table.columns]
    # PostgreSQL's text cannot hold a NUL.
    selected = (
        f"replace(cast({name} as varchar), chr(0), '')" if kind in ("text", "numeric") else name
        for name, (_, kind, _) in zip(names, table.columns, strict=True)
    )
    batches = source.sql(f"select {', '.join(selected)} from {relation(table.name)}").to_arrow_reader(100_000)
    statement = (
        f"copy {identifier(table.schema)}.{identifier(table.table)} ({', '.join(names)}) from stdin (format csv)"
    )
    count = 0
    with target.cursor().copy(statement.encode()) as stream:
        for batch in batches:
            text = io.BytesIO()
            csv.write_csv(batch, text, csv.WriteOptions(include_header=False))
            stream.write(text.getvalue())
            count += batch.num_rows
    return count
