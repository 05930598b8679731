"""Running statements side by side, and suiting the engine to the size of a load."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from typing import Generic, NamedTuple, TypeVar

import duckdb

from firstyear.warehouse import interrupts
from firstyear.warehouse.resources import Resources
from firstyear.warehouse.sqltext import identifier, literal

FEW_ROWS = 50_000  # Planning a model takes longer than running it, and uses one thread.
MOST_AT_ONCE = 4
# On few rows, these passes of DuckDB's planner take longer than they save. No result depends on them.
_PASSES_FOR_MANY_ROWS = (
    "common_subexpressions common_subplan compressed_materialization duplicate_groups join_filter_pushdown "
    "projection_placement projection_pullup"
)

T = TypeVar("T")


class Plan(NamedTuple):
    at_once: int  # Statements.
    threads: int  # The engine's own.
    spared_passes: str = ""


def plan_for(connection: duckdb.DuckDBPyConnection, rows: int, resources: Resources) -> Plan:
    """For the number of rows that were loaded."""
    query = "select current_setting('threads'), list(name) from duckdb_optimizers()"
    [(threads, passes)] = connection.execute(query).fetchall()
    if rows < FEW_ROWS:
        spared = set(passes).intersection(_PASSES_FOR_MANY_ROWS.split())
        return Plan(min(threads, MOST_AT_ONCE), 1, ",".join(spared))
    return Plan(2 if resources.threads is None and resources.memory is None else 1, threads)


class Workers(Generic[T]):
    """Connections to the current database, each in a thread. Leaving stops them, and puts the settings back."""

    def __init__(self, connection: duckdb.DuckDBPyConnection, plan: Plan) -> None:
        query = "select current_database(), current_setting('threads')"
        [(database, self._threads)] = connection.execute(query).fetchall()
        connection.execute(f"set threads = {plan.threads}; set disabled_optimizers = {literal(plan.spared_passes)}")
        self._connection, self._pool = connection, ThreadPoolExecutor(plan.at_once)
        self._cursors = [connection.cursor() for _ in range(plan.at_once)]
        self._running: dict[Future[T], tuple[str, duckdb.DuckDBPyConnection]] = {}
        for cursor in self._cursors:
            cursor.execute(f"use {identifier(database)}; set enable_progress_bar = false")
            interrupts.watch(cursor)

    def __enter__(self) -> Workers[T]:
        return self

    def __exit__(self, failure: object, *details: object) -> None:
        while wait(self._running, timeout=0.01).not_done:
            for cursor in self._cursors:
                with suppress(duckdb.Error):
                    cursor.interrupt()
        self._pool.shutdown()
        for cursor in self._cursors:
            cursor.close()
        if failure is None:
            self._connection.execute(f"set threads = {self._threads}; reset disabled_optimizers")

    @property
    def running(self) -> list[str]:
        return [name for name, _ in self._running.values()]

    @property
    def are_busy(self) -> bool:
        return len(self._running) == len(self._cursors)

    def start(self, name: str, work: Callable[[duckdb.DuckDBPyConnection], T]) -> None:
        taken = [cursor for _, cursor in self._running.values()]
        free = next(cursor for cursor in self._cursors if cursor not in taken)
        self._running[self._pool.submit(work, free)] = name, free

    def next_finished(self) -> tuple[str, T]:
        """Its name, and what its work returned."""
        future = wait(self._running, return_when=FIRST_COMPLETED).done.pop()
        return self._running.pop(future)[0], future.result()
