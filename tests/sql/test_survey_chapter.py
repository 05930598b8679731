"""Perinatal, annual and indirect rates, design effects and differences, against DHS's tables and Manual X."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from tests.helpers import keyed, one, read_csv, rows, warehouse_of
from tests.sql.test_surveys import INDICATORS, WEALTH

WOMEN, BIRTHS, PANAMA = "women", "births", "census"


@pytest.fixture(scope="module")
def chapter(data, tmp_path_factory):
    warehouse = warehouse_of(
        tmp_path_factory.mktemp("chapter"),
        (data / "dhs/zzbr62.dta", {"source": BIRTHS}),
        (data / "dhs/zzir62.zip", {"source": WOMEN}),  # Without its calendar, which must not count as the same load.
        (data / "expected/brass_panama_1976.csv", {"source": PANAMA, "place": "Panama", "year": "1976-09"}),
        (Path(__file__).parents[1] / "cases/surveys/dhs_kr_60_months.csv.gz", {"source": "small"}),
        hamlet="""
            place,year,age,women,children ever born,children dead
            Arden,2010,15-19,200,40,3
            Arden,2010,20-24,200,240,20
            Arden,2010,25-29,200,500,40
        """,
    )
    warehouse.load(data / "dhs/zzir62.zip", data / "dhs/dhs_model_calendar.csv.gz", source=WOMEN)
    return warehouse


def test_table_8_4(chapter, data):
    query = "select dimension, lower(category), [stillbirths, early_deaths, rate, pregnancies] from survey.perinatal"
    found = keyed(chapter, query)
    assert found["total", "total"] == approx([33.658, 176.572, 35.595, 5906.076], abs=5e-4)
    for row in read_csv(data / "dhs/expected/table8_4_perinatal.csv"):
        level, printed = row["level"].lower(), [float(value) for value in list(row.values())[2:]]
        if row["group"] != "pregnancy_interval":
            assert found[row["group"], WEALTH.get(level, level)] == approx(printed, abs=0.5), row


def test_the_pregnancy_intervals_of_table_8_4(chapter, data):
    """The model files lack the dates of losses before the calendar, which move a few pregnancies between the rows."""
    found = keyed(chapter, "select category, pregnancies from survey.perinatal where dimension = 'pregnancy_interval'")
    table = read_csv(data / "dhs/expected/table8_4_perinatal.csv")
    printed = {row["level"]: float(row["pregnancies_7_months"]) for row in table if "interval" in row["group"]}
    assert found == approx(printed, rel=0.03)


def test_appendix_b(chapter, data):
    query = """
        select source, years_before, lower(category), indicator, [cases, weighted_cases, design_effect]
        from survey.sampling_errors
    """
    found = keyed(chapter, query)
    for row in read_csv(data / "dhs/expected/appB_sampling_errors.csv"):
        key = row["period"], row["domain"].lower(), INDICATORS[row["indicator"]]
        # The births recode lacks the childless women, whose weights it can tell only for the whole sample.
        for source, within in ((WOMEN, 0.002), (BIRTHS, 0.001 if row["domain"] == "Total" else 0.03)):
            cases, weighted, effect = found[source, *key]
            assert (cases, round(weighted)) == (int(row["N"]), int(row["WN"])), key
            assert effect == approx(float(row["DEFT"]), rel=within), (source, key)
    assert [round(found[source, "0-4", "total", "u5mr"][2], 3) for source in (WOMEN, BIRTHS)] == [1.312] * 2


def test_panama_in_manual_x(chapter, data):
    query = """
        select mother_age, [dying / 1000, years_before, imr / 1000, u5mr / 1000] from survey.indirect
        where source = ? and family = 'west'
    """
    found = keyed(chapter, query, PANAMA)
    for row in read_csv(data / "expected/brass_panama_1976.csv"):
        assert round(found[row["agegrp"]][0], 4) == float(row["published_q"])
        assert found[row["agegrp"]] == approx(
            [float(row[name]) for name in ("q", "years_ago", "imr", "u5mr")], abs=1e-6
        )
    query = "select period from survey.indirect where source = ? and family = 'west' and mother_age = '25-29'"
    assert one(chapter, query, PANAMA) == "1972"  # 4.31 years before September 1976


def test_indirect_rates_stand_beside_the_direct_ones(chapter):
    query = """
        select u5mr, direct_u5mr, flag from survey.indirect
        where source = ? and family = 'north' and mother_age < '35' order by mother_age
    """
    indirect, direct, flags = zip(*rows(chapter, query, WOMEN), strict=True)
    assert indirect == approx([232.5, 175.9, 177.9, 187.8], abs=0.05)
    assert direct == approx([150.096] * 3 + [191.973], abs=5e-4)
    assert ["leave out of trends" in (flag or "") for flag in flags] == [True, False, False, False]


def test_a_years_rate_is_that_of_its_twelve_months(chapter):
    query = "select indicator, [rate, se] from {} source = 'births'"
    annual = keyed(chapter, query.format("survey.annual_rates where year = 2012 and"))
    window = keyed(chapter, query.format("survey.rates_between('2012-01-01', '2012-12-31', 'total') where"))
    assert annual == {indicator: approx(values) for indicator, values in window.items()}
    assert one(chapter, "select min(year), max(year) from survey.annual_rates where source = 'births'") == (1995, 2014)


def test_five_year_breakdowns_are_apart_from_the_ten_year_ones(chapter):
    query = "select category, indicator, rate from {} source = 'births'"
    five = keyed(chapter, query.format("survey.five_year_rates where dimension = 'residence' and"))
    assert five == approx(keyed(chapter, query.format("survey.rates_before(0, 4, 'residence') where")))
    assert rows(chapter, "select distinct years_before from survey.rates where dimension = 'residence'") == [("0-9",)]


def test_a_differences_limits_are_those_of_leaving_each_cluster_out(chapter, data):
    from scipy.stats import t

    births = pd.read_csv(data / "dhs/zzbr62.csv")
    months = births.v008 - births.b3
    exposed = np.select([months.between(2, 120), months.isin((1, 121))], [1, 0.5]) * births.v005
    died = np.select([months.between(1, 120), months == 121], [1, 0.5]) * births.v005 * (births.b7 == 0)
    sums = (
        pd.DataFrame({"died": died, "exposed": exposed}).groupby([births.v021, births.b4]).sum().unstack(fill_value=0)
    )
    total, left = sums.sum(), sums.sum() - sums
    whole, dropped = total["died"] / total["exposed"], left["died"] / left["exposed"]
    shifts, k = np.log(dropped[2] / dropped[1]) - np.log(whole[2] / whole[1]), len(sums)
    reach = np.exp(t.ppf(0.975, k - 1) * np.sqrt((k - 1) / k * (shifts**2).sum()))
    query = """
        select rate_ratio, ratio_low, ratio_high from compare.groups
        where source = 'births' and category = 'female' and reference = 'male' and indicator = 'nmr'
    """
    assert one(chapter, query) == approx(whole[2] / whole[1] * np.array([1, 1 / reach, reach]), rel=1e-5)


def test_what_rests_on_few_deaths_is_withheld(chapter):
    query = """
        select 'perinatal', list(distinct dimension) from survey.perinatal
        union all select 'five years', list(distinct dimension) from survey.five_year_rates where source = 'small'
        union all select 'groups', list(distinct dimension) from compare.groups where source = 'small'
        union all select 'years', list(distinct source) from survey.annual_rates
        union all select 'indirect', list(distinct mother_age) from survey.indirect where source = 'hamlet' and u5mr > 0
        union all select 'dead', list(children_dead::varchar) from core.parities where source = 'hamlet'
    """
    shown = {name: set(values or ()) for name, values in keyed(chapter, query, suppress=5).items()}
    assert {"total", "residence"} <= shown["perinatal"]
    assert "region" not in shown["perinatal"]  # Region 3 has one stillbirth.
    assert "wealth" not in shown["five years"] | shown["groups"]
    assert shown["years"] == {WOMEN, BIRTHS}
    assert (shown["indirect"], shown["dead"]) == ({"20-24", "25-29"}, {None, "20.0", "40.0"})
