"""Trends on counts, and the page that reports them."""

import re

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from benchmarks.trends import DESIGNS, trend_coverage
from tests.helpers import keyed, one, run, warehouse_of


def small_places():
    """Simulated: 100 births a year, a fall of 4% a year, and a third of the counts zero."""
    year = np.tile(np.arange(15), 400)
    deaths = np.random.default_rng(2).poisson(1.5 * np.exp(-0.04 * year))
    names = np.repeat([f"Town {n}" for n in range(400)], 15)
    return pd.DataFrame({"place": names, "year": 2005 + year, "births": 100, "deaths": deaths})


@pytest.fixture(scope="module")
def fitted(tmp_path_factory):
    towns = "".join(f"Town {n},Shire,2011,1000,{6 + n}\n" for n in range(9))
    return warehouse_of(
        tmp_path_factory.mktemp("trends"),
        small=small_places(),
        pooled="place,period,births,deaths\nAsh,2000,1000,80\nAsh,2001,1000,40\nAsh,2002,1000,20\nAsh,2000-2009,9000,200",
        nested="""
            place,region,year,births,deaths
            Nation,,2000,3000,90
            Nation,,2001,3000,45
            North,Nation,2000,2000,60
            North,Nation,2001,2000,30
            South,Nation,2000,1000,30
            South,Nation,2001,1000,15
        """,
        late="place,year,births,deaths\nAsh,2000,100,0\nAsh,2001,100,0\nAsh,2002,100,2",
        none="place,year,births,deaths\nAsh,2000,100,0\nAsh,2001,100,0\nAsh,2002,100,0",
        shire=f"place,region,year,births,deaths\nShire,Realm,2011,9000,90\n{towns}",
    )


def trend(warehouse, source, columns):
    return one(warehouse, f"select {columns} from models.trends where (source, region) = (?, 'all')", source)


def test_zeros_count(fitted):
    change, low, high, *rest = trend(fitted, "small", "annual_change_percent, change_low, change_high, points, basis")
    assert change == approx(-4, abs=0.6)
    assert low < -4 < high
    assert rest == [6000, "counts"]


def test_no_death_is_fitted_twice(fitted):
    assert trend(fitted, "pooled", "annual_change_percent, points") == (approx(100 * np.log(0.5)), 3)
    # With two periods, the slope's Poisson variance is 1/90 + 1/45.
    assert trend(fitted, "nested", "se, places") == (approx(100 * np.sqrt(1 / 90 + 1 / 45)), 2)


def test_counts_that_fix_no_slope_give_a_status(fitted):
    found = keyed(fitted, "select source, status from models.trends where annual_change_percent is null")
    assert found["none"] == "no deaths"
    assert "in its last" in found["late"]


@pytest.mark.parametrize("births", [100, 1_000_000])
@pytest.mark.parametrize("design", DESIGNS)
def test_the_limits_cover_the_truth(design, births):
    assert 0.93 <= trend_coverage(DESIGNS[design], births, runs=1000) <= 0.99


def test_the_page_says_what_was_fitted_and_takes_no_total_for_a_region(fitted, tmp_path):
    assert run("report", "surveys", "-w", fitted.folder, "-o", tmp_path).exit_code == 0
    text = " ".join(re.sub(r"<[^>]*>", "", (tmp_path / "surveys.html").read_text()).split())
    assert "counts of deaths, zeros included" in text
    assert "nine places together, in 2011, is 10.0 per 1,000" in text
    assert "Realm" not in text
    assert "Many surveys" not in text
