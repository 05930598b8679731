"""The tables that scheduled runs add to. They are files of JSON lines, so that recording a run rebuilds nothing."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import duckdb

from firstyear.warehouse.sqltext import file_literal, literal
from firstyear.warehouse.store import write_atomically

TABLES = {
    "runs": {
        "run_id": "integer",
        "job": "varchar",
        "started_at": "timestamp",
        "finished_at": "timestamp",
        "status": "varchar",
        **dict.fromkeys(("exit_code", "loads", "errors", "warnings", "revisions"), "integer"),
        "message": "varchar",
    },
    "revisions": {
        "run_id": "integer",
        **dict.fromkeys(("source", "place", "sex", "subgroup", "period", "indicator", "method"), "varchar"),
        **dict.fromkeys(("old_rate", "new_rate"), "double"),
    },
}


def count(folder: Path, table: str) -> int:
    path = folder / f"{table}.jsonl"
    return path.read_bytes().count(b"\n") if path.exists() else 0


def append(folder: Path, table: str, rows: Iterable[Mapping[str, Any]]) -> None:
    path = folder / f"{table}.jsonl"
    if lines := "".join(json.dumps(row, default=str) + "\n" for row in rows):
        folder.mkdir(parents=True, exist_ok=True)
        write_atomically(path, (path.read_bytes() if path.exists() else b"") + lines.encode())


def attach(connection: duckdb.DuckDBPyConnection, folder: Path) -> None:
    """Offer the tables as jobs.runs and jobs.revisions."""
    connection.execute("attach if not exists ':memory:' as jobs")
    for table, columns in TABLES.items():
        connection.execute(
            f"create or replace table jobs.{table} ({', '.join(f'{n} {t}' for n, t in columns.items())})"
        )
        if (path := folder / f"{table}.jsonl").exists():
            types = ", ".join(f"{name}: {literal(kind)}" for name, kind in columns.items())
            reader = f"read_json({file_literal(path)}, format = 'newline_delimited', columns = {{{types}}})"
            connection.execute(f"insert into jobs.{table} select * from {reader}")
