"""A build that leaves out work gives what running every model gives."""

import shutil

import numpy as np
import pytest
from scipy import special

import firstyear
from firstyear.demo import simulation
from firstyear.warehouse.build.contents import Contents
from firstyear.warehouse.build.inputs import inputs_of
from firstyear.warehouse.build.models import ModelError, built_in, catalog_in, parse
from firstyear.warehouse.build.scratch import scratch_model
from firstyear.warehouse.store.stamp import stamp_of
from firstyear.warehouse.udfs import distributions
from tests.helpers import SMALL, assert_same_rows, one, write

CATALOG = """(
    select schema_name, table_name, column_name, column_index, data_type, comment from duckdb_columns()
    where database_name = 'warehouse'
    union all select schema_name, table_name, null, null, 'table', comment from duckdb_tables() where not internal
    union all select schema_name, view_name, null, null, sql, comment from duckdb_views() where not internal
)"""
RECORDS = """
    place,birth_date,death_date
    Crewe,2000-01-01,2000-01-02
    Crewe,2000-05-01,2000-06-20
    Crewe,2000-11-01,2000-12-30
"""
PANEL = "place,year,births,0-6 days,7-27 days,1-5 months,6-11 months\n" + "\n".join(
    f"Town {n},2000,20000,{200 + 31 * n + n % 3 * 7},{60 + 9 * n - n % 2 * 4},{90 + 17 * n + n % 4},{50 + 12 * n}"
    for n in range(8)
)


def assert_as_if_built_afresh(warehouse, folder):
    afresh = firstyear.connect(shutil.copytree(warehouse.folder, folder))
    afresh.rebuild()
    with warehouse.reading() as stepwise, afresh.reading() as whole:
        assert_same_rows(stepwise, whole, CATALOG)
        query = "select distinct schema_name || '.' || table_name from duckdb_columns() where not internal"
        for (name,) in whole.execute(query).fetchall():
            assert_same_rows(stepwise, whole, name, 1e-6)
    shutil.rmtree(folder)


def test_a_warehouse_built_in_steps_equals_one_built_afresh(tmp_path):
    warehouse = firstyear.connect(tmp_path / "warehouse")
    write(warehouse.store.models / "total.sql", "-- stored: whole\nselect count(*) as cells from core.deaths")

    def load(source, content, **options):
        warehouse.load(write(tmp_path / f"{source}.csv", content), source=source, **options)

    def check():
        assert_as_if_built_afresh(warehouse, tmp_path / "afresh")

    load("survey", simulation.birth_histories(3000, 30, seed=5), place="Arden")
    check()
    load("town", SMALL)
    load("records", RECORDS, records="deaths")
    monthly = simulation.register_table(*simulation.register(years=3), simulation.MONTHLY_BANDS)
    load("monthly", monthly, place="Brill", column="deaths=*")
    check()
    load("panel", PANEL)
    warehouse.alias("Arden", "SWE")
    warehouse.panel("towns", source="panel")
    load("published", "place,year,imr\nSweden,2000,11\nSweden,2001,10")
    load("records", "place,year,births\nCrewe,2000,300")
    warehouse.unload("survey")
    assert one(warehouse, "select count(*) from models.underregistration where panel = 'towns'") > 0
    check()
    warehouse.unload("panel", "monthly", "town")  # What spans sources empties.
    check()


def test_models_without_input_are_not_run(small, tmp_path, monkeypatch):
    ran, can_give_rows = {}, Contents.can_give_rows
    monkeypatch.setattr(Contents, "can_give_rows", lambda self, m: ran.setdefault(m.name, can_give_rows(self, m)))
    firstyear.connect(tmp_path / "new").load(write(tmp_path / "town.csv", SMALL))
    assert ran["rates.counts"]
    assert not ran.get("survey.rates")


def test_one_model_is_built_alone(small):
    manifest = small.store.read_manifest()
    inputs = inputs_of(small.store, manifest, manifest.loads, stamp_of(small.store, manifest))
    with scratch_model("rates.conventional", inputs) as connection:
        query = "select period, rate from rates.conventional where indicator = 'imr'"
        assert dict(connection.execute(query).fetchall()) == pytest.approx({"2000": 10, "2001": 9})
        assert connection.execute("from duckdb_tables() where schema_name = 'survey'").fetchall() == []


def test_models_may_be_grouped_in_folders(tmp_path):
    write(tmp_path / "staging/surveys/clusters.sql", "select twice(1) as n")
    write(tmp_path / "macros/numbers/twice.sql", "-- parameters: x\n2 * x")
    write(tmp_path / "rules/ages/odd.sql", "select * from staging.clusters")
    catalog = catalog_in(tmp_path)
    assert list(catalog.models) == ["twice", "staging.clusters", "rules.odd", "staging.rule_findings"]
    assert catalog.models["staging.clusters"].file == "sql/staging/surveys/clusters.sql"
    write(tmp_path / "staging/tables/clusters.sql", "select 1")
    with pytest.raises(ModelError, match=r"staging\.clusters is taken"):
        catalog_in(tmp_path)


def test_the_kept_catalog_is_the_parsed_one():
    assert all(model == parse(model.name, model.file, model.text) for model in built_in().models.values())


@pytest.mark.parametrize("freedom", [[np.nan, 0, -1], [1e9, np.nan], [0, 1, 3.5, 200, 1e9]])
def test_distributions_that_put_off_importing_scipy_give_its_values(freedom):
    freedom = np.array(freedom)
    for name, value in (("stdtr", -1.3), ("stdtr", np.nan), ("stdtrit", 0.975), ("chdtri", 0.4)):
        expected = np.where(freedom > 0, getattr(special, name)(freedom, value), np.nan)
        np.testing.assert_allclose(getattr(distributions, name)(freedom, value), expected, rtol=1e-8)
