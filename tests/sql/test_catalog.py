"""What holds for every relation."""

import re

import pytest

from firstyear.reports.rendering import PAGES
from firstyear.warehouse.build.models import PER_SOURCE, built_in, is_public
from tests.helpers import keyed, one, rows, warehouse_of

FLAT = {"VARCHAR", "DOUBLE", "INTEGER", "BIGINT", "DATE", "BOOLEAN", "TIMESTAMP"}
COLUMNS = """
    select schema_name || '.' || table_name, column_name, data_type, comment from duckdb_columns()
    where database_name = 'warehouse'
"""


def test_everything_has_a_comment(demo):
    assert [row[:2] for row in rows(demo, COLUMNS) if not row[3]] == []
    for kind in ("tables", "views"):
        assert (
            rows(demo, f"from duckdb_{kind}() where database_name = 'warehouse' and coalesce(comment, '') = ''") == []
        )


def test_public_columns_are_flat_and_finite(demo):
    public = [row for row in rows(demo, COLUMNS) if is_public(row[0])]
    assert {kind for _, _, kind, _ in public} <= FLAT
    with demo.reading() as connection:
        for name in {name for name, _, kind, _ in public if kind == "DOUBLE"}:
            odd = " or ".join(
                f'not isfinite("{column}")' for n, column, kind, _ in public if n == name and kind == "DOUBLE"
            )
            assert connection.execute(f"select count(*) from {name} where {odd}").fetchall() == [(0,)], name


def test_a_model_stored_per_source_has_a_source(demo):
    with_source = {name for name, column, *_ in rows(demo, COLUMNS) if column == "source"}
    assert {name for name, model in built_in().models.items() if model.stored == PER_SOURCE} <= with_source


def test_no_model_is_unused():
    catalog = built_in()
    on_pages = set(re.findall(r"\bstaging\.\w+|\w+(?=\()", " ".join(p.read_text() for p in PAGES.rglob("*.sql"))))
    used = {
        model.name
        for model in catalog.lineage(
            *filter(is_public, catalog.models),
            "staging.doubled_cells",
            "staging.load_effects",
            *on_pages & catalog.models.keys(),
        )
    }
    assert set(catalog.models) == used


@pytest.mark.parametrize("fact", ["fact_rates", "fact_births", "fact_deaths", "fact_infant_mortality"])
def test_a_fact_joins_each_dimension_once(demo, fact):
    joins = "join bi.dim_place using (place) join bi.dim_period using (period_key) join bi.dim_source using (source)"
    joins += (
        " join bi.dim_indicator using (indicator) join bi.dim_method using (method)" if fact == "fact_rates" else ""
    )
    assert one(demo, f"select count(*) from bi.{fact} {joins}") == one(demo, f"select count(*) from bi.{fact}") > 0


def test_the_star_is_safe_to_sum(tmp_path):
    months = "\n".join(f"Arden,2000-{month:02d},100,1" for month in range(1, 13))
    warehouse = warehouse_of(
        tmp_path,
        nested="""
            place,year,sex,births,0-6 days,neonatal,under 1 year
            Sweden,2000,male,510,3,5,8
            Sweden,2000,female,490,2,3,6
            Sweden,2000,total,1000,5,8,14
            Norway,2000,male,260,1,1,2
            Norway,2000,female,240,1,1,2
            Norway,2000,total,500,2,2,5
            World,2000,total,1500,7,10,19
        """,
        rolling="place,period,births,deaths\nArden,2010-2012,300,3\nArden,2011-2013,330,6",
        hidden="place,year,sex,births,deaths\nArden,2000,male,500,6\nArden,2000,female,500,Suppressed",
        monthly=f"place,period,births,deaths\n{months}\nArden,2000,1200,12",
        subgroups="place,year,subgroup,births,deaths\nArden,2000,all,1000,9\nArden,2000,urban,600,4\nArden,2000,poor,300,4",
    )
    for measure, totals in (("births", (1500, 1200, 1000)), ("deaths", (19, 12, 9))):
        found = keyed(warehouse, f"select source, sum({measure}) from bi.fact_{measure} group by source")
        assert (found["nested"], found["monthly"], found["subgroups"]) == totals
    query = "select source, 1000 * sum(deaths) / sum(births) from bi.fact_infant_mortality group by source"
    assert keyed(warehouse, query) == pytest.approx(
        {"nested": 19 / 1.5, "monthly": 10, "subgroups": 9, "rolling": 10, "hidden": 12}
    )
