"""The curves against Mostafa, El Mawaziny and Helmi's figures."""

import numpy as np
import pytest
from pytest import approx

from tests.helpers import keyed, one, read_csv, rows, warehouse_of


def test_the_exponential_in_the_united_states_and_in_england(demo):
    found = keyed(
        demo,
        """
        select place, [a, alpha] from models.age_curves
        where method = 'least_squares' and source like 'Mostafa%' and place <> 'Cairo'
        """,
    )
    assert found["United States"] == [approx(166, rel=0.04), approx(0.216, abs=0.003)]
    assert found["England and Wales"] == [approx(200, rel=0.04), approx(0.221, abs=0.003)]


def test_the_quarter_rule_there(demo):
    query = """
        select [100 * exogenous_rate, 100 * endogenous_rate] from models.biometric
        where place = ? and method = 'quarter_rule'
    """
    assert one(demo, query, "United States") == approx([686, 1531], abs=0.51)
    assert one(demo, query, "England and Wales") == approx([802, 1398], abs=0.51)


def cairo(demo):
    query = """
        select period, sex, method, [a, alpha, b, c, beta, chi_square] from models.age_curves
        where place = 'Cairo' and model = 'two_component'
    """
    return keyed(demo, query)


def test_cairo_in_1959_to_1961(demo):
    found = cairo(demo)
    assert found["1959-1961", "total", "approximation_1"] == approx(
        [10352, 3.555, 883.9, 0.9091, 0.2075, 31.8], rel=3e-4
    )
    assert found["1959-1961", "total", "approximation_2"][:5] == approx([10531, 3.905, 909.9, 0.8740, 0.2023], rel=3e-4)


def test_every_legible_parameter_for_cairo(demo, data):
    found = cairo(demo)
    errors = [
        abs(ours / float(row[name]) - 1)
        for row in read_csv(data.parent / "papers/tables/cairo_printed_fits.csv")
        for name, ours in zip(
            ("A", "alpha", "B", "C", "beta"),
            found[row["period"], row["sex"], f"approximation_{row['approximation']}"],
            strict=False,
        )
        if row[name]
    ]
    assert max(errors) < 0.0315
    assert np.median(errors) < 0.006


def test_cairos_second_hump_defeats_the_quarter_rule(demo):
    query = """
        select method, [100 * exogenous_rate, endogenous_percent] from models.biometric
        where (place, period, sex) = ('Cairo', '1964-1966', 'total')
    """
    found = keyed(demo, query)
    assert found["quarter_rule"][0] == approx(15_445)
    assert found["quarter_rule"][1] < 1
    assert round(found["curve"][1]) == 19
    query = """
        select count(*) from models.biometric
        where (place, sex, method) = ('Cairo', 'female', 'quarter_rule') and status like '%negative%'
            and endogenous_rate is null
    """
    assert one(demo, query) == 3


def test_the_better_shape(demo):
    query = """
        select place, model from models.age_curves
        where is_better_shape and period in ('1963', '1964-1966') and sex = 'total'
    """
    assert keyed(demo, query) == {"Cairo": "two_component", "United States": "exponential"}


def test_densities_and_ratios(demo):
    query = """
        select density, ratio_to_next, sex_ratio from models.age_pattern
        where (place, period, sex, age_from_days) = ('Cairo', '1954-1956', 'male', 0)
    """
    assert one(demo, query) == approx((9870, 9870 / 5963, 9870 / 7180))


def test_awkward_series_get_a_status_and_a_straight_line_its_intercept(tmp_path):
    cumulative = [100_000 + 1000 * np.log(day + 1) ** 3 for day in (28, 91.3125, 182.625, 365)]
    deaths = ",".join(f"{count:.0f}" for count in np.diff([0, *cumulative]))
    header = "place,year,births,0-27 days,28 days to under 3 months,3-5 months,6-11 months"
    warehouse = warehouse_of(
        tmp_path,
        few="place,year,births,neonatal,postneonatal\nArden,2000,1000,30,20",
        empty=f"{header}\nArden,2000,1000,30,20,0,4",
        line=f"{header}\nArden,2000,10000000,{deaths}",
    )
    found = keyed(warehouse, "select source, model, method, status from models.age_curves")
    assert {status for (source, *_), status in found.items() if source == "few"} == {"too few bands"}
    assert "empty band" in found["empty", "exponential", "least_squares"]
    assert found["empty", "exponential", "poisson"] == "ok"
    assert one(warehouse, "select count(alpha) from models.age_curves where status <> 'ok'") == 0
    query = "select endogenous_rate from models.biometric where source = 'line' and method = 'log_cubed'"
    assert one(warehouse, query) == approx(10, abs=1e-3)


@pytest.fixture(scope="module")
def modern(tmp_path_factory):
    """Six bands with no hump, and simulated deaths by day and by week that fall by 20% a month after the first day."""
    ages = "under 1 day,1-6 days,7-27 days,28 days to under 3 months,3-5 months,6-11 months"
    daily = np.round(10_000 * np.exp(-0.2 * (np.arange(365) + 0.5) / 30.4375))
    days = "".join(f"Daya,2020,{day},36000000,{deaths:.0f}\n" for day, deaths in enumerate(daily))
    weeks = "".join(
        f"Daya,2020,{day}-{day + 6} days,36000000,{daily[day : day + 7].sum():.0f}\n" for day in range(0, 364, 7)
    )
    return warehouse_of(
        tmp_path_factory.mktemp("modern"),
        bands=f"place,year,births,{ages}\nModernia,2013,700000,980,445,450,420,210,185",
        days="place,year,age_days,births,deaths\n" + days,
        weeks="place,year,age,births,deaths\n" + weeks,
    )


def test_a_second_term_that_peaks_at_birth_is_not_exogenous(modern):
    query = "select endogenous_percent, status from models.biometric where (source, method) = ('bands', 'curve')"
    percent, status = one(modern, query)
    assert percent is None
    assert "C is not positive" in status
    query = "select flag from models.age_curves where (source, model, method) = ('bands', 'two_component', 'poisson')"
    assert "standard errors" in one(modern, query)


def test_days_and_weeks_keep_their_widths(modern):
    query = "select age, density / deaths from models.age_pattern where source = ? and age_from_days between 56 and 63"
    a_day = 30.4375 / 360
    assert keyed(modern, query, "days") == approx({f"day {day}": a_day for day in range(56, 64)})
    assert keyed(modern, query, "weeks") == approx({"56-62 days": a_day / 7, "63-69 days": a_day / 7})
    query = "select alpha from models.age_curves where model = 'exponential' and source <> 'bands'"
    assert [alpha for (alpha,) in rows(modern, query)] == approx([0.2] * 4, rel=1e-3)


def test_wonders_single_days_are_fitted(data, tmp_path):
    warehouse = warehouse_of(tmp_path, (data / "wonder/Linked Birth  Infant Death Records, 2017-2020 Expanded.txt", {}))
    assert one(warehouse, "select bool_and(isfinite(density)) from models.age_pattern")
    query = "select status from models.age_curves where model = 'exponential'"
    assert rows(warehouse, query) == [("ok",)] * 2
