"""The Spark engine: the translated models over the warehouse's Parquet, with the same UDFs."""

from __future__ import annotations

import re
from contextlib import closing
from functools import cache
from itertools import starmap
from pathlib import Path
from typing import TYPE_CHECKING

import pyarrow as pa
from sqlglot import exp

from firstyear.warehouse import udfs
from firstyear.warehouse.build import database
from firstyear.warehouse.build.inputs import Inputs, inputs_of
from firstyear.warehouse.build.models import Model, built_in, parse
from firstyear.warehouse.build.template import no_inputs
from firstyear.warehouse.errors import FirstyearError
from firstyear.warehouse.resources import Resources
from firstyear.warehouse.spark.startup import spark_session
from firstyear.warehouse.spark.translation import Translator, spark_name
from firstyear.warehouse.store import Manifest, Store
from firstyear.warehouse.store.stamp import stamp_of

if TYPE_CHECKING:
    from pyspark.sql import SparkSession


@cache
def translator() -> Translator:
    """It learns every relation's columns from an empty warehouse, built in memory."""
    columns: dict[str, dict[str, str]] = {}
    with closing(Resources().connect()) as connection:
        udfs.register(connection)
        no_inputs().attach(connection)
        for model in built_in().models.values():
            database.create(connection, model)
        query = """
            select if(database_name = 'raw', 'raw', schema_name) || '.' || table_name, column_name, data_type
            from duckdb_columns() where not internal order by column_index
        """
        for name, column, kind in connection.execute(query).fetchall():
            columns.setdefault(name, {})[column] = kind
    return Translator(built_in(), columns)


def _spark_type(duckdb_type: str) -> str:
    return exp.DataType.build(duckdb_type, dialect="duckdb").sql("spark")


def _view(name: str, select: str) -> str:
    return f"CREATE OR REPLACE TEMPORARY VIEW {spark_name(name)} AS\n{select}"


def _table(name: str, select: str) -> str:
    return f"CREATE TABLE {spark_name(name)} USING parquet AS\n{select}"


def _values(name: str, table: pa.Table) -> str:
    types = translator().columns[name]

    def row(values: dict[str, object]) -> str:
        texts = {column: exp.Null() if v is None else exp.Literal.string(v) for column, v in values.items()}
        return (
            "(" + ", ".join(f"CAST({texts[c].sql('spark')} AS {_spark_type(kind)})" for c, kind in types.items()) + ")"
        )

    rows = ",\n".join(map(row, table.to_pylist() or [dict.fromkeys(types)]))
    names = ", ".join(f"`{column}`" for column in types)
    return f"SELECT * FROM VALUES\n{rows}\nAS listed ({names})" + ("" if table.num_rows else " WHERE FALSE")


def input_statements(inputs: Inputs) -> list[str]:
    # This rule of Spark's optimizer breaks plans that read one CTE twice.
    statements = [
        "SET spark.sql.optimizer.excludedRules = org.apache.spark.sql.catalyst.optimizer.RemoveRedundantAliases",
        "SET spark.sql.maxPlanStringLength = 2000",  # It prints a plan at every stage, for no reader.
    ]
    for name, content in inputs.relations.items():
        if isinstance(content, list):
            folder = re.sub(r"[\[\]{}*?,]", r"\\\g<0>", content[0].parent.as_posix())
            files = exp.Literal.string(f"file:///{folder.lstrip('/')}/{{{','.join(path.name for path in content)}}}")
            view = spark_name(f"raw.{name}")
            statements.append(
                f"CREATE OR REPLACE TEMPORARY VIEW {view} USING parquet OPTIONS (path {files.sql('spark')})"
            )
        else:
            statements.append(_view(f"raw.{name}", _values(f"raw.{name}", content)))
    aliased = (parse(f"raw.{name}", name, select) for name, select in inputs.views().items())
    return [*statements, *(_view(model.name, translator().translate(model)) for model in aliased)]


def register_udfs(spark: SparkSession) -> None:
    """Make the fits callable from Spark SQL. firstyear must be installed on the workers."""
    from pyspark.sql.functions import arrow_udf

    for name, udf in udfs.UDFS.items():
        spark.udf.register(name, arrow_udf(udf.function(name), _spark_type(udf.returns)))


def _is_kept(model: Model) -> bool:
    """A view that other models read is computed once too, or each would plan, and run, all of it again."""
    return bool(model.stored) or any(model.name in parents for parents in built_in().parents.values())


class SparkEngine:
    def __init__(self, resources: Resources, inputs: Inputs) -> None:
        self.spark = spark_session(resources)
        register_udfs(self.spark)
        for statement in input_statements(inputs):
            self.spark.sql(statement)

    def run(self, model: Model) -> pa.Table | None:
        """Define the model. A stored one is computed, and its rows returned."""
        from pyspark.errors import PySparkException

        if model.parameters is not None:
            return None
        try:
            shared, select = translator().steps(model)
            for name, step in shared.items():
                self.spark.sql(step).localCheckpoint().createOrReplaceTempView(name)
            frame = self.spark.sql(select)
            if _is_kept(model):
                frame = frame.localCheckpoint()
            if model.stored:
                # This gives it its true size. A checkpoint keeps an estimate that every join multiplies, until
                # planning is all arithmetic on numbers of millions of digits.
                frame = frame.cache()
            frame.createOrReplaceTempView(spark_name(model.name))
            return frame.toArrow() if model.stored else None
        except PySparkException as error:
            raise FirstyearError(f"Spark could not build {model.name}: {str(error).strip().splitlines()[0]}") from error


def write_spark_sql(store: Store, folder: Path) -> int:
    """Without a warehouse, the inputs are written as empty relations."""
    manifest = store.read_manifest() if store.exists() else Manifest()
    inputs = inputs_of(store, manifest, manifest.loads, stamp_of(store, manifest))
    advice = "-- Run these in an empty database, after firstyear.warehouse.spark.register_udfs(spark).\n"
    scripts = {"inputs": advice + ";\n".join(input_statements(inputs))}
    for model in built_in().models.values():
        if model.parameters is None:
            shared, select = translator().steps(model)
            last = _table(model.name, select) if _is_kept(model) else _view(model.name, select)
            scripts[model.name] = f"-- {model.comment}\n" + ";\n".join([*starmap(_table, shared.items()), last])
    folder.mkdir(parents=True, exist_ok=True)
    for number, (name, script) in enumerate(scripts.items()):
        for stale in folder.glob(f"[0-9][0-9][0-9]_{name}.sql"):
            stale.unlink()
        (folder / f"{number:03d}_{name}.sql").write_text(f"{script};\n", encoding="utf-8")
    return len(scripts)
