"""A table as DuckDB or Spark scans it. Its columns are called c0, c1 and so on."""

from __future__ import annotations

import glob
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from firstyear.loaders.files import delimited, spark_tables, tabular, text
from firstyear.loaders.files.fixed_width import FixedWidthTable
from firstyear.loaders.files.inputs import InputFile
from firstyear.loaders.files.tabular import Table
from firstyear.loaders.files.typed import as_texts
from firstyear.loaders.options import Options

if TYPE_CHECKING:
    import duckdb
    import pyarrow as pa
    from pyspark.sql import DataFrame, SparkSession

_WIDEST = 5000  # Past this many columns, DuckDB takes longer to plan a scan than the rows take to read one by one.


def scanners(
    table: Table, wanted: list[int], options: Options, connection: duckdb.DuckDBPyConnection, *, labelled: bool
) -> Iterator[tuple[Callable[[], duckdb.DuckDBPyRelation], Path | None]]:
    """Ways for DuckDB to scan the table, fastest first, each with the UTF-8 text that it splits, if any.

    Each gives a fresh scan whenever it is called.
    """
    file = table.file
    if tabular.is_parquet(file):
        renamed = ", ".join(f"#{at + 1} as {name}" for at, name in enumerate(_names(table)))
        yield lambda: connection.read_parquet(glob.escape(str(file.path))).select(renamed), None
        return
    if _is_delimited(table) and len(table.headers) <= _WIDEST and "\n" not in "".join(table.headers):
        if not options.encoding and _starts_as_utf8(file):  # Spares a pass: the scan checks the UTF-8 itself.
            yield partial(_read_csv, table, file.path, connection), file.path
        yield partial(_read_csv, table, copy := text.utf8_copy(file, options), connection), copy
    yield lambda: connection.from_arrow(_stream(wanted, _texts(table, wanted, options, labelled))), None


def runs_on_spark(table: Table) -> bool:
    return tabular.kind(table.file) in ("spark_tables", "parquet") or (_is_delimited(table) and not table.skip)


def _is_delimited(table: Table) -> bool:
    return tabular.is_delimited(table.file) and not isinstance(table, FixedWidthTable)


def _read_csv(table: Table, path: Path, connection: duckdb.DuckDBPyConnection) -> duckdb.DuckDBPyRelation:
    return connection.read_csv(
        glob.escape(str(path)),  # DuckDB takes a path for a pattern.
        columns=dict.fromkeys(_names(table), "varchar"),
        delimiter=delimited.separator(table.file),
        skiprows=table.skip + 1,
        header=False,
        auto_detect=False,
        quotechar='"',
        escapechar='"',
        compression="none",
    )


def spark_frame(table: Table, options: Options, spark: SparkSession) -> DataFrame:
    names = _names(table)
    if spark_tables.table_name(table.file):
        return spark_tables.frame(table.file).toDF(*names)
    if tabular.is_parquet(table.file):
        return spark.read.parquet(f"file://{_spark_path(table.file.path.resolve().as_posix())}").toDF(*names)
    return spark.read.csv(
        f"file://{_spark_path(text.utf8_copy(table.file, options).resolve().as_posix())}",
        schema=", ".join(f"{name} string" for name in names),
        sep=delimited.separator(table.file),
        header=True,
        escape='"',
        multiLine=b'"' in table.file.head,  # A quoted value may hold a line break; such a file is not split.
        mode="FAILFAST",
    )


def check_rows(table: Table, wanted: list[int], options: Options) -> None:
    """Raise what is wrong with the file's rows. An engine wraps the error that a scan raises in its own."""
    if not spark_tables.table_name(table.file):
        for _ in table.columns(wanted, options, ragged=True):
            pass


def _texts(table: Table, wanted: list[int], options: Options, labelled: bool) -> Iterator[list[pa.Array]]:
    import pyarrow as pa

    def texts(position: int, column: pa.Array) -> pa.Array:
        if pa.types.is_null(column.type):
            return column.cast(pa.string())
        coded = column.dictionary_encode()
        if labelled:
            from firstyear.loaders.files.stat_packages import cells

            return pa.array(cells(table.file, options, position, coded.dictionary), pa.string()).take(coded.indices)
        return pa.array(as_texts(coded.dictionary), pa.string()).take(coded.indices)

    for batch in table.columns(wanted, options, ragged=True):
        yield list(map(texts, wanted, batch)) if tabular.package(table.file) else batch


def _starts_as_utf8(file: InputFile) -> bool:
    lines = file.head.rpartition(b"\n")[0]
    return bool(lines) and b"\0" not in lines and lines.decode("utf-8", "ignore").encode() == lines


def _names(table: Table) -> list[str]:
    return [f"c{at}" for at in range(len(table.headers))]


def _spark_path(path: str) -> str:
    return "".join(f"\\{sign}" if sign in "*?[]{}" else sign for sign in path)


def _stream(wanted: list[int], batches: Iterable[list[pa.Array]]) -> pa.RecordBatchReader:
    import pyarrow as pa

    schema = pa.schema([(f"c{at}", pa.string()) for at in wanted])
    return pa.RecordBatchReader.from_batches(schema, (pa.record_batch(batch, schema=schema) for batch in batches))
