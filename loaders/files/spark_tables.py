"""Tables that live in Spark. The argument `spark:registry.births`, or a file of that one line, stands for one."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING

from firstyear.loaders.files.inputs import InputFile
from firstyear.loaders.options import Options
from firstyear.warehouse.errors import InputError

if TYPE_CHECKING:
    from pyspark.sql import DataFrame

_POINTER = re.compile(rb"(?:\xef\xbb\xbf)?\s*spark:([^\r\n]+)\s*")
_HEAD_ROWS = 100


def table_name(file: InputFile) -> str | None:
    match = _POINTER.fullmatch(file.head)
    return match[1].decode("utf-8", "replace").strip() if match else None


def frame(file: InputFile) -> DataFrame:
    if file.resources.spark_master is None:
        raise InputError(file.name, "it names a table in Spark", "Load it with --engine spark or spark:MASTER.")
    from firstyear.warehouse.spark.startup import spark_session

    spark = spark_session(file.resources)
    from pyspark.errors import PySparkException

    try:
        table = spark.table(str(table_name(file)))
        return table.toDF(*table.columns)
    except PySparkException as error:
        problem = f"Spark cannot open {table_name(file)} ({first_line(error)})"
        raise InputError(file.name, problem, "Check the table's name, and that this master's catalog has it.") from None


def head(file: InputFile, options: Options) -> Iterator[list[str]]:
    table = frame(file)
    yield table.columns
    yield from (["" if value is None else str(value) for value in row] for row in table.head(_HEAD_ROWS))


def rows(file: InputFile, options: Options) -> Iterator[list[str]]:
    yield frame(file).columns
    raise InputError(file.name, "only individual records are read from Spark", "Write the table out as Parquet.")


def first_line(error: Exception) -> str:
    return str(error).strip().partition("\n")[0][:200]
