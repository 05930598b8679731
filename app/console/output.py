"""A query's result as a text table, CSV, JSON, Parquet or a workbook."""

from __future__ import annotations

import json
import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from decimal import Decimal
from itertools import chain, islice
from pathlib import Path
from typing import Any

import duckdb

from firstyear.reports import sheets
from firstyear.warehouse.errors import FirstyearError, WriteError
from firstyear.warehouse.session import result_of

FORMATS = ("table", "csv", "json", "parquet", "xlsx")


def plain(value: object) -> str:
    """A value for a terminal. Control characters in users' text are shown, not obeyed."""
    if value is None:
        return ""
    if isinstance(value, float):
        return f"{value:.4f}".rstrip("0").rstrip(".") if abs(value) >= 0.01 else f"{value:.3g}"
    text = str(value)
    return text if text.isprintable() else "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)


def text_table(columns: Sequence[str], rows: Sequence[Sequence[Any]]) -> str:
    cells = [list(map(plain, row)) for row in (columns, *rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    numeric = [any(isinstance(row[i], int | float | Decimal) for row in rows) for i in range(len(columns))]
    cells.insert(1, ["-" * width for width in widths])
    return "\n".join(
        "  ".join(
            c.rjust(w) if right else c.ljust(w) for c, w, right in zip(row, widths, numeric, strict=True)
        ).rstrip()
        for row in cells
    )


def _json_value(value: object) -> object:
    if isinstance(value, Decimal):
        return float(value)
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _json_lines(columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> Iterator[str]:
    if len(set(columns)) < len(columns):
        raise FirstyearError("Two columns have the same name, and JSON would keep only one. Name them apart with AS.")
    yield "["
    for number, row in enumerate(rows):
        record = dict(zip(columns, map(_json_value, row), strict=True))
        yield ("," if number else "") + "\n" + json.dumps(record, ensure_ascii=False, default=str)
    yield "\n]\n"


def _stream(connection: duckdb.DuckDBPyConnection, query: str) -> tuple[list[str], Iterator[tuple[Any, ...]]]:
    """The columns, and the rows as they are wanted. The first are fetched at once, since that is the slow part."""
    result = connection.execute(query)
    columns, batches = [column[0] for column in result.description or ()], iter(lambda: result.fetchmany(10_000), [])
    return columns, chain(next(batches, []), chain.from_iterable(batches))


@contextmanager
def _replacing(path: Path) -> Iterator[Path]:
    """A file appears whole, or the old one stays."""
    aside = path.with_name(f".{path.name}.new")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield aside
        aside.replace(path)
    except OSError as error:
        raise WriteError(path, error) from None
    finally:
        with suppress(OSError):
            aside.unlink()


def _text(columns: list[str], rows: Iterable[Sequence[Any]], form: str, *, for_spreadsheets: bool) -> Iterable[str]:
    if form == "csv":
        return sheets.csv_lines(columns, rows, for_spreadsheets=for_spreadsheets)
    return _json_lines(columns, rows) if form == "json" else [text_table(columns, list(rows)) + "\n"]


def format_for(form: str | None, path: Path | None) -> str:
    """The format that was asked for, else the one that the file's name implies."""
    suffix = path.suffix.lower().lstrip(".") if path else ""
    form = form or (suffix if suffix in FORMATS else "table")
    if form in ("parquet", "xlsx") and path is None:
        raise FirstyearError(f"A result in {form} needs a file. Add -o FILE.")
    return form


def write(connection: duckdb.DuckDBPyConnection, query: str, form: str, path: Path | None) -> Iterable[str]:
    """Write the result to `path`; with no path, return the text to print."""
    if path is None:
        lines = iter(_text(*_stream(connection, query), form, for_spreadsheets=False))
        return iter(lambda: "".join(islice(lines, 1000)), "")  # Standard output may have no buffer of its own.
    with _replacing(path) as aside:
        if form == "parquet":
            result_of(connection, query).write_parquet(str(aside))
        elif form == "xlsx":
            sheets.write_workbook(aside, {"result": _stream(connection, query)})
        else:
            with aside.open("w", encoding="utf-8", newline="") as stream:
                stream.writelines(_text(*_stream(connection, query), form, for_spreadsheets=True))
    return []
