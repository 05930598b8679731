"""Cohort and adjusted rates on a simulated register whose truth is known."""

from contextlib import closing
from datetime import date

import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from firstyear.demo import simulation
from firstyear.warehouse import udfs
from firstyear.warehouse.build import database
from firstyear.warehouse.build.inputs import Inputs, inputs_of
from firstyear.warehouse.build.models import built_in
from firstyear.warehouse.resources import Resources
from firstyear.warehouse.schema import from_rows
from firstyear.warehouse.store import Manifest, Store
from firstyear.warehouse.store.stamp import Stamp
from tests.helpers import keyed, one, rows, warehouse_of, write

ONE_BAND = {"0-6 days": 0, "7-27 days": 7, "28-364 days": 28}


@pytest.fixture(scope="module")
def truth():
    return simulation.register(years=7)


@pytest.fixture(scope="module")
def register(truth, tmp_path_factory):
    steady = simulation.register(years=7, winter_peak=0)
    tables = {
        "monthly_bands": simulation.register_table(*truth, simulation.MONTHLY_BANDS),
        "one_band": simulation.register_table(*truth, ONE_BAND),
        "steady": simulation.register_table(*steady, simulation.MONTHLY_BANDS),
    }
    tables["gap"] = tables["one_band"].query("period != '1946-06'")
    folder, options = tmp_path_factory.mktemp("cohort"), {"place": "Arden", "column": "deaths=*"}
    return warehouse_of(folder, *((write(folder / f"{name}.csv", table), options) for name, table in tables.items()))


def monthly(warehouse, source, method, indicator="imr"):
    query = (
        "select period, rate from rates.estimates where (source, method, indicator) = (?, ?, ?) and is_month(period)"
    )
    return pd.Series(keyed(warehouse, query, source, method, indicator), dtype=float).sort_index()


@pytest.mark.parametrize(("source", "limit"), [("monthly_bands", 0.005), ("one_band", 0.015)])
def test_the_worst_monthly_cohort_rate(truth, register, source, limit):
    births, deaths = truth
    true_rates = 1000 * deaths.groupby("born").deaths.sum() / births
    found = monthly(register, source, "cohort")
    assert len(found) == 72
    assert (found / true_rates[found.index] - 1).abs().max() < limit


def test_the_adjusted_rate_is_steady_under_constant_risk(register):
    births, deaths = simulation.register(years=2, winter_peak=0)
    risk = 1000 * deaths[deaths.born == "1943-01"].deaths.sum() / births["1943-01"]
    assert (monthly(register, "steady", "adjusted") / risk - 1).abs().max() < 0.005
    assert (monthly(register, "steady", "conventional") / risk - 1).abs().max() > 0.05
    query = """
        select min(rate), max(rate) from rates.adjusted
        where source = 'steady' and indicator = 'imr' and is_year(period)
    """
    assert one(register, query) == approx((risk, risk), rel=0.002)


def test_no_rate_where_follow_up_or_earlier_births_are_missing(register):
    assert monthly(register, "one_band", "cohort").index[-1] == "1948-12"
    assert monthly(register, "one_band", "adjusted").index[0] == "1944-01"
    cohorts, adjusted = monthly(register, "gap", "cohort").index, monthly(register, "gap", "adjusted").index
    assert not any("1945-06" <= month <= "1946-06" for month in cohorts)
    assert not any("1946-06" <= month <= "1947-06" for month in adjusted)
    query = "select flag from rates.cohort where (source, period, indicator) = ('one_band', '1943-01', 'imr')"
    assert one(register, query).startswith("approximate")


def test_the_winter_peak_is_postneonatal(register):
    query = """
        select indicator, month, seasonal_index from cohort.seasonality
        where (source, method) = ('monthly_bands', 'adjusted')
    """
    found = keyed(register, query)
    assert (found["pnmr", 1], found["pnmr", 7], found["nmr", 1]) == approx((139.5, 60.5, 100), abs=1)


def test_the_share_born_the_year_before(truth, register):
    died = truth[1][truth[1].died.str.startswith("1948")]
    share = died[died.born < "1948"].deaths.sum() / died.deaths.sum()
    query = """
        select previous_share, basis from cohort.previous_year_share
        where (source, period) = ('monthly_bands', '1948')
    """
    assert one(register, query) == (approx(share, rel=0.01), "allocated")


def test_individual_records_give_observed_cohorts_and_true_zeros(tmp_path):
    births = [f"{year}-{month:02d}-10," for year in (2000, 2001) for month in range(1, 13) for _ in range(10)]
    deaths = ["2000-03-10,2000-03-12", "2000-11-10,2001-02-20", "2001-06-10,2001-06-30", "2001-12-10,2002-11-01"]
    path = write(tmp_path / "linked.csv", "\n".join(["birth_date,death_date", *births, *deaths]))
    warehouse = warehouse_of(tmp_path, (path, {"place": "Arden", "followed_to": "2002-12-31"}))
    found = keyed(warehouse, "select period, method, rate from rates.estimates where indicator = 'imr'")
    assert found["2000", "cohort"] == found["2001", "lexis"] == approx(2000 / 122)
    assert (found["2000-11", "cohort"], found["2000-04", "cohort"]) == approx((1000 / 11, 0))
    assert found["2001-02", "adjusted"] == approx(1000 * (1 / 28) / (11 / 30))
    assert ("2000", "conventional") not in found  # The deaths of 1999's births are not in the file.
    assert rows(warehouse, "select distinct basis from cohort.deaths") == [("observed",)]


def test_missing_pieces_give_no_cohort_or_adjusted_rate_that_looks_complete(tmp_path):
    months = [(year, month) for year in (2000, 2001, 2002) for month in range(1, 13)]

    def by_month(unknown):
        rows = [f"Arden,{year},{month},1000,10" for year, month in months]
        return "\n".join(
            ["place,year,month,births,deaths", *rows, *(f"Arden,{y},unknown,{unknown}" for y in (2000, 2001))]
        )

    cells = [f"Arden,{year},{month},{year},{month},10" for year, month in months]
    births = "\n".join(["place,year,month,births", *(f"Arden,{year},{month},1000" for year, month in months)])
    triangles = "Arden,2000,2000,1000,8\nArden,2001,2000,,2\nArden,2001,2001,1000,8\nArden,2001,unknown,,Suppressed"
    warehouse = warehouse_of(
        tmp_path,
        (write(tmp_path / "births.csv", births), {"source": "hidden_cell"}),
        hidden_cell="\n".join(
            ["place,year,month,birth_year,birth_month,deaths", *cells, "Arden,2001,2,2000,6,Suppressed"]
        ),
        hidden_year=f"place,year,birth_year,births,deaths\n{triangles}",
        deaths_without_month=by_month("0,60"),
        births_without_month=by_month("3000,0"),
    )
    found = keyed(warehouse, "select source, method, period, rate from rates.estimates where indicator = 'imr'")
    assert found["hidden_cell", "cohort", "2000-05"] == approx(10)
    assert not {("hidden_cell", "cohort", "2000-06"), ("hidden_cell", "cohort", "2000")} & set(found)
    assert not [
        key for key in found if key[0] != "hidden_cell" and key[1] in ("cohort", "adjusted") and key[2] < "2002"
    ]
    assert found["deaths_without_month", "conventional", "2000"] == approx(15)


def month_keys(code):
    start = date(2000 + code // 12, code % 12 + 1, 1)
    end = (pd.Timestamp(start) + pd.offsets.MonthEnd()).date()
    return {"place": "Arden", "period": f"{start:%Y-%m}", "period_start": start, "period_end": end}


@given(
    edges=st.sets(st.sampled_from([1 / 24, 1, 3, 7, 28, 30.4375, 60, 182.625, 334.8125, 364]), max_size=5),
    deaths=st.dictionaries(
        st.integers(0, 40), st.lists(st.integers(0, 50), min_size=6, max_size=6), min_size=1, max_size=5
    ),
    births=st.dictionaries(st.integers(0, 40), st.integers(0, 1000), max_size=30),
)
def test_allocation_conserves_deaths(edges, deaths, births):
    cuts = [0, *sorted(edges), 365]
    cells = [
        month_keys(code) | {"age_from_days": low, "age_to_days": high, "deaths": count}
        for code, counts in deaths.items()
        for low, high, count in zip(cuts, cuts[1:], counts, strict=False)
    ]
    loaded = {
        "deaths_files": from_rows("deaths", cells),
        "births_files": from_rows("births", [month_keys(code) | {"births": count} for code, count in births.items()]),
    }
    keyed_tables = {
        name: table.append_column("source", [["s"] * len(table)]).append_column(
            "load_id", pa.array([1] * len(table), pa.int32())
        )
        for name, table in loaded.items()
        if len(table)
    }
    with closing(Resources(threads=1).connect()) as connection:
        udfs.register(connection)
        Inputs(inputs_of(Store("."), Manifest(), [], Stamp("", "")).relations | keyed_tables).attach(connection)
        for model in built_in().lineage("staging.cohort_cells"):
            database.create(connection, model)
        query = "select death_period, sum(infant_deaths) from staging.cohort_cells group by 1"
        allocated = dict(connection.execute(query).fetchall())
    totals = pd.DataFrame(cells).groupby("period").deaths.sum()
    assert allocated == approx(totals[totals > 0].to_dict())
