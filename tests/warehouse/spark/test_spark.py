import shutil

import pytest

import firstyear
from firstyear.warehouse import spark
from firstyear.warehouse.build.models import ModelError, built_in, parse
from firstyear.warehouse.resources import Resources
from firstyear.warehouse.spark.startup import spark_session
from firstyear.warehouse.spark.translation import spark_name
from tests.helpers import assert_same_rows, run, write

RELATIONS = [model for model in built_in().models.values() if model.parameters is None]
ITERATIVE = {
    name for name in built_in().models if any(model.name == "models.age_curves" for model in built_in().lineage(name))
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


@pytest.mark.spark
def test_every_model_gives_duckdbs_rows(demo, data, tmp_path):
    """On the demo and the model survey, with records, Lexis triangles, revisions, a panel and an alias."""
    duck = firstyear.connect(shutil.copytree(demo.folder, tmp_path / "duck"))
    duck.load(data / "dhs/zzbr62.dta", keep=["v013"])
    duck.load(data / "nchs", data / "hmd/AUS")
    for deaths in (23_000, 23_500):
        table = f"place,year,births,0-27 days,under 1 year\nUS,2015,3978497,15000,{deaths}\nUS,2014,3988076,,"
        duck.load(write(tmp_path / "us.csv", table), source="office")
    duck.load(write(tmp_path / "births.csv", "place,year,births\nUS,2015,3978497"), source="nchs")
    duck.panel("simulated", source="simulated register")
    duck.alias("Cairo", 'O\'Brien\\; "$x"')
    on_spark = firstyear.connect(shutil.copytree(duck.folder, tmp_path / "on [spark]"), engine="spark:local[2]")
    session = spark_session(Resources(engine="spark:local[2]"))
    session.conf.set("spark.sql.codegen.wholeStage", "false")  # On so few rows, compiling is most of the time.
    on_spark.rebuild()
    assert session.conf.get("spark.driver.bindAddress") == "127.0.0.1"
    with duck.reading() as expected, on_spark.reading() as found:
        for model in RELATIONS:
            if not model.stored:  # The warehouse has DuckDB's view, so ask Spark for its own.
                found.register("rows", session.table(spark_name(model.name)).toArrow())
            tolerance = 1e-6 if model.name in ITERATIVE else 1e-9
            assert_same_rows(expected, found, model.name, tolerance, other_name=None if model.stored else "rows")
