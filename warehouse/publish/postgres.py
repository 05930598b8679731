"""Publishing the results to PostgreSQL.

Rows are deleted and copied in within one transaction, and tables are never dropped or truncated. So readers are not
blocked, see the old data or the new, and keep their grants, views and keys.
"""

from __future__ import annotations

import io
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any
from urllib.parse import quote

import duckdb

from firstyear.warehouse import interrupts
from firstyear.warehouse.build.models import built_in, is_public
from firstyear.warehouse.build.own_models import catalog_of
from firstyear.warehouse.errors import FirstyearError, MissingExtraError
from firstyear.warehouse.publish.postgres_keys import Name, References, quoted
from firstyear.warehouse.sqltext import identifier, relation
from firstyear.warehouse.store import Store, digest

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

    @property
    def key(self) -> Name:
        return self.schema, self.table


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
    last_step: Callable[[], None] = lambda: None,
) -> dict[str, int]:
    """`last_step` runs when only the commit is left. If it fails, nothing is published."""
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
            ours = _our_tables(target, tables, mark)
            by_name = {table.key: table for table in tables}
            references = References(target, set(ours) & set(by_name) if spare_broken else set(ours))
            references.clear()
            for done, name in enumerate(references.parents_first(by_name)):
                progress((table := by_name[name]).name, done, len(tables))
                _shape(target, table, mark, ours)
                with references.filling(name, [column for column, *_ in table.columns]) as destination:
                    rows[".".join(name)] = _copy(source, target, table, destination)
            references.remove_stale_rows()
            target.execute("set constraints all immediate")
            interrupts.check()
            last_step()
    except psycopg.Error as error:
        text = " ".join(str(error).split())
        if password := parameters.get("password"):
            text = text.replace(password, "***").replace(quote(password, safe=""), "***")
        raise FirstyearError(f"Nothing was published. PostgreSQL says: {text}") from None
    return rows


def _badge(name: Name, mark: str) -> str:
    """The name of an empty index that shows a table to be ours. Unlike a comment, nobody edits it or copies it."""
    return f"firstyear_{digest([*name, mark])[:16]}"


def _our_tables(target: Connection[Any], tables: list[Published], mark: str) -> dict[Name, tuple[str, bool]]:
    """The tables that earlier runs made, with their comments and whether they have a badge. Refuse any other."""
    query = """
        select nspname, relname, relkind = 'r', coalesce(obj_description(class.oid, 'pg_class'), ''),
            array(select relname::text from pg_index join pg_class on oid = indexrelid where indrelid = class.oid)
        from pg_class as class join pg_namespace as space on space.oid = relnamespace
    """
    ours, others = {}, {}
    for schema, name, is_table, comment, indexes in target.execute(query).fetchall():
        has_badge = _badge((schema, name), mark) in indexes
        if is_table and (has_badge or comment.endswith(mark)):
            ours[schema, name] = comment, has_badge
        else:
            others[schema, name] = comment, is_table
    query = """
        select attname, col_description(attrelid, attnum) from pg_attribute where attrelid = to_regclass(%s)
    """
    for table in (table for table in tables if table.key in others):
        # One that has no badge yet and whose comment was edited still has our comments on its columns.
        comment, is_table = others[table.key]
        described = set(target.execute(query, [quoted(table.key)]).fetchall())
        if not (ours and is_table and described & {(column, text) for column, _, text in table.columns if text}):
            raise FirstyearError(
                f"Nothing was published: {table.schema}.{table.table} is already there, and firstyear did not make it. "
                "Publish under other schema names with --prefix, or into another database."
            )
        ours[table.key] = comment, False
    return ours


def _shape(target: Connection[Any], table: Published, mark: str, ours: dict[Name, tuple[str, bool]]) -> None:
    from psycopg.sql import Literal

    name, statements = quoted(table.key), []
    if not target.execute("select 1 from pg_namespace where nspname = %s", [table.schema]).fetchone():
        statements.append(f"create schema {identifier(table.schema)}")
    query = """
        select attname, format_type(atttypid, null) from pg_attribute
        where attrelid = to_regclass(%s) and not attisdropped
    """
    present = dict(target.execute(query, [name]).fetchall())
    if table.key not in ours:
        statements.append(f"create table {name} ()")
    last_comment, has_badge = ours.get(table.key, ("", False))
    if not has_badge:
        statements.append(f"create index {_badge(table.key, mark)} on {name} ((1)) where false")
    if not last_comment or last_comment.endswith(mark):  # Otherwise it is the user's own.
        statements.append(f"comment on table {name} is {Literal(table.comment + mark).as_string(target)}")
    for column, kind, comment in table.columns:
        if column not in present:
            statements.append(f"alter table {name} add column {identifier(column)} {kind}")
        elif present[column] != kind:
            statements.append(f"alter table {name} alter column {identifier(column)} type {kind} using null")
        statements.append(f"comment on column {name}.{identifier(column)} is {Literal(comment).as_string(target)}")
    target.execute(";".join(statements).encode())


def _copy(source: duckdb.DuckDBPyConnection, target: Connection[Any], table: Published, destination: str) -> int:
    from pyarrow import csv

    names = [identifier(column) for column, *_ in table.columns]
    # PostgreSQL's text cannot hold a NUL.
    selected = (
        f"replace(cast({name} as varchar), chr(0), '')" if kind in ("text", "numeric") else name
        for name, (_, kind, _) in zip(names, table.columns, strict=True)
    )
    batches = source.sql(f"select {', '.join(selected)} from {relation(table.name)}").to_arrow_reader(100_000)
    statement = f"copy {destination} ({', '.join(names)}) from stdin (format csv)"
    count = 0
    with target.cursor().copy(statement.encode()) as stream:
        for batch in batches:
            text = io.BytesIO()
            csv.write_csv(batch, text, csv.WriteOptions(include_header=False))
            stream.write(text.getvalue())
            count += batch.num_rows
    return count
