"""A file of records as a table that an engine can scan. Its columns are called c0, c1 and so on."""

from __future__ import annotations

import csv
import glob
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any

import duckdb

from firstyear.loaders.files import InputFile, dbase, spark_tables, tabular, text
from firstyear.loaders.labels.spelling import plain
from firstyear.loaders.options import Options
from firstyear.warehouse.errors import FirstyearError, InputError

if TYPE_CHECKING:
    import pyarrow as pa
    from pyspark.sql import DataFrame, SparkSession

_TITLE_ROWS = 20
_BATCH_ROWS = 50_000


@dataclass(frozen=True)
class RecordTable:
    file: InputFile
    headers: list[str]
    skip: int = 0  # The rows above the header.
    sample: Sequence[list[str]] = ()  # The first rows, where they come cheaply.
    sheet: str | None = None

    @property
    def keys(self) -> list[str]:
        """The headers in lower case, as words between single spaces."""
        return [plain(header) for header in self.headers]

    @property
    def is_csv(self) -> bool:
        file = self.file
        return text.is_text(file) and not (dbase.read_header(file.head) or spark_tables.table_name(file))

    def find(self, *names: str) -> tuple[int, ...]:
        """The position of the first of the names that is a header, or nothing."""
        keys = self.keys
        return next(((keys.index(plain(name)),) for name in names if plain(name) in keys), ())

    def values(self, position: int) -> list[str]:
        return [row[position] for row in self.sample if position < len(row)]


def find_table(file: InputFile, options: Options, fits: Callable[[RecordTable], Any]) -> RecordTable | None:
    """The table under the first row that `fits` takes for a header. Never raises."""
    if header := dbase.read_header(file.head):
        table = RecordTable(file, list(header.fields))
        return table if fits(table) else None
    try:
        rows = spark_tables.head(file) if spark_tables.table_name(file) else tabular.head_grid(file, options.sheet)
    except FirstyearError:  # It is raised again when the file is read.
        return None
    if len(file.head) < file.path.stat().st_size and text.is_text(file):
        rows = rows[:-1] or rows  # The last may be cut.
    tables = (RecordTable(file, row, at, rows[at + 1 :], options.sheet) for at, row in enumerate(rows[:_TITLE_ROWS]))
    return next(filter(fits, tables), None)


def scanners(
    table: RecordTable, wanted: list[int], options: Options, connection: duckdb.DuckDBPyConnection
) -> Iterator[Callable[[], duckdb.DuckDBPyRelation]]:
    """Ways for DuckDB to scan the table, fastest first. Each gives a fresh scan whenever it is called."""
    file, names = table.file, _names(table)
    if header := dbase.read_header(file.head):
        path, fields = dbase.unpacked(file, header, file.scratch), [table.headers[at] for at in wanted]
        yield lambda: connection.from_arrow(_stream(wanted, dbase.batches(path, header, fields)))
    elif tabular.is_parquet(file):
        renamed = ", ".join(f"#{at + 1} as {name}" for at, name in enumerate(names))
        yield lambda: connection.read_parquet(glob.escape(str(file.path))).select(renamed)
    else:
        if table.is_csv and not any("\n" in name for name in table.headers):
            if not options.encoding and _starts_as_utf8(file):
                yield partial(_read_csv, table, file.path, connection)  # Spares a pass: DuckDB checks the UTF-8 itself.
            yield partial(_read_csv, table, text.utf8_copy(file, options), connection)
        yield lambda: connection.from_arrow(_stream(wanted, _row_batches(table, wanted, options)))


def _read_csv(table: RecordTable, path: Path, connection: duckdb.DuckDBPyConnection) -> duckdb.DuckDBPyRelation:
    return connection.read_csv(
        glob.escape(str(path)),  # DuckDB takes a path for a pattern.
        columns=dict.fromkeys(_names(table), "varchar"),
        delimiter=tabular.separator(table.file),
        skiprows=table.skip + 1,
        header=False,
        auto_detect=False,
        quotechar='"',
        escapechar='"',
        compression="none",
    )


def spark_frame(table: RecordTable, options: Options, spark: SparkSession) -> DataFrame:
    names = _names(table)
    if spark_tables.table_name(table.file):
        return spark_tables.frame(table.file).toDF(*names)
    if tabular.is_parquet(table.file):
        return spark.read.parquet(f"file://{_spark_path(table.file.path.resolve().as_posix())}").toDF(*names)
    return spark.read.csv(
        f"file://{_spark_path(text.utf8_copy(table.file, options).resolve().as_posix())}",
        schema=", ".join(f"{name} string" for name in names),
        sep=tabular.separator(table.file),
        header=True,
        escape='"',
        multiLine=b'"' in table.file.head,  # A quoted value may hold a line break; such a file is not split.
        mode="FAILFAST",
    )


def check_rows(table: RecordTable, options: Options) -> None:
    """Raise what is wrong with the file's rows. An engine wraps the error that a scan raises in its own."""
    if table.is_csv or tabular.is_workbook(table.file):
        for _ in _row_batches(table, [0], options):
            pass


def row_of(table: RecordTable, positions: tuple[int, ...], value: str, options: Options) -> int | None:
    """The first row that holds `value` in the first of these columns."""
    if not (table.is_csv or tabular.is_workbook(table.file)) or len(positions) != 1:
        return None
    at = positions[0]
    return next((number for number, row in _rows(table, options) if at < len(row) and row[at].strip() == value), None)


def _starts_as_utf8(file: InputFile) -> bool:
    lines = file.head.rpartition(b"\n")[0]
    return bool(lines) and b"\0" not in lines and lines.decode("utf-8", "ignore").encode() == lines


def _names(table: RecordTable) -> list[str]:
    return [f"c{at}" for at in range(len(table.headers))]


def _spark_path(path: str) -> str:
    return "".join(f"\\{sign}" if sign in "*?[]{}" else sign for sign in path)


def _stream(wanted: list[int], batches: Iterable[list[pa.Array]]) -> pa.RecordBatchReader:
    import pyarrow as pa

    schema = pa.schema([(f"c{at}", pa.string()) for at in wanted])
    return pa.RecordBatchReader.from_batches(schema, (pa.record_batch(batch, schema=schema) for batch in batches))


def _rows(table: RecordTable, options: Options) -> Iterator[tuple[int, list[str]]]:
    rows: Iterator[list[str]]
    if table.is_csv:
        rows = csv.reader(
            text.lines(table.file, options), delimiter=tabular.separator(table.file), skipinitialspace=True
        )
    else:
        rows = tabular.iter_rows(table.file, options)
    return islice(enumerate(rows, 1), table.skip + 1, None)


def _row_batches(table: RecordTable, wanted: list[int], options: Options) -> Iterator[list[pa.Array]]:
    """Row by row: for workbooks, and for text whose rows are not all of one length."""
    import pyarrow as pa

    rows = _even_rows(table, options)
    while batch := [[row[at] for at in wanted] for row in islice(rows, _BATCH_ROWS)]:
        yield [pa.array(column, pa.string()) for column in zip(*batch, strict=True)]


def _even_rows(table: RecordTable, options: Options) -> Iterator[list[str]]:
    width = len(table.headers)
    for number, row in _rows(table, options):
        if any(cell.strip() for cell in row[width:]):
            remedy = "Put quotation marks around a value that holds the separator."
            raise InputError(table.file.name, f"it has {len(row)} values under {width} headers", remedy, row=number)
        if table.is_csv and any(cell.count("\n") > _TITLE_ROWS for cell in row):
            raise InputError(table.file.name, "a quotation mark is never closed", "Close it.", row=number)
        if len(row) == 1 and width > 2 and row[0].strip() and " " in row[0].strip():
            table.file.note(f"Row {number:,} is a line of text, and was passed over.")
        elif len(row) < width - 1 and any(cell.strip() for cell in row) and any(table.headers[len(row) + 1 :]):
            remedy = "If the file was cut short, copy it again; otherwise complete the row."
            raise InputError(table.file.name, f"it has {len(row)} values under {width} headers", remedy, row=number)
        else:
            yield row + [""] * (width - len(row))
