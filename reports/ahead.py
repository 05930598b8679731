"""Queries that will be wanted later, run meanwhile on a connection of their own."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import suppress
from typing import Generic, TypeVar

import duckdb

from firstyear.warehouse import interrupts
from firstyear.warehouse.sqltext import identifier

T = TypeVar("T")


class Ahead(Generic[T]):
    """Works run one at a time, in the order given. Leaving stops them."""

    def __init__(self, connection: duckdb.DuckDBPyConnection) -> None:
        [(database,)] = connection.execute("select current_database()").fetchall()
        self._cursor, self._pool = connection.cursor(), ThreadPoolExecutor(1)
        self._cursor.execute(f"use {identifier(database)}; set enable_progress_bar = false")
        self._started: list[Future[T]] = []
        interrupts.watch(self._cursor)

    def __enter__(self) -> Ahead[T]:
        return self

    def __exit__(self, *details: object) -> None:
        self._pool.shutdown(wait=False, cancel_futures=True)
        while wait([work for work in self._started if not work.cancelled()], timeout=0.01).not_done:
            with suppress(duckdb.Error):
                self._cursor.interrupt()
        self._cursor.close()

    def start(self, work: Callable[[duckdb.DuckDBPyConnection], T]) -> Future[T]:
        self._started.append(self._pool.submit(work, self._cursor))
        return self._started[-1]
