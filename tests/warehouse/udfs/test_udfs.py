import numpy as np
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from benchmarks.generate_curves import TRUE_CURVE, as_bands, simulated_deaths
from firstyear.warehouse.udfs.age_curves import fit_age_curves
from firstyear.warehouse.udfs.regressions import fit_panel
from tests.helpers import one


def poisson_fits(deaths, births, model):
    fits = pa.Table.from_struct_array(fit_age_curves(as_bands(deaths, births)).flatten()).to_pandas()
    return fits[(fits.method == "poisson") & (fits.model == model)]


@pytest.mark.parametrize(
    ("model", "truth"),
    [("two_component", TRUE_CURVE), ("exponential", {"a": 400.0, "alpha": 0.22, "b": 0.0, "c": 1.0, "beta": 1.0})],
)
def test_poisson_fits_recover_the_truth_and_their_intervals_cover_it(model, truth):
    fits = poisson_fits(simulated_deaths(2000, 100_000, seed=3, curve=truth), 100_000, model)
    assert set(fits.status) == {"ok"}
    for name in list(truth)[: 5 if model == "two_component" else 2]:
        assert fits[name].mean() == approx(truth[name], rel=0.01)
        assert 0.93 <= ((fits[name] - truth[name]).abs() < 1.96 * fits[f"{name}_se"]).mean() <= 0.97


@given(st.lists(st.sampled_from([0, 0, 1, 7, 300, 10**7]), min_size=15, max_size=15))
def test_any_counts_give_a_whole_fit_or_a_status(deaths):
    for fit in fit_age_curves(as_bands(np.array([deaths], float), 1000))[0].as_py():
        assert (fit["alpha"] is not None) == (fit["status"] == "ok")


def test_a_panel_is_an_ordinary_regression():
    x, y = [1.0, 2, 4, 5, 7, 8], [2.0, 2.5, 5, 4.5, 8, 7]
    (fit,) = fit_panel(pa.array([[{"x": a, "y": b} for a, b in zip(x, y, strict=True)]])).to_pylist()
    line, correlation = stats.linregress(x, y), stats.pearsonr(x, y)
    assert (fit["slope"], fit["slope_sd"], fit["r"], fit["r_p_value"]) == approx(
        (line.slope, line.stderr, line.rvalue, line.pvalue / 2)
    )
    assert (fit["r_low"], fit["r_high"]) == approx(tuple(correlation.confidence_interval()))


def trend(warehouse, points, condition="true"):
    query = f"""
        select fit_trend(list({{'place': p, 'time': t, 'rate': r}})) from (values {points}) as v (p, t, r)
        where {condition}
    """
    return one(warehouse, query)


def test_a_trend_from_sql_ignores_each_places_level(demo):
    fit = trend(demo, "('a', 2000, 80), ('a', 2010, 40), ('b', 2005, 20), ('b', 2015, 10), ('c', 1990, 500)")
    assert (fit["annual_change_percent"], fit["places"], fit["points"]) == (approx(10 * np.log(0.5)), 2, 4)


def test_a_zero_rate_is_left_out_and_counted(demo):
    fit = trend(demo, "('a', 2000, 8), ('a', 2001, 0), ('a', 2002, 4), ('a', 2004, 2)")
    assert (fit["annual_change_percent"], fit["zero_rates"]) == (approx(50 * np.log(0.5)), 1)
    assert fit["status"] == "rates of zero were left out"


@pytest.mark.parametrize("condition", ["true", "false"])
def test_a_single_point_or_none_gives_no_trend(demo, condition):
    assert trend(demo, "('a', 2000, 8)", condition)["annual_change_percent"] is None


def test_analysts_can_fit_curves_on_any_query(demo):
    query = """
        select max(fit.alpha) from (
            select unnest(fit_age_curves(list({'from_months': m, 'to_months': m + 1, 'deaths': 4096 / 2 ** m,
                'births': 1e5}))) as fit
            from range(1, 12) as months (m)
        ) where fit.method = 'least_squares'
    """
    assert one(demo, query) == approx(np.log(2))
