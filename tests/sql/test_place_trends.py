"""One place's trend, its joinpoints, and its progress toward 2030."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from benchmarks import place_fits
from benchmarks.place_fits import as_lists, frame
from firstyear.warehouse.udfs import joinpoints
from firstyear.warehouse.udfs.arrays import flatten
from firstyear.warehouse.udfs.place_trends import fit_place_trend
from tests.helpers import keyed, one, read_csv, rows, warehouse_of

RATES = [20.1, 19.0, 18.8, 17.2, 17.0, 15.9, 15.5, 14.1]


def yearly(place, first, **columns):
    table = pd.DataFrame(columns)
    return table.assign(place=place, year=first + table.index)


@pytest.fixture(scope="module")
def fitted(data, tmp_path_factory):
    england = pd.read_csv(data / "ons/england_wales_1921_2013.csv").query("year >= 1980")
    falling = pd.Series(800 * 0.97 ** np.arange(20))
    stillbirths = {
        "stillbirths from 28 weeks": falling[:8].round(),
        "stillbirths from 24 weeks": (1.4 * falling[8:]).round(),
    }
    return warehouse_of(
        tmp_path_factory.mktemp("place_trends"),
        (data / "published/CME_MRY0T4_BRA_1990_2023.csv", {}),
        ons=england[["year", "live births", "under 1 year"]].assign(place="England and Wales"),
        rates=pd.concat([yearly("Ash", 2000, imr=RATES), yearly("Nought", 2000, imr=[*RATES, 0])]),
        counts=pd.concat(
            [
                yearly("Short", 2000, births=10_000, deaths=[90, 80, 70, 60]),
                yearly("Thin", 2000, births=100, deaths=[1, 0, 2, 1, 0, 1, 3, 0]),
                yearly("Zeros", 2000, births=500, deaths=[9, 0, 6, 4, 0, 3, 2, 0]),
                yearly("Hidden", 2000, births=2000, deaths=[30, 28, 7, 25, 22, 21, 20, 18]),
            ]
        ),
        goals="""
            place,year,u5mr
            Quick,2010,80
            Quick,2020,40
            Slow,2010,80
            Slow,2020,60
            Old,1990,80
            Old,2000,60
            New,2020,60
            Late,2031,30
        """,
        still=yearly("Ash", 1985, births=100_000, **stillbirths),
    )


@pytest.mark.parametrize(
    ("span", "expected"),
    [("all", (1980, -3.280, -3.489, -3.070, 15.757)), ("last 10", (2004, -3.121, -3.564, -2.676, 0.906))],
)
def test_england_and_waless_annual_change(fitted, span, expected):
    query = """
        select first_year, annual_change_percent, change_low, change_high, dispersion from models.place_trends
        where source = 'ons' and span = ?
    """
    assert one(fitted, query, span) == approx(expected, abs=0.0006)


def test_england_and_waless_joinpoints(fitted):
    query = "select from_year, to_year, annual_change_percent from models.joinpoints where source = 'ons'"
    expected = {(1980, 1984): -5.408, (1984, 1988): -1.241, (1988, 1993): -6.998, (1993, 2006): -1.860}
    assert keyed(fitted, query) == approx(expected | {(2006, 2013): -3.512}, abs=0.0006)
    query = "select distinct joinpoints, average_change_percent from models.joinpoints where source = 'ons'"
    assert one(fitted, query) == approx((4, -3.365), abs=0.0006)


def test_the_best_fit_with_each_number_of_joinpoints(data):
    years = pd.read_csv(data / "ons/england_wales_1921_2013.csv").query("year >= 1980")
    deaths = years["under 1 year"].to_numpy()[None]
    points = as_lists(time=years.year.to_numpy(), rate=deaths / years["live births"].to_numpy(), deaths=deaths)
    found = joinpoints.search(joinpoints.batch_of(*flatten(points, "time"), np.array([0]))[0])
    for (knots, wbic), row in zip(
        found, read_csv(data / "expected/joinpoint_england_wales_1980_2013.csv"), strict=True
    ):
        assert " ".join(map(str, 1980 + knots[0])) == row["joinpoints"]
        assert wbic[0] == approx(float(row["wbic"]), abs=1e-5)


def test_rates_alone_are_fitted_by_least_squares(fitted):
    line = stats.linregress(range(8), np.log(RATES))
    logs = line.slope + np.array([0, -1, 1]) * stats.t.ppf(0.975, 6) * line.stderr
    query = """
        select annual_change_percent, change_low, change_high from models.place_trends
        where (source, place, span, basis) = ('rates', 'Ash', 'all', 'rates')
    """
    assert one(fitted, query) == approx(tuple(100 * np.expm1(logs)))


def test_a_short_or_thin_series_gets_a_status_and_no_number(fitted):
    query = "select distinct place, status[:9] from models.{} where annual_change_percent is null and source <> 'goals'"
    expected = {"Short": "too short", "Thin": "too thin:", "Nought": "too thin:"}
    assert keyed(fitted, query.format("place_trends")) == expected
    assert keyed(fitted, query.format("joinpoints")) == expected | {"Zeros": "too thin:"}


def test_no_trend_runs_across_a_change_of_definition(fitted):
    query = "select first_year, annual_change_percent, flag from models.place_trends where source = 'still'"
    first_year, change, flag = one(fitted, f"{query} and span = 'all'")
    assert (first_year, change) == (1993, approx(-3, abs=0.05))
    assert "definition" in flag


def test_a_withheld_year_is_not_fitted_and_the_gap_is_flagged(fitted):
    query = "select points, deaths, flag from models.place_trends where (place, span) = ('Hidden', 'all')"
    ((points, deaths, flag),) = rows(fitted, query, suppress=10)
    assert (points, deaths) == (7, 164)
    assert "withheld" in flag


def test_brazils_progress(fitted):
    query = "select first_year, annual_reduction_percent, projected_rate, status from models.progress_2030"
    assert one(fitted, f"{query} where place = 'Brazil'") == approx((2010, 1.9520, 12.597, "met"), abs=0.0005)


def test_progress_is_told_only_from_two_recent_rates(fitted):
    found = keyed(fitted, "select place, split_part(status, ':', 1) from models.progress_2030 where source = 'goals'")
    assert found == {"Quick": "on track", "Slow": "off track", "Old": "too old", "New": "too short", "Late": "missed"}
    query = "select projected_rate, required_reduction_percent from models.progress_2030 where place = 'Slow'"
    assert one(fitted, query) == approx((45, 10 * np.log(60 / 25)))


@pytest.mark.parametrize("births", [100, 1_000_000])
def test_a_trends_limits_hold_the_truth(births):
    assert 0.93 <= place_fits.trend_coverage(births, 20, scatter=0.1, runs=1000) <= 0.99


@pytest.mark.parametrize("births", [1_000, 1_000_000])
def test_a_straight_line_seldom_gets_a_clear_turn_and_its_limits_hold(births):
    found = place_fits.joinpoint_results(births, place_fits.STRAIGHT, runs=600)
    assert found["clear"] <= 0.05
    assert found["covered"] >= 0.93


def test_the_search_finds_what_trying_every_joinpoint_finds(monkeypatch):
    assert place_fits.search_agreement(27, 40) == 1
    monkeypatch.setattr(joinpoints, "EVERY_WAY_YEARS", 0)
    assert place_fits.search_agreement(27, 40) >= 0.95


def test_exact_lines_get_just_their_own_joinpoints_whatever_their_length():
    lines = [np.zeros(9), -0.03 * np.arange(40), -0.06 * np.minimum(np.arange(25), 9), np.zeros(0)]
    lists = [[{"time": 1.0 * t, "rate": np.exp(y), "deaths": np.nan} for t, y in enumerate(line)] for line in lines]
    found = joinpoints.fit_joinpoints(pa.array(lists)).to_pylist()
    assert [[segment["to_time"] for segment in segments] for segments in found] == [[8], [39], [9, 24], []]


@given(st.lists(st.sampled_from([0, 0, 1, 7, 300, 10**6]), min_size=1, max_size=14))
def test_any_counts_give_ordered_limits_or_a_status(deaths):
    deaths = np.array([deaths])
    points = as_lists(time=np.arange(deaths.size), rate=deaths / 1e4, deaths=deaths, births=1e7)
    trend, segments = frame(fit_place_trend(points)), frame(joinpoints.fit_joinpoints(points).flatten())
    assert trend.annual_change_percent.notna()[0] == (trend.status[0] == "ok")
    for fit in (trend, segments):
        assert not ((fit.change_low > fit.annual_change_percent) | (fit.change_high < fit.annual_change_percent)).any()
