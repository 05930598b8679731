import shutil
from pathlib import Path

import pytest

import firstyear
from firstyear.demo import add_demo
from firstyear.warehouse import spark
from firstyear.warehouse.build.models import ModelError, built_in, parse
from firstyear.warehouse.resources import Resources
from firstyear.warehouse.spark.startup import spark_session
from firstyear.warehouse.spark.translation import spark_name
from firstyear.warehouse.udfs import UDFS
from tests.helpers import assert_same_rows, run, warehouse_of, write

RELATIONS = [model for model in built_in().models.values() if model.parameters is None]
ITERATIVE = {
    name
    for name in built_in().models
    if any(model.mentions & UDFS.keys() - {"settle_loads"} for model in built_in().lineage(name))
}


def test_every_model_translates_and_can_be_written_out(small, tmp_path):
    assert run("spark-sql", "-w", small.folder, "-o", tmp_path).exit_code == 0
    scripts = {path.stem[4:]: path.read_text() for path in sorted(tmp_path.glob("*.sql"))}
    assert list(scripts) == ["inputs", *(model.name for model in RELATIONS)]
    assert "000001-births.parquet" in scripts["inputs"]
    assert "per_thousand" not in scripts["rates.conventional"].lower()


@pytest.mark.parametrize(
    ("construct", "why"),
    [
        ("list(births order by period)", "loses its order"),
        ("date_diff('month', period_start, period_end)", "months and years"),
        ("date_diff('year', period_start, period_end)", "months and years"),
        ("period_end - period_start", "date - date"),
        ("cast(births as integer)", "round it first"),
        ("(births / 2)::bigint", "round it first"),
        ("string_split(period, '-')[1]", "computed list"),
    ],
)
def test_constructs_that_differ_in_silence_are_rejected(construct, why):
    with pytest.raises(ModelError, match=why):
        spark.translator().translate(parse("core.births", "mine.sql", f"select {construct} as x from core.births"))


def warehouse_of_every_kind(folder, data):
    """The demo with surveys, records, groups, causes, Lexis triangles, revisions, a loan, a panel and an alias."""
    table = "place,year,births,0-27 days,under 1 year\nUS,2015,3978497,15000,{}\nUS,2014,3988076,,"
    warehouse = warehouse_of(
        folder,
        (data / "dhs/zzbr62.dta", {"keep": ["v013"]}),
        (Path(__file__).parents[2] / "cases/surveys/dhs_two_rounds_appended.csv.gz", {}),
        *((data / name, {}) for name in ("nchs", "hmd/AUS", "wonder/imr by year by race, 2007-2016.txt")),
        *((path, {}) for path in (data / "ons/cmstables2013correction.xls", *sorted(data.glob("datasus/D?AC*")))),
        *((path, {}) for path in data.glob("published/un_igme*")),
        (data / "expected/brass_panama_1976.csv", {"place": "Panama", "year": "1976"}),
        *(
            (write(folder / f"us-{deaths}.csv", table.format(deaths)), {"source": "office"})
            for deaths in (23000, 23500)
        ),
    )
    with warehouse.changing() as manifest:
        add_demo(warehouse, manifest)
    warehouse.borrow("nchs", births_from="wonder")
    warehouse.panel("simulated", source="simulated register")
    warehouse.alias("Cairo", 'O\'Brien\\; "$x"')
    return warehouse


@pytest.mark.spark
def test_every_model_gives_duckdbs_rows(data, tmp_path):
    duck = warehouse_of_every_kind(tmp_path, data)
    on_spark = firstyear.connect(shutil.copytree(duck.folder, tmp_path / "on [spark]"), engine="spark:local[2]")
    session = spark_session(Resources(engine="spark:local[2]"))
    for setting in ("codegen.wholeStage", "adaptive.enabled"):  # On so few rows, these take most of the time.
        session.conf.set(f"spark.sql.{setting}", "false")
    session.conf.set("spark.sql.autoBroadcastJoinThreshold", "-1")
    on_spark.rebuild()
    assert session.conf.get("spark.driver.bindAddress") == "127.0.0.1"
    differing = {}
    with duck.reading() as expected, on_spark.reading() as found:
        for model in RELATIONS:
            if not model.stored:  # The warehouse has DuckDB's view, so ask Spark for its own.
                found.register("rows", session.table(spark_name(model.name)).toArrow())
            tolerance = 1e-6 if model.name in ITERATIVE else 1e-9
            try:
                assert_same_rows(expected, found, model.name, tolerance, other_name=None if model.stored else "rows")
            except AssertionError as error:
                differing[model.name] = str(error)[:300]
    assert differing == {}
