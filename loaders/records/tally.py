"""The one scan of a file: its records counted by their raw values. Everything after it sees only this tally."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable
from typing import Any

import duckdb

from firstyear.loaders.files import scans, spark_tables
from firstyear.loaders.labels import dates
from firstyear.loaders.options import Options
from firstyear.loaders.records.layout import JOIN, Layout
from firstyear.warehouse.errors import InputError
from firstyear.warehouse.spark.startup import spark_session

ROLES = ("place", "sex", "subgroup", "status", "age", "died")
_SAMPLE_ROWS = 200_000

# Of a survivor's birth only the month matters, and a tally by month is thirty times smaller than one by day.
# For dates of a fixed width: the order, the shape, and the SQL for the text that is the same all month.
_MONTH_KEYS = (
    ("ymd", r"\d{4}\D\d\d\D\d\d", "substring(born, 1, 7)"),
    ("ymd", r"\d{8}", "substring(born, 1, 6)"),
    ("dmy", r"\d\d\D\d\d\D\d{4}", "substring(born, 3, 8)"),
    ("dmy", r"\d{8}", "substring(born, 3)"),
    ("mdy", r"\d\d\D\d\d\D\d{4}", "substring(born, 1, 3) || substring(born, 6, 5)"),
)

Engine = Callable[[str], duckdb.DuckDBPyRelation]  # Runs DuckDB's SQL on the table `records`.


def tally(layout: Layout, options: Options, connection: duckdb.DuckDBPyConnection) -> None:
    """Create `tally`: the ROLES, `born` and `born_last` as text, `records`, `weight` and `unweighted`."""
    table = layout.table
    if table.file.resources.spark_master is not None:
        if scans.runs_on_spark(table):
            return _tally_on_spark(layout, options, connection)
        table.file.note("Spark reads Parquet, and CSV with its header first; DuckDB counted this file.")
    wanted = sorted({at for positions in layout.columns.values() for at in positions})
    for scan in scans.scanners(table, wanted, options, connection, labelled=table.labelled):

        def run(sql: str, scan: Callable[[], duckdb.DuckDBPyRelation] = scan) -> duckdb.DuckDBPyRelation:
            scan().create_view("records")
            return connection.sql(sql)

        try:
            return _tally(layout, options, connection, run)
        except duckdb.OutOfMemoryException:
            raise MemoryError from None
        except duckdb.Error as error:
            failure = error
    scans.check_rows(table, wanted, options)
    raise failure


def tally_sql(layout: Layout, born_key: str = "born") -> str:
    """SQL that means the same in DuckDB and, translated, in Spark."""
    texts = []
    for role, positions in layout.columns.items():
        parts = [f"cast(c{at} as varchar)" for at in positions]
        joined = parts[0] if len(parts) == 1 else f" || '{JOIN}' || ".join(f"coalesce({part}, '')" for part in parts)
        texts.append(f"{joined} as {role}")
    keys = [role for role in ROLES if role in layout.columns]
    values = [f"coalesce({role}, '') as {role}" if role in keys else f"'' as {role}" for role in ROLES]
    if "born" in layout.columns:
        keys.append(born_key)
        values += ["coalesce(min(born), '') as born", "coalesce(max(born), '') as born_last"]
    else:
        values += ["'' as born", "'' as born_last"]
    if "weight" in layout.columns:
        number = "try_cast(replace(trim(weight), ',', '.') as double)"
        sound = f"{number} between 0 and 1e12"
        values += [
            f"coalesce(sum(case when {sound} then {number} end), 0) as weight",
            f"sum(case when {sound} then 0 else 1 end) as unweighted",
            f"min(case when {sound} then null else coalesce(weight, '') end) as bad_weight",
        ]
    else:
        values += ["count(*) as weight", "0 as unweighted", "'' as bad_weight"]
    return f"""
        with texts as (select {", ".join(texts)} from records)
        select {", ".join(values)}, count(*) as records from texts group by {", ".join(keys)}
    """


def _tally_on_spark(layout: Layout, options: Options, connection: duckdb.DuckDBPyConnection) -> None:
    import sqlglot

    file = layout.table.file
    spark = spark_session(file.resources)
    from py4j.protocol import Py4JError
    from pyspark.errors import PySparkException

    def run(sql: str) -> duckdb.DuckDBPyRelation:
        return connection.from_arrow(spark.sql(sqlglot.transpile(sql, read="duckdb", write="spark")[0]).toArrow())

    # Without it, Spark does not notice a row with too many or too few values.
    pruning = "spark.sql.csv.parser.columnPruning.enabled"
    before = spark.conf.get(pruning)
    spark.conf.set(pruning, "false")
    try:
        scans.spark_frame(layout.table, options, spark).createOrReplaceTempView("records")
        _tally(layout, options, connection, run)
    except (PySparkException, Py4JError) as error:
        scans.check_rows(layout.table, [0], options)
        problem = f"Spark could not read it ({spark_tables.first_line(error)})"
        raise InputError(file.name, problem, "Check that the workers see the same path, or use DuckDB.") from None
    finally:
        spark.conf.set(pruning, before)
        spark.catalog.dropTempView("records")


def _tally(layout: Layout, options: Options, connection: duckdb.DuckDBPyConnection, run: Engine) -> None:
    def count(born_key: str) -> None:
        connection.execute("drop table if exists tally")
        run(tally_sql(layout, born_key)).create("tally")
        for column in ("born", "born_last", "died"):
            connection.execute(
                f"update tally set {column} = regexp_replace({column}, ?, '') where contains({column}, ':')",
                [dates.TIME_OF_DAY],
            )

    if shortcut := _month_key(layout, options, run):
        order, shape, key = shortcut
        count(key)
        # The key was chosen from the first rows. It was right if each group's dates are whole and of that shape.
        ends = connection.sql("select distinct unnest([born, born_last]) from tally where born <> born_last").fetchall()
        if _all_fit([text for (text,) in ends], order, shape):
            return
    count("born")


def _month_key(layout: Layout, options: Options, run: Engine) -> tuple[str, str, str] | None:
    if layout.kind == "deaths" or len(layout.columns.get("born", ())) != 1:
        return None
    dying = [role for role in ("died", "age") if role in layout.columns]
    if any(len(layout.columns[role]) != 1 for role in dying):
        return None
    columns = ", ".join(f"cast(c{layout.columns[role][0]} as varchar) as {role}" for role in ("born", *dying))
    sample: list[Any] = run(f"select {columns} from records limit {_SAMPLE_ROWS}").to_arrow_table().columns
    texts = {re.sub(dates.TIME_OF_DAY, "", text) for text in sample[0].unique().to_pylist() if not dates.is_blank(text)}
    given = layout.date_order or options.date_order
    fitting = [entry for entry in _MONTH_KEYS if _all_fit(list(texts), *entry[:2])]
    fitting = [entry for entry in fitting if entry[0] == given] or fitting
    if not texts or len(fitting) != 1:
        return None
    order, shape, key = fitting[0]
    survivor = []
    for role, column in zip(dying, sample[1:], strict=True):
        usual = Counter(column.slice(0, 1000).fill_null("").to_pylist()).most_common(1)[0][0]
        survivor.append(f"coalesce({role}, '') = '{usual if dates.is_blank(usual) else ''}'")
    return order, shape, f"case when {' and '.join(survivor)} then {key} else born end" if survivor else key


def _all_fit(texts: list[str], order: str, shape: str) -> bool:
    return all(re.fullmatch(shape, text) for text in texts) and order in dates.orders_that_fit(texts)
