"""The one scan of a file: its records counted by their raw values. Everything after it sees only this tally."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path

import duckdb

from firstyear.loaders.files import scans, spark_tables
from firstyear.loaders.labels import dates
from firstyear.loaders.options import Options
from firstyear.loaders.records import survivors
from firstyear.loaders.records.layout import Layout
from firstyear.loaders.records.tally_sql import Keys, birth_traits, tally_sql, text_sql
from firstyear.warehouse.errors import InputError
from firstyear.warehouse.sqltext import literal

_SAMPLE_ROWS = 200_000

# Of a survivor's birth only the month matters, and a tally by month is thirty times smaller than one by day.
# For dates of a fixed width: the order, the shape, and the SQL for the text that is the same all month.
_MONTH_KEYS = (
    ("ymd", r"\d{4}\D\d\d\D\d\d", "left(born, 7)"),
    ("ymd", r"\d{8}", "left(born, 6)"),
    ("dmy", r"\d\d\D\d\d\D\d{4}", "substring(born, 3, 8)"),
    ("dmy", r"\d{8}", "substring(born, 3)"),
    ("mdy", r"\d\d\D\d\d\D\d{4}", "substring(born, 1, 3) || substring(born, 6, 5)"),
)

# Births are counted by their traits for each year alone. Where a date has its year, and the SQL that takes it out.
_YEAR_KEYS = (
    (r"(19|20)\d\d.*", "left(born, 4)"),
    (r".*(19|20)\d\d", "right(born, 4)"),
    (r".*\D(19|20)\d\d\D.*", "regexp_extract(born, '([0-9]{4})', 1)"),
)

Engine = Callable[[str], duckdb.DuckDBPyRelation]  # Runs DuckDB's SQL on the table `records`.


def tally(layout: Layout, options: Options, connection: duckdb.DuckDBPyConnection, apart: Sequence[str] = ()) -> None:
    """Create two tables, each with `records` and `weight`. The dates of birth in `apart` share no `born_year`.

    `tally` has the roles, `born`, `born_last` and `born_year` as text, `unweighted`, and a death's `traits`, joined.
    `trait_tally` has the births by `place`, `status` and `born_year`, and by one `trait` and its `trait_text`.
    """
    table = layout.table
    if table.file.resources.spark_master is not None:
        if scans.runs_on_spark(table):
            return _tally_on_spark(layout, options, connection, apart)
        table.file.note("Spark reads Parquet, and CSV with its header first; DuckDB counted this file.")
    columns = (*layout.columns.values(), *(trait.positions for trait in layout.traits))
    wanted = sorted({at for positions in columns for at in positions})
    for scan, text in scans.scanners(table, wanted, options, connection, labelled=table.labelled):

        def run(sql: str, scan: Callable[[], duckdb.DuckDBPyRelation] = scan) -> duckdb.DuckDBPyRelation:
            scan().create_view("records")
            return connection.sql(sql)

        try:
            return _tally(layout, options, connection, run, apart, text)
        except duckdb.OutOfMemoryException:
            raise MemoryError from None
        except duckdb.Error as error:
            failure = error
    scans.check_rows(table, wanted, options)
    raise failure


def _tally_on_spark(
    layout: Layout, options: Options, connection: duckdb.DuckDBPyConnection, apart: Sequence[str]
) -> None:
    import sqlglot

    from firstyear.warehouse.spark.startup import spark_session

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
        _tally(layout, options, connection, run, apart)
    except (PySparkException, Py4JError) as error:
        scans.check_rows(layout.table, [0], options)
        problem = f"Spark could not read it ({spark_tables.first_line(error)})"
        raise InputError(file.name, problem, "Check that the workers see the same path, or use DuckDB.") from None
    finally:
        spark.conf.set(pruning, before)
        spark.catalog.dropTempView("records")


def _tally(
    layout: Layout,
    options: Options,
    connection: duckdb.DuckDBPyConnection,
    run: Engine,
    apart: Sequence[str],
    text: Path | None = None,
) -> None:
    """`text` is the file that `run` reads, if that is delimited text."""

    def count(keys: Keys) -> None:
        connection.execute("drop table if exists tally")
        if not (text and survivors.tally(layout, keys, text, connection)):
            run(tally_sql(layout, keys)).create("tally")
        _split_off_traits(birth_traits(layout), connection)
        for column in ("born", "born_last", "died"):
            connection.execute(
                f"update tally set {column} = regexp_replace({column}, ?, '') where contains({column}, ':')",
                [dates.TIME_OF_DAY],
            )

    keys = _keys(layout, options, run)
    if apart:
        day = f"regexp_replace(born, {literal(dates.TIME_OF_DAY)}, '')"
        listed = ", ".join(map(literal, apart))
        keys = keys._replace(year=f"case when {day} in ({listed}) then '?' || {day} else {keys.year} end")
    if keys.month:
        count(keys)
        # The key was chosen from the first rows. It was right if each group's dates are whole and of that shape.
        ends = connection.sql("select distinct unnest([born, born_last]) from tally where born <> born_last").fetchall()
        if _all_fit([text for (text,) in ends], *keys.month[:2]):
            return
    count(keys._replace(month=None))


def _split_off_traits(traits: list[int], connection: duckdb.DuckDBPyConnection) -> None:
    connection.execute("""
        create or replace table trait_tally as
        select place, status, born_year, 0 as trait, '' as trait_text, records, weight from tally limit 0
    """)
    for at in traits:
        connection.execute(f"""
            insert into trait_tally
            select place, status, born_year, {at}, t{at}, sum(records), sum(weight) from tally where t{at} is not null
            group by all
        """)
    if traits:
        connection.execute(f"delete from tally where coalesce({', '.join(f't{at}' for at in traits)}) is not null")


def _keys(layout: Layout, options: Options, run: Engine) -> Keys:
    if layout.kind == "deaths" or "born" not in layout.columns:
        return Keys()
    dying = [role for role in ("died", "age") if role in layout.columns]
    in_parts = len(layout.columns["born"]) > 1  # The year is then the first of them.
    if in_parts and not (dying and layout.traits):
        return Keys(year=_YEAR_KEYS[0][1])
    columns = ", ".join(text_sql(layout, role) for role in ("born", *dying))
    born, *others = run(f"select {columns} from records limit {_SAMPLE_ROWS}").to_arrow_table().columns
    alive = {}
    for role, column in zip(dying, others, strict=True):
        for usual, _ in Counter(column.slice(0, 1000).fill_null("").to_pylist()).most_common(1):
            alive[role] = usual if dates.is_blank(usual) else ""
    written = [text for text in born.unique().to_pylist() if not dates.is_blank(text)]
    month = None if in_parts else _month_key(written, layout.date_order or options.date_order)
    some = written[:: len(written) // 500 + 1]
    years = (
        key for shape, key in _YEAR_KEYS if sum(bool(re.fullmatch(shape, text)) for text in some) > 0.9 * len(some)
    )
    return Keys(alive, month, next(years, "born"))


def _month_key(written: list[str], order: str | None) -> tuple[str, str, str] | None:
    texts = list({re.sub(dates.TIME_OF_DAY, "", text) for text in written})
    fitting = [entry for entry in _MONTH_KEYS if _all_fit(texts, *entry[:2])]
    fitting = [entry for entry in fitting if entry[0] == order] or fitting
    return fitting[0] if texts and len(fitting) == 1 else None


def _all_fit(texts: list[str], order: str, shape: str) -> bool:
    return all(re.fullmatch(shape, text) for text in texts) and order in dates.orders_that_fit(texts)
