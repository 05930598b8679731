"""Period rates. Expected values are hand calculations, or the papers' and publishers' figures."""

import pytest
from pytest import approx
from scipy.stats import chi2

from firstyear import QueryError
from tests.helpers import keyed, one, read_csv, rows, warehouse_of

MONTHS = "\n".join(f"Arden,2000-{month:02d},1000,{month}" for month in range(1, 13))


@pytest.fixture(scope="module")
def tables(tmp_path_factory):
    return warehouse_of(
        tmp_path_factory.mktemp("rates"),
        bands="""
            place,year,births,population,under 1 day,1-6 days,7-27 days,neonatal,28-364 days,under 1 year
            Arden,2000,9000,8800,20,10,15,45,45,90
            Arden,2001,12000,11000,24,12,12,48,60,108
            Arden,2003,10000,,0,0,0,0,0,0
        """,
        cumulative="place,year,births,under 7 days,under 28 days,under 1 year\nArden,2000,10000,30,50,80",
        typo="place,year,births,0-6 days,7-27 days,neonatal,postneonatal,under 1 year\nArden,2000,10000,30,20,5,30,80",
        lexis="""
            place,year,birth_year,births,deaths
            Arden,2000,2000,8000,64
            Arden,2001,2000,,16
            Arden,2001,2001,10000,70
        """,
        sexes="place,year,sex,births,deaths\nArden,2000,male,5100,60\nArden,2000,female,4900,40\nBrill,2000,male,100,1",
        months=f"place,period,births,deaths\n{MONTHS}\nArden,2001-01,1000,5",
        no_sex="""
            place,year,sex,births,deaths
            Arden,2000,male,5000,60
            Arden,2000,female,5000,40
            Arden,2000,unknown,0,25
        """,
        first_month="place,year,births,under 1 month,1-11 months\nArden,2000,1000,30,20",
        no_edge="place,year,births,0-2 months,3-11 months\nArden,2000,1000,30,20",
        unknown_age="place,year,births,neonatal,postneonatal,unknown age\nArden,2000,1000,30,20,10",
        suppressed="place,year,births,neonatal,postneonatal\nArden,2000,1000,30,Suppressed",
    )


def rates(warehouse, source, period, method="conventional", sex="total", column="rate"):
    query = f"select indicator, {column} from rates.estimates where (source, period, method, sex) = (?, ?, ?, ?)"
    return keyed(warehouse, query, source, period, method, sex)


def test_each_indicator_counts_subtotals_once(tables):
    assert rates(tables, "bands", "2001") == approx({"enmr": 3, "lnmr": 1, "nmr": 4, "pnmr": 5, "imr": 9})


def test_cumulative_bands_are_differenced(tables):
    assert rates(tables, "cumulative", "2000") == approx({"enmr": 3, "lnmr": 2, "nmr": 5, "pnmr": 3, "imr": 8})


def test_parts_that_add_up_to_the_total_beat_a_mistyped_subtotal(tables):
    assert rates(tables, "typo", "2000")["nmr"] == approx(5)
    assert "5 deaths, but its parts sum to 50" in one(
        tables, "select message from quality.findings where source = 'typo'"
    )


def test_weighted_births_need_the_year_before(tables):
    assert rates(tables, "bands", "2001", "weighted_births")["imr"] == approx(108 / (3000 + 8000) * 1000)
    assert rates(tables, "bands", "2003", "weighted_births") == {}


def test_the_weight_can_be_set_from_sql(tables):
    query = "select rate from rates.weighted({}) where source = 'bands' and indicator = 'imr'"
    assert one(tables, query.format(0.1)) == approx(108 / (900 + 10800) * 1000)
    with pytest.raises(QueryError, match="between 0 and 1"):
        tables.sql(query.format(12))


def test_the_weight_can_be_stored(small):
    small.set(previous_share=0.5)
    assert rates(small, "town", "2001", "weighted_births")["imr"] == approx(108 / 11)


def test_age_zero_rate_says_that_it_is_no_infant_rate(tables):
    assert rates(tables, "bands", "2001", "age_zero") == approx({"imr": 108 / 11})
    assert "not an infant mortality rate" in rates(tables, "bands", "2001", "age_zero", column="flag")["imr"]


def test_lexis_triangles(tables):
    assert rates(tables, "lexis", "2001", "lexis") == approx({"imr": 16 / 8 + 70 / 10})
    assert rates(tables, "lexis", "2000", "cohort") == approx({"imr": 80 / 8})
    assert one(tables, "select previous_share from cohort.previous_year_share where source = 'lexis'") == approx(
        16 / 86
    )


def test_one_triangle_gives_neither_a_period_nor_a_cohort_rate(tables):
    assert rates(tables, "lexis", "2000") == rates(tables, "lexis", "2001", "cohort") == {}


def test_a_total_needs_both_sexes(tables):
    found = keyed(tables, "select place, rate from rates.estimates where source = 'sexes' and sex = 'total'")
    assert found == approx({"Arden": 10})


def test_a_year_needs_twelve_months(tables):
    assert rates(tables, "months", "2000") == approx({"imr": 78 / 12})
    assert rates(tables, "months", "2001") == {}


def test_neonatal_rate_without_an_edge_at_28_days(tables):
    assert "approximate" in rates(tables, "first_month", "2000", column="flag")["nmr"]
    assert rates(tables, "no_edge", "2000") == approx({"imr": 50})


def test_unknown_age_counts_in_the_infant_rate_alone(tables):
    assert rates(tables, "unknown_age", "2000") == approx({"nmr": 30, "pnmr": 20, "imr": 60})


def test_unknown_sex_counts_in_the_total_and_flags_the_sexes(tables):
    found = keyed(tables, "select sex, [rate::varchar, flag] from rates.estimates where source = 'no_sex'")
    assert found["total"] == ["12.5", None]
    assert found["male"] == ["12.0", "too low: 20% of the deaths have no sex"]
    assert one(tables, "select rule from quality.findings where source = 'no_sex'") == "unknown_sex_or_month"


def test_suppressed_is_not_zero(tables):
    assert rates(tables, "suppressed", "2000") == approx({"nmr": 30})
    assert one(tables, "select rule from quality.findings where source = 'suppressed'") == "missing_counts"


@pytest.mark.parametrize("deaths", [0, 5, 20, 1000])
def test_intervals_are_close_to_exact_poisson_limits(tables, deaths):
    low, high = one(tables, "select poisson_low(?::double), poisson_high(?::double)", deaths, deaths)
    assert low == approx(chi2.ppf(0.025, 2 * deaths) / 2 if deaths else 0, rel=0.01)
    assert high == approx(chi2.ppf(0.975, 2 * deaths + 2) / 2, rel=0.001)


def test_few_deaths_are_flagged(tables):
    flags = rates(tables, "bands", "2001", column="flag")
    assert flags["lnmr"].startswith("unreliable")
    assert flags["imr"] is None


def test_pooled_years_must_all_be_there(tables):
    query = "select period, rate from rates.pooled(2000, {}) where source = 'bands' and indicator = 'imr'"
    assert keyed(tables, query.format(2001)) == approx({"2000-2001": 198 / 21})
    assert rows(tables, query.format(2003)) == []


def test_china_gives_the_columns_that_du_and_zhang_print(demo, data):
    found = keyed(demo, "select period, method, rate from rates.estimates where source like 'China Population%'")
    for row in read_csv(data.parent / "papers/tables/china_1993_2005.csv")[1:]:
        assert found[row["year"], "conventional"] == approx(float(row["printed_equation_1"]), abs=1e-5)
        assert found[row["year"], "weighted_births"] == approx(float(row["printed_equation_3"]), abs=1e-5)
        assert found[row["year"], "age_zero"] == approx(float(row["printed_age_zero_rate"]), abs=0.005)
