"""How much of the memory a build gives to the engine. Past that, it spills to disk."""

from __future__ import annotations

import math
from contextlib import suppress

import duckdb
import pyarrow as pa

from firstyear.warehouse.resources import Resources, allow, allowed_to, share_of
from firstyear.warehouse.sqltext import literal

USUAL = 1000 * 10**6  # Left alone, DuckDB keeps every table that it has written until the machine is nearly full.
PER_ROW = 210
AT_WORST = 300  # What a row takes in the models that group or sort them all.


def limit(connection: duckdb.DuckDBPyConnection, rows: int, resources: Resources) -> None:
    """Keep the whole process near the user's cap, or else to what the loaded rows call for."""
    pa.default_memory_pool().release_unused()  # What reading the files took.
    if allowed := allowed_to(connection):
        allow(connection, share_of(allowed) if resources.memory else min(allowed, max(USUAL, PER_ROW * rows)))


def turns_for(connection: duckdb.DuckDBPyConnection, rows: int) -> int:
    """In how many parts the rows must be taken, for the engine not to spill."""
    return math.ceil(AT_WORST * rows / (allowed_to(connection) or math.inf))


def shed(connection: duckdb.DuckDBPyConnection, share: float) -> None:
    """Have the engine let go of the tables that it keeps at hand, and then have its share. Nothing may be running."""
    with suppress(duckdb.OutOfMemoryException):
        allow(connection, share / 4)
        allow(connection, share)
    pa.default_memory_pool().release_unused()


def lift(connection: duckdb.DuckDBPyConnection, resources: Resources) -> None:
    connection.execute(f"set memory_limit = {literal(resources.memory)}" if resources.memory else "reset memory_limit")
