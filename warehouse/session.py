"""Reading a warehouse. A session keeps the file that it opened, so it neither blocks a load nor sees half of one."""

from __future__ import annotations

import os
import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import duckdb

from firstyear.warehouse import interrupts, journal, recovery, seal, udfs
from firstyear.warehouse.errors import QueryError, WarehouseError
from firstyear.warehouse.resources import Resources
from firstyear.warehouse.sqltext import literal
from firstyear.warehouse.stamp import stamp_in, stamp_of
from firstyear.warehouse.store import Manifest, Store

_COMMENTS = r"(?:\s|--[^\n]*|/\*.*?\*/)*+"
_HARMLESS = re.compile(
    _COMMENTS + r"((re)?set\s+variable|create\s+(or\s+replace\s+)?temp(orary)?\s+(table|view|macro|function|type))\b",
    re.IGNORECASE | re.DOTALL,
)
_QUERY = re.compile(_COMMENTS + r"[(\s]*(pivot|select|from|with)\b", re.IGNORECASE | re.DOTALL)
_EXPLAIN = re.compile(_COMMENTS + r"explain\s+(analy[sz]e\s+)?", re.IGNORECASE | re.DOTALL)


def attach_for_reading(connection: duckdb.DuckDBPyConnection, path: Path) -> None:
    connection.execute(f"attach {literal(path)} as warehouse (read_only); use warehouse")


def _open_if_current(store: Store, manifest: Manifest, resources: Resources) -> duckdb.DuckDBPyConnection | None:
    if not seal.looks_whole(store):
        return None
    connection = resources.connect(spill=Path(tempfile.gettempdir()) / f"firstyear-{os.urandom(8).hex()}")
    try:
        attach_for_reading(connection, store.database)
        if stamp_in(connection) == stamp_of(store, manifest):
            return connection
    except duckdb.Error:
        interrupts.check()  # Otherwise it is missing or damaged, and is built again like an old one.
    connection.close()
    return None


def is_current(store: Store, manifest: Manifest, resources: Resources) -> bool:
    connection = _open_if_current(store, manifest, resources)
    if connection is not None:
        connection.close()
    return connection is not None


@contextmanager
def reading(store: Store, resources: Resources) -> Iterator[duckdb.DuckDBPyConnection]:
    """A read-only connection. A database that is missing, damaged, or older than its inputs, is built first."""
    with interrupts.noticed():
        connection = _open_if_current(store, store.read_manifest(), resources)
        if connection is None:
            _build(store, resources, afresh=False)
            with store.lock():
                connection = _open_if_current(store, store.read_manifest(), resources)
        else:
            recovery.warn_of_unlisted(store)
        if connection is None:
            remedy = "Close the programs that have it open, and try again."
            raise WarehouseError(f"{store.database} is out of date. {remedy}")
        try:
            yield connection
        except BaseException as error:
            with suppress(duckdb.Error):
                connection.interrupt()  # Closing waits for whatever is still running.
            connection.close()
            interrupts.check()
            if not _may_be_damage(error) or seal.is_whole(store):
                raise
            _build(store, resources, afresh=True)
            raise WarehouseError(f"{store.database} was damaged, and has been built again. Try again.") from None
        connection.close()


def _build(store: Store, resources: Resources, *, afresh: bool) -> None:
    from firstyear.warehouse.transaction import changing

    with changing(store, resources, afresh=afresh):
        pass


def _may_be_damage(error: BaseException | None) -> bool:
    kinds = duckdb.IOException, duckdb.InternalException, duckdb.FatalException, duckdb.SerializationException
    return error is not None and (
        isinstance(error, kinds) or "Corrupt database" in str(error) or _may_be_damage(error.__context__)
    )


def _only_reads(connection: duckdb.DuckDBPyConnection, text: str) -> bool:
    kinds = duckdb.StatementType

    def harmless(statement: duckdb.Statement) -> bool:
        if explain := _EXPLAIN.match(statement.query):
            return _only_reads(connection, statement.query[explain.end() :])
        # A PIVOT first makes a temporary type, in a statement that has no text of its own.
        is_pivot = not statement.query or (statement.type == kinds.MULTI and _QUERY.match(statement.query))
        return bool(statement.type == kinds.SELECT or is_pivot or _HARMLESS.match(statement.query))

    return all(map(harmless, connection.extract_statements(text)))


def prepare(connection: duckdb.DuckDBPyConnection, text: str, job_log: Path | None = None) -> None:
    """Refuse a user's SQL if it could write to a file. Otherwise give it the UDFs and the job tables that it names."""
    if re.search("[\ud800-\udfff]", text):
        raise QueryError("The query is not UTF-8 text. Save it as UTF-8, or set the terminal to that.")
    if not connection.extract_statements(text):
        raise QueryError("The query is empty.")
    if not _only_reads(connection, text):
        raise QueryError(
            "Only queries run here: SELECT, SET VARIABLE and CREATE TEMP. "
            "Change data with `firstyear load` or `unload`, and save a result with -o FILE."
        )
    udfs.register(connection, mentioned_in=text)
    if job_log and "jobs" in text.lower():
        journal.attach(connection, job_log)


def result_of(connection: duckdb.DuckDBPyConnection, text: str, parameters: object = None) -> duckdb.DuckDBPyRelation:
    result = connection.sql(text, params=parameters or None)
    if result is None:
        raise QueryError("The SQL gives no result. End it with a SELECT.")
    return result


@contextmanager
def plain_errors() -> Iterator[None]:
    try:
        yield
    except duckdb.Error as error:
        interrupts.check()
        hint = "\n`firstyear describe` lists what there is." if isinstance(error, duckdb.CatalogException) else ""
        raise QueryError(f"{error}{hint}") from None
