"""The log-quadratic model, against the values that its authors' package gives."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from benchmarks.fits import populations
from firstyear.loaders.places import gazetteer
from firstyear.warehouse.udfs.log_quadratic import expect_log_quadratic
from tests.helpers import keyed, one, read_csv, warehouse_of

EXPECTED = "expected_enmr, expected_nmr, expected_imr, expected_u5mr"
JORDAN_U5MR = 1000 * (1 - (1 - 0.01) * (1 - 0.00804138))  # With a neonatal rate of 10.


@pytest.fixture(scope="module")
def reference(data):
    table = pd.read_csv(data / "expected/logquad_reference_tests.csv")
    return table.assign(place=table.place + " " + (100 * table.first_week_loss).astype(int).astype(str))


@pytest.fixture(scope="module")
def fitted(reference, tmp_path_factory):
    bands = {"d_0_6": "deaths 0-6 days", "d_7_27": "deaths 7-27 days", "d_28_364": "deaths 28-364 days"}
    return warehouse_of(
        tmp_path_factory.mktemp("log_quadratic"),
        counts=reference[["place", "year", "births", *bands]].rename(columns=bands),
        jordan=f"place,year,nmr,u5mr\nJordan,2015,10,{JORDAN_U5MR}",
        belgium="place,year,sex,imr,cmr\nBelgium,1984,male,9.96356,2.07788",
        congo="place,year,u5mr\nDR Congo,2013,109.24",
        india="place,year,sex,u5mr\nIndia,2013,total,60\nIndia,2013,male,60\nIndia,2013,female,60",
        state="place,region,year,nmr,imr\nKerala,India,2015,6,12\nTown,Kerala,2015,6,12",
        odd="""
            place,year,births,0-6 days,7-27 days,28-364 days,unknown age
            Tiny,2000,300,2,0,1,0
            None,2000,50000,0,0,200,0
            Known,2000,50000,200,100,200,0
            Ageless,2000,50000,100,50,100,250
        """,
    )


def test_the_reference_table(fitted, reference):
    found = fitted.sql("from models.log_quadratic where source = 'counts'")
    found = reference.merge(found.assign(year=found.period.astype(int)), on=["place", "year"])
    assert len(found) == len(reference) == 188
    ours = [
        "expected_enmr",
        "expected_nmr",
        "expected_imr",
        "expected_nmr_low",
        "expected_nmr_high",
        "expected_enmr_low",
    ]
    theirs = ["pred_q7", "pred_q28", "pred_imr", "q28_low", "q28_high", "q7_low"]
    np.testing.assert_allclose(
        found[[*ours, "k", "k_neonatal"]], found[[*theirs, "k_from_q7", "k_from_q28"]], atol=1e-4
    )
    # The reference rounds half a death.
    np.testing.assert_allclose(found.p_value, found.p_first_week, atol=0.015)
    assert (found.p_value < 0.025).sum() == 49


def test_jordan(fitted):
    query = f"select {EXPECTED}, expected_imr_low, expected_imr_high from models.log_quadratic where place = 'Jordan'"
    assert one(fitted, query) == approx((8.3133, 9.9203, 14.9428, 17.8819, 10.3018, 21.4610), abs=1e-4)


def test_jordan_at_another_shape():
    (fit,) = expect_log_quadratic(populations(nmr=[10], u5mr=[JORDAN_U5MR], usual_k=[0.5])).to_pylist()
    assert [fit[name] for name in EXPECTED.split(", ")] == approx([5.5391, 6.9864, 12.0036, 14.9716], abs=1e-4)


def test_belgiums_boys(fitted):
    query = "select k, fitted_enmr, fitted_nmr, u5mr from models.log_quadratic where (place, sex) = ('Belgium', 'male')"
    assert one(fitted, query) == approx((0.07919, 5.4483, 6.6264, 12.0207), abs=1e-4)


def test_finlands_whole_schedule(fitted, data):
    ages = ", ".join(f"({row['age_days']}, {row['q']})" for row in read_csv(data / "expected/logquad_finland_1933.csv"))
    query = f"""
        select fit_log_quadratic(list({{'model': 'A', 'sex': 'total', 'age_days': age, 'rate': 1e3 * q}}))
        from (values {ages}) as schedule (age, q)
    """
    assert list(one(fitted, query).values()) == approx([0.94815, 17.2982, 27.8004, 76.9630, 108.6515], abs=1e-4)


def test_the_congo_by_model_b(fitted):
    query = f"select model, {EXPECTED} from models.log_quadratic where source = 'congo'"
    assert one(fitted, query) == approx(("B", 24.9396, 32.5700, 63.0193, 109.24), abs=1e-4)


def test_model_b_reaches_a_countrys_parts_and_leans_one_way_for_both_sexes(fitted):
    assert keyed(fitted, "select place, model from models.log_quadratic where source = 'state'") == {
        "Kerala": "B",
        "Town": "B",
    }
    found = keyed(fitted, "select sex, expected_nmr from models.log_quadratic where source = 'india'")
    assert (found["male"] + found["female"]) / 2 == approx(found["total"], rel=0.03)


def test_model_bs_countries_are_the_gazetteers(fitted):
    for code, name in keyed(fitted, "select iso_code, country from reference.model_b_countries").items():
        assert gazetteer.by_code(code) == gazetteer.by_name(name) is not None


def test_what_cannot_be_fitted_has_a_reason(fitted):
    query = "select k, expected_imr is not null, status, flag from models.log_quadratic where place = ?"
    assert one(fitted, query, "Tiny") == (None, False, "too thin: fewer than 10 deaths after the first month", None)
    assert one(fitted, query, "None") == (None, True, "ok", "no shape of the model matches the age pattern")


def test_deaths_of_unknown_age_are_not_taken_for_missing(fitted):
    found = keyed(fitted, "select place, k from models.log_quadratic where source = 'odd'")
    assert found["Ageless"] == approx(found["Known"])


def test_few_later_deaths_widen_the_limits():
    given_deaths = populations(nmr=[6, 6], imr=[10, 10], later_deaths=[20, 2000])
    few, many = expect_log_quadratic(given_deaths).to_pylist()
    assert few["expected_imr_low"] < 0.9 * many["expected_imr_low"]
    assert few["expected_imr"] == many["expected_imr"]


@given(st.lists(st.sampled_from([np.nan, 0, 0.01, 2, 9, 60, 400, 1000]), min_size=4, max_size=4))
def test_any_rates_give_an_ordered_estimate_or_none(rates):
    given_rates = {name: [rate] for name, rate in zip(("enmr", "nmr", "imr", "u5mr"), rates, strict=True)}
    (fit,) = expect_log_quadratic(populations(**given_rates)).to_pylist()
    for names in (EXPECTED.split(", "), ["expected_imr_low", "expected_imr", "expected_imr_high"]):
        values = [fit[name] for name in names if fit[name] is not None]
        assert values == sorted(values)
