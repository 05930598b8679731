"""Smoothed rates and funnels."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import optimize, stats

from benchmarks.place_fits import area_results, as_lists, frame, region_coverage, smoothed
from firstyear.warehouse.udfs.small_areas import fit_area_prior, fit_fay_herriot
from tests.helpers import keyed, one, rows, warehouse_of

AREAS = {"carolina": "nc_sids_1974_78.csv", "auckland": "auckland_1977_85.csv"}


@pytest.fixture(scope="module")
def areas(data):
    return {name: pd.read_csv(data / "areas" / file) for name, file in AREAS.items()}


@pytest.fixture(scope="module")
def fitted(data, areas, tmp_path_factory):
    towns = [
        f"{region} {n},{region},{year},{0 if (n, year) == (0, 2014) else 1000},{0 if n == 0 else level + n}"
        for region, level, count in (("North", 10, 4), ("South", 30, 4), ("Isle", 20, 1))
        for n in range(count)
        for year in range(2010, 2016)
        if (n, year) != (3, 2011)
    ]
    return warehouse_of(
        tmp_path_factory.mktemp("small_areas"),
        (data / "tabnet", {}),
        (data / "dhs/zzbr62.dta", {"source": "survey"}),
        towns="\n".join(["place,region,year,births,deaths", *towns]),
        total="place,year,births,deaths\nAsh,2020,900,9\nElm,2020,800,8\nOak,2020,700,7\nTotal,2020,2400,24",
        misprint="place,year,births,deaths\nAsh,2020,900,9\nElm,2020,800,8\nOak,2020,700,7\nYew,2020,103,103",
        none="place,year,births,deaths\nAsh,2020,90,0\nElm,2020,80,0\nOak,2020,70,0",
        **{
            name: pd.DataFrame({"place": f"{name} " + table.name.astype(str), "period": "1974-1978"}).assign(
                births=table.exposure, deaths=table.deaths
            )
            for name, table in areas.items()
        },
    )


@pytest.mark.parametrize("name", AREAS)
def test_every_area_has_its_reference_values(fitted, areas, name):
    found = fitted.sql("from models.small_areas where source = ?", [name]).set_index("place")
    found, expected = found.loc[f"{name} " + areas[name].name.astype(str)], areas[name]
    ours = ["smoothed_rate", "smoothed_low", "smoothed_high", "expected_deaths", "z_score"]
    theirs = ["gamma_ml", "gamma_low", "gamma_high", "expected", "z_overdispersed"]
    np.testing.assert_allclose(found[ours], expected[theirs], atol=1e-5)


def test_anson_alone_stands_out(fitted):
    query = "select place, outlier, smoothed_rate, smoothed_low, smoothed_high from models.small_areas"
    found = one(fitted, f"{query} where outlier is not null and source in ('carolina', 'auckland')")
    assert found == approx(("carolina Anson", "high", 4.6761, 2.9082, 6.8571), abs=5e-5)


@pytest.mark.parametrize(
    ("name", "gamma", "normal"),
    [
        ("carolina", (6.37198, 3000.47, 0.021473), (2.12964, 0.93792)),
        ("auckland", (11.5525, 4335.71, 0.006425), (2.66710, 0.68503)),
    ],
)
def test_the_priors(areas, name, gamma, normal):
    deaths, births = areas[name].deaths.to_numpy()[None], areas[name].exposure.to_numpy()[None]
    prior = frame(fit_area_prior(as_lists(deaths=deaths, births=births))).iloc[0]
    shape = 1 / prior.prior_variance
    assert (shape, 1000 * shape / prior.prior_rate, prior.funnel_variance) == approx(gamma, rel=1e-4)
    points = as_lists(estimate=1000 * deaths / births, variance=1e6 * deaths.sum() / births.sum() / births)
    prior = frame(fit_fay_herriot(points)).iloc[0]
    assert (prior["mean"], prior.prior_variance) == approx(normal, abs=1e-5)


def test_a_surveys_regions_get_fay_herriot(fitted):
    regions = fitted.sql("from survey.rates where dimension = 'region' and indicator = 'nmr'")
    y, own = np.log(regions.rate), (regions.se / regions.rate) ** 2

    def criterion(variance):
        w = 1 / (variance + own)
        return -np.log(w).sum() + np.log(w.sum()) + (w * (y - np.average(y, weights=w)) ** 2).sum()

    variance = optimize.minimize_scalar(criterion, bounds=(0, 1), options={"xatol": 1e-10}).x
    weight = variance / (variance + own)
    expected = np.exp(weight * y + (1 - weight) * np.average(y, weights=weight))
    query = "select area, smoothed_rate from models.small_areas where method = 'survey' and indicator = 'nmr'"
    assert keyed(fitted, query) == approx(dict(zip(regions.category, expected, strict=True)), rel=1e-5)


def test_paraibas_towns_are_drawn_toward_the_state(fitted):
    query = """
        select max(rate), min(smoothed_rate), max(smoothed_rate),
            min(parent), min(parent_rate), count(*)
        from models.small_areas where source = 'tabnet' and indicator = 'imr'
    """
    highest, least, most, *parent = one(fitted, query)
    assert highest == approx(97.6, abs=0.05)
    assert 10 < least < most < 20
    assert parent == ["Paraíba", approx(846 / 58.741), 223]


def test_a_place_is_compared_within_its_region_or_else_with_all(fitted):
    query = """
        select distinct parent, places, parent_rate from models.small_areas where source = 'towns' and period = '2015'
    """
    assert keyed(fitted, query) == approx({("North", 4): 36 / 4, ("South", 4): 96 / 4, ("all places", 9): 132 / 9})


def test_the_latest_years_are_pooled_where_none_is_missing(fitted):
    query = "select place, span, period, births from models.small_areas where parent = 'North' and span like 'last%'"
    found = keyed(fitted, query)
    assert found["North 1", "last 5", "2011-2015"] == 5000
    assert found["North 0", "last 3", "2013-2015"] == 2000
    assert [key[1] for key in found if key[0] == "North 3"] == ["last 3"]


def test_a_total_and_a_misprint_stay_out_of_the_fit(fitted):
    query = "select source, place, smoothed_rate from models.small_areas where source in ('total', 'misprint')"
    expected = {(source, place): approx(10) for source in ("total", "misprint") for place in ("Ash", "Elm", "Oak")}
    assert keyed(fitted, query) == expected | {("misprint", "Yew"): None}


def test_a_rate_that_cannot_be_smoothed_is_null_with_its_reason(fitted):
    query = "select distinct smoothed_rate, parent_rate, status from models.small_areas where source = 'none'"
    assert one(fitted, query) == (None, None, "no deaths in any of the places")


def test_withheld_counts_neither_come_back_nor_bias_the_rest(fitted):
    query = "select deaths, smoothed_rate, expected_deaths, status from models.small_areas where source = 'tabnet'"
    shown = rows(fitted, f"{query} and indicator = 'imr'", suppress=10)
    assert not [row for row in shown if 0 < row[0] < 10]
    assert {row[1:] for row in shown} == {(None, None, "over a quarter of the places have no count")}


def test_smoothing_halves_the_error_at_200_births():
    assert area_results(200, 200, spread=0.25, cells=10_000)["error"] < 0.5


@pytest.mark.parametrize("births", [100, 1_000, 1_000_000])
@pytest.mark.parametrize("places", [20, 200])
def test_limits_hold_the_truth_and_equal_places_are_seldom_outliers(births, places):
    assert area_results(births, places, spread=0.25, sizes=1, cells=8_000)["covered"] >= 0.93
    assert area_results(births, places, spread=0, sizes=1, cells=8_000)["outliers"] <= 1 / 200


@given(
    st.lists(st.tuples(st.sampled_from([0, 0, 1, 7, 90]), st.sampled_from([100, 3000, 10**6])), min_size=3, max_size=9)
)
def test_any_counts_give_ordered_limits_and_no_low_outlier_that_chance_explains(counts):
    found = smoothed(*np.array(counts).T[:, None]).dropna()
    assert len(found) == (len(counts) if any(deaths for deaths, _ in counts) else 0)
    assert found.smoothed_rate.between(found.smoothed_low, found.smoothed_high).all()
    low = found[1000 * found.deaths / found.births < found.funnel_low]
    assert (stats.poisson.cdf(low.deaths, low.parent_rate * low.births / 1000) < 0.001).all()


@pytest.mark.parametrize("regions", [5, 30])
def test_a_survey_regions_limits_hold_the_truth(regions):
    assert region_coverage(1000, regions, spread=0.25) >= 0.93
