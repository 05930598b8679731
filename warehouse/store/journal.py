"""The tables that scheduled runs add to. They are files of JSON lines, so that recording a run rebuilds nothing."""

from __future__ import annotations

import json
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import duckdb

from firstyear.warehouse.errors import FirstyearWarning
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


def _warn(path: Path, count: int, fate: str) -> None:
    lines = "1 line that is" if count == 1 else f"{count:,} lines that are"
    warnings.warn(f"{path} has {lines} cut short or damaged, and {fate}.", FirstyearWarning, stacklevel=1)


def _run_id(line: bytes) -> int | None:
    try:
        return int(json.loads(line)["run_id"])
    except (ValueError, LookupError, TypeError):
        return None


def _lines(path: Path) -> list[bytes]:
    return [line for line in path.read_bytes().splitlines() if line.strip()] if path.exists() else []


def next_run_id(folder: Path) -> int:
    """A run whose line is damaged keeps its number."""
    last = 0
    for line in _lines(folder / "runs.jsonl"):
        last = max(last + 1, _run_id(line) or 0)
    revised = map(_run_id, _lines(folder / "revisions.jsonl")[-2:])
    return max([last, *filter(None, revised)]) + 1


def append(folder: Path, table: str, rows: Iterable[Mapping[str, Any]]) -> None:
    """Damaged lines move to a file beside the table's."""
    path = folder / f"{table}.jsonl"
    if added := [json.dumps(row, default=str).encode() for row in rows]:
        folder.mkdir(parents=True, exist_ok=True)
        sound, damaged = list[bytes](), list[bytes]()
        for line in _lines(path):
            (damaged if _run_id(line) is None else sound).append(line)
        if damaged:
            aside = path.with_suffix(".damaged")
            write_atomically(aside, b"\n".join([*_lines(aside), *damaged, b""]))
            _warn(path, len(damaged), f"now in {aside.name}")
        write_atomically(path, b"\n".join([*sound, *added, b""]))


def attach(connection: duckdb.DuckDBPyConnection, folder: Path) -> None:
    """Offer the tables as jobs.runs and jobs.revisions."""
    connection.execute("attach if not exists ':memory:' as jobs")
    for table, columns in TABLES.items():
        connection.execute(
            f"create or replace table jobs.{table} ({', '.join(f'{n} {t}' for n, t in columns.items())})"
        )
        if (path := folder / f"{table}.jsonl").exists():
            types = ", ".join(f"{name}: {literal(kind)}" for name, kind in columns.items())
            options = f"format = 'newline_delimited', ignore_errors = true, columns = {{{types}}}"
            connection.execute(f"insert into jobs.{table} select * from read_json({file_literal(path)}, {options})")
            ((damaged,),) = connection.execute(f"delete from jobs.{table} where run_id is null").fetchall()
            if damaged:
                _warn(path, damaged, "left out")
