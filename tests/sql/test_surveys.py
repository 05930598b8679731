"""Survey rates against the DHS Program's tables for its model survey, Hill and Choi's paper, and hand calculations."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from benchmarks import survey_calibration
from firstyear import QueryError
from firstyear.demo import simulation
from tests.helpers import keyed, one, read_csv, rows, warehouse_of, write

INDICATORS = {"NNMR": "nmr", "PNNMR": "pnmr", "IMR": "imr", "CMR": "cmr", "U5MR": "u5mr"}
DIMENSIONS = {
    **{"total": "total", "Residence": "residence", "Region": "region", "Mother's education": "education"},
    **{"Wealth quintile": "wealth", "Child's sex": "sex", "Mother's age at birth": "mother_age"},
    **{"Birth order": "birth_order", "Previous birth interval": "birth_interval", "Birth size": "birth_size"},
}
WEALTH = {"lowest": "poorest", "second": "poorer", "fourth": "richer", "highest": "richest"}
CODES = {
    "total": ["total"],
    "v025": [None, "urban", "rural"],
    "v024": [None, "region 1", "region 2", "region 3", "region 4"],
    "b4": [None, "male", "female"],
    "v106": ["no education", "primary", "secondary", "higher"],
}


@pytest.fixture(scope="module")
def model(data, tmp_path_factory):
    return warehouse_of(tmp_path_factory.mktemp("dhs"), (data / "dhs/zzbr62.dta", {"keep": ["v013"]}))


@pytest.fixture(scope="module")
def expected(data):
    return lambda name: read_csv(data / "dhs/expected" / f"{name}.csv")


def test_tables_8_1_to_8_3_to_the_printed_digit(model, expected):
    found = keyed(
        model, "select years_before, dimension, lower(category), indicator, [rate::varchar, flag] from survey.rates"
    )
    for row in expected("table8_rates"):
        level = row["level"].lower()
        key = row["period"], DIMENSIONS[row["group"]], WEALTH.get(level, level), INDICATORS[row["indicator"]]
        if row["flag"] == "na":
            assert key not in found
            continue
        rate, flag = found[key]
        assert (flag or "").partition(":")[0] == row["flag"], key
        assert not row["value"] or round(float(rate)) == int(row["value"]), key


def test_appendix_b(model, expected):
    found = keyed(
        model,
        """
        select years_before, lower(category), indicator, [rate, se, rate_low, rate_high] from survey.rates
        where dimension in ('total', 'residence', 'region')
        """,
    )
    for row in expected("appB_sampling_errors"):
        printed = [float(row[name]) for name in ("R", "SE", "R_minus_2SE", "R_plus_2SE")]
        assert found[row["period"], row["domain"].lower(), INDICATORS[row["indicator"]]] == approx(printed, abs=0.00051)


def test_full_precision(model, expected):
    query = """
        select years_before, lower(category), indicator, [rate, se] from survey.rates
        where dimension in ('total', 'residence', 'region', 'sex', 'education')
        union all
        select 'cal60_2015-01', 'total', indicator, [rate, se]
        from survey.rates_between('2010-01-01', '2014-12-31', 'total')
    """
    found = keyed(model, query)
    for row in expected("dhs_rates_full_precision"):
        key = row["case"], CODES[row["by"]][int(row["level"])], INDICATORS[row["indicator"]]
        assert found[key] == approx([float(row["R"]), float(row["SE"])], abs=1e-9), key


def assert_printed(found, table, label):
    for row in table:
        for period in list(row)[1:]:
            assert found.get((label(row["row"]), period), 0) == approx(float(row[period]), abs=0.5), (row, period)


def test_table_c5(model, expected):
    *days, total, percent = expected("tableC5_age_at_death_days")
    found = keyed(model, "select age_days::varchar, years_before, deaths from survey.deaths_by_day")
    assert_printed(found, days, lambda row: row.replace("<1", "0"))
    query = (
        "select years_before, [round(sum(deaths)), round(max(percent_early), 1)] from survey.deaths_by_day group by 1"
    )
    assert keyed(model, query) == {period: [float(total[period]), float(percent[period])] for period in list(total)[1:]}


def test_table_c6(model, expected):
    *months, total, percent = expected("tableC6_age_at_death_months")
    found = keyed(model, "select lower(age), years_before, deaths from survey.deaths_by_month")
    assert_printed(found, months, lambda row: row.replace("<1a", "0").lower())
    query = """
        select years_before, [round(sum(deaths)), round(max(percent_neonatal), 1)]
        from survey.deaths_by_month where age_months < 12 group by 1
    """
    assert keyed(model, query) == {period: [float(total[period]), float(percent[period])] for period in list(total)[1:]}


def test_table_c4_whose_printed_years_are_two_too_late(model, expected):
    found = keyed(
        model,
        "select birth_year + 2, children, [births, percent_complete, sex_ratio, year_ratio] from survey.births_by_year",
    )
    for row in expected("tableC4_births_by_year")[:10]:
        for children, name in (("living", "living"), ("dead", "dead"), ("all", "total")):
            births, complete, sex_ratio, year_ratio = found[int(row["year"]), children]
            assert births == approx(float(row[f"births_{name}"]), abs=0.5)
            assert [complete, sex_ratio] == approx(
                [float(row[f"pct_complete_{name}"]), float(row[f"sex_ratio_{name}"])], abs=0.051
            )
            if row[f"year_ratio_{name}"] != "na":
                assert year_ratio == approx(float(row[f"year_ratio_{name}"]), abs=0.051)


def test_hill_and_choi_on_the_model_survey(model):
    assert one(model, "select births, d5, d7, d10, d28 from staging.neonatal_totals") == approx(
        (5695.67, 156.025, 170.696, 192.005, 214.315), rel=5e-6
    )
    query = "select heaping_index, early_deaths_adjusted, early_deaths_exact from quality.heaping"
    assert one(model, query) == approx((2.2293, 176.731, 176.784), abs=0.0005)
    found = keyed(model, "select indicator, rate from survey.neonatal_rates where adjustment = 'adjusted'")
    late = (214.315 - 176.731) / (5695.67 - 176.731)
    assert found == approx({"enmr": 176.731 / 5.69567, "lnmr": 1000 * late, "nmr": 214.315 / 5.69567}, rel=1e-4)


def test_heaping_at_12_months_uses_the_age_as_reported(model):
    assert one(model, "select imputed_12_months, reported_one_year from quality.heaping_12_months") == (480, 309)


def test_any_window_by_a_kept_variable(model):
    assert one(model, "select count(distinct category) from survey.rates_before(0, 2, 'v013')") == 7
    with pytest.raises(QueryError, match="at least 12 months"):
        model.sql("from survey.rates_between('2014-01-01', '2014-11-30', 'total')")


def test_heaping_in_hill_and_chois_six_surveys(demo):
    deaths = {"Benin": 193, "India": 2256, "Mali": 589, "Cameroon": 141, "Bolivia": 229, "Zimbabwe": 102}
    found = keyed(
        demo, "select place, [heaping_index, early_deaths_adjusted] from quality.heaping where survey is null"
    )
    assert [found[place][0] for place in deaths] == approx([0.576, 0.963, 1.498, 2.465, 3.460, 3.476], abs=0.0005)
    percents = [100 * found[place][1] / count for place, count in deaths.items()]
    assert percents == approx([78.638, 74.805, 70.570, 77.537, 71.274, 80.128], abs=0.001)


def test_trends_in_hill_and_chois_108_surveys(demo):
    query = (
        "select region, [annual_change_percent, se] from models.trends where source like '%108%' and indicator = 'nmr'"
    )
    found = keyed(demo, query)
    for region, printed in {
        "Africa, East & South": [-0.371, 0.705],
        "Africa, Central & West": [-0.555, 0.873],
        "Latin America": [-3.043, 1.243],
        "N. Africa & Middle East": [-4.325, 0.395],
        "South-East Asia & Western Pacific": [-2.032, 1.254],
        "all": [-1.697, 0.528],
    }.items():
        assert found[region] == approx(printed, abs=0.00051)
    assert one(demo, "select median(rate) from rates.published where source like '%108%' and indicator = 'nmr'") == 33


def test_the_adjustment_stays_between_its_two_counts(demo):
    query = """
        select early_deaths_adjusted(99.5, 100), early_deaths_exact(50, 100), early_deaths_exact(100, 100),
            early_deaths_wide(50, 100)
    """
    assert list(map(float, one(demo, query))) == approx([100, 70, 100, 22.7 + 83.6 - 23.15])


def test_an_infant_rate_splits_into_its_parts(demo):
    early, late, neonatal, post, flag = one(demo, "from models.split_imr(50)")
    assert neonatal == approx(50 * (1.34560 - 0.20727 * np.log(50)))
    assert early == approx(neonatal * (1.33996 - 0.15523 * np.log(50)))
    assert (early + late + post, flag) == (approx(50), None)
    assert "extrapolated" in one(demo, "select flag from models.split_imr(5)")


@pytest.fixture(scope="module")
def simulated(tmp_path_factory):
    folder, history = tmp_path_factory.mktemp("simulated"), simulation.birth_histories(4000, 40)
    disguised = history.assign(v021=1000 - 7 * history.v021, v005=history.v005 * 3).sample(frac=1, random_state=1)
    no_age = history.copy()
    no_age.loc[no_age.index[no_age.b5 == 0][:5], ["b6", "b7"]] = pd.NA
    earlier = history.assign(**{name: history[name] - 120 for name in ("v008", "v011", "b3")})
    undated = history.assign(b3=history.b3.mask(history.index < 9))
    sized = history.assign(m18=pd.Series(3, history.index).where(history.v008 - history.b3 < 36))
    versions = {"plain": history, "disguised": disguised, "no_age": no_age, "earlier": earlier}
    versions |= {"undated": undated, "sized": sized}
    files = [
        (write(folder / f"{name}.csv", frame), {"source": name, "place": name.replace("earlier", "plain")})
        for name, frame in versions.items()
    ]
    return history, warehouse_of(folder, *files)


@pytest.mark.parametrize("relation", ["survey.rates", "survey.neonatal_rates"])
def test_cluster_numbers_row_order_and_the_weights_scale_change_nothing(simulated, relation):
    query = f"""
        select rate, se, flag from {relation} where source = ?
        order by period, subgroup, sex, indicator, round(rate, 6), round(se, 6)
    """
    assert rows(simulated[1], query, "disguised") == [approx(row) for row in rows(simulated[1], query, "plain")]


def test_the_cohort_rates_error_is_that_of_dropping_each_cluster(simulated):
    history, warehouse = simulated
    cohort = history[(history.v008 - history.b3).between(2, 59)]
    died = cohort.b6.between(100, 127).fillna(False).astype(float)

    def rate(kept):
        return 1000 * np.average(died[kept], weights=cohort.v005[kept])

    whole, dropped = rate(cohort.v021 > 0), np.array([rate(cohort.v021 != cluster) for cluster in range(1, 41)])
    query = """
        select rate, se from survey.neonatal_rates
        where (source, indicator, adjustment) = ('plain', 'nmr', 'reported')
    """
    assert one(warehouse, query) == approx((whole, np.sqrt(39 / 40 * ((dropped - whole) ** 2).sum())))


def test_dead_children_with_no_age_flag_the_rates(simulated):
    query = "select bool_and(flag like '%no age at death%') from survey.rates where source = 'no_age'"
    assert one(simulated[1], query)


def test_a_few_births_left_out_flag_the_rates(simulated):
    query = "select bool_and(coalesce(flag, '') like '%partial: births%') from survey.rates where source = 'undated'"
    assert one(simulated[1], query)


def test_size_at_birth_is_labelled_with_the_years_that_it_was_asked_about(simulated):
    query = "select distinct source, years_before from survey.rates where dimension = 'birth_size'"
    assert one(simulated[1], query) == ("sized", "0-2")


def test_limits_and_the_alarm_between_surveys_are_calibrated():
    """Sixty places give too few intervals to hold them to 93%; the benchmark does that."""
    found = survey_calibration.measure(births=1500, clusters=30, places=60)
    assert found.pop("surveys_disagree") <= 0.05
    assert min(found.values()) > 0.9


def test_surveys_of_separate_sources_share_a_trend(simulated):
    query = """
        select annual_change_percent, points from models.trends
        where (source, region, indicator) = ('all surveys', 'all', 'imr')
    """
    assert one(simulated[1], query) == (approx(0, abs=1e-9), 2)  # The same children, ten years apart.
