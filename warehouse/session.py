"""Reading and changing a warehouse.

A reader keeps the file that it opened, so it neither blocks a load nor sees half of one.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import duckdb

from firstyear.warehouse import interrupts, udfs
from firstyear.warehouse.errors import QueryError, WarehouseError
from firstyear.warehouse.resources import Resources
from firstyear.warehouse.store import Manifest, Store, journal, recovery, seal
from firstyear.warehouse.store.stamp import open_if_current

if TYPE_CHECKING:
    from firstyear.warehouse.build import OnBuilt, Progress

_COMMENTS = r"(?:\s|--[^\n]*|/\*.*?\*/)*+"
_HARMLESS = re.compile(
    _COMMENTS + r"((re)?set\s+variable|create\s+(or\s+replace\s+)?temp(orary)?\s+(table|view|macro|function|type))\b",
    re.IGNORECASE | re.DOTALL,
)
_QUERY = re.compile(_COMMENTS + r"[(\s]*(pivot|select|from|with)\b", re.IGNORECASE | re.DOTALL)
_EXPLAIN = re.compile(_COMMENTS + r"explain\s+(analy[sz]e\s+)?", re.IGNORECASE | re.DOTALL)


def changing(
    store: Store, resources: Resources, progress: Progress | None = None, on_built: OnBuilt | None = None, **how: bool
) -> AbstractContextManager[Manifest]:
    """The manifest, to be edited all or nothing; see `transaction.changing`. The builder is imported only now."""
    from firstyear.warehouse.build import build, quiet
    from firstyear.warehouse.store import transaction

    engine = None
    if resources.spark_master:
        from firstyear.warehouse.spark import SparkEngine

        engine = SparkEngine
    builder = partial(build, store, resources=resources, progress=progress or quiet, engine=engine, on_built=on_built)
    return transaction.changing(store, resources, builder, **how)


@contextmanager
def reading(store: Store, resources: Resources) -> Iterator[duckdb.DuckDBPyConnection]:
    """A read-only connection. A database that is missing, damaged, or older than its inputs, is built first."""
    with interrupts.noticed():
        connection = open_if_current(store, store.read_manifest(), resources)
        if connection is None:
            _build(store, resources, afresh=False)
            with store.lock():
                connection = open_if_current(store, store.read_manifest(), resources)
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


def rows_of(
    connection: duckdb.DuckDBPyConnection, text: str, parameters: object = None
) -> tuple[list[str], list[tuple[Any, ...]]]:
    """The columns and rows of `result_of`. A relation is planned twice, so a lone SELECT is run without one."""
    if [statement.type for statement in connection.extract_statements(text)] == [duckdb.StatementType.SELECT]:
        cursor = connection.execute(text, parameters or None)
        return [column[0] for column in cursor.description or ()], cursor.fetchall()
    result = result_of(connection, text, parameters)
    return result.columns, result.fetchall()


@contextmanager
def plain_errors() -> Iterator[None]:
    try:
        yield
    except duckdb.Error as error:
        interrupts.check()
        hint = "\n`firstyear describe` lists what there is." if isinstance(error, duckdb.CatalogException) else ""
        raise QueryError(f"{error}{hint}") from None
