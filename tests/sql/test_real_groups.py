"""Rates by group and by cause on real files, against their publishers' figures."""

import zipfile
from collections import Counter

import pandas as pd
import pytest

from tests.helpers import keyed, one, read_csv, rows, warehouse_of
from tests.sql.stated_tables import cell, load, table

ONS, ONS_LINKED = "cmstables2013correction", "cmstables2013correction: linked"


@pytest.fixture(scope="module")
def weights(data):
    return read_csv(data / "expected/birthweight_counts.csv")


@pytest.fixture(scope="module")
def warehouse(data, weights, tmp_path_factory):
    acre = ("DNAC2009.DBC", "DNAC2019.dbc", "DOAC2009.dbc", "DOAC2019.dbc")
    built = warehouse_of(
        tmp_path_factory.mktemp("real groups"),
        (data / "nchs", {"source": "nchs"}),
        (data / "wonder/imr by year by race, 2007-2016.txt", {"source": "wonder"}),
        (data / "ons/cmstables2013correction.xls", {}),
        (data / "datasus/DOINF21.dbc", {"source": "sim"}),
        (data / "datasus/DORPI93.DBC", {"source": "sim 1993"}),
        *((data / "datasus" / name, {"source": "acre"}) for name in acre),
    )
    cells = []
    for row, following in zip(weights, [*weights[1:], {}], strict=True):
        start, end = row["from_grams"], following.get("from_grams")
        band = "unknown" if not start else f"{start}-{int(end) - 1} g" if end else f"{start} g and over"
        counts = {name: int(row[name]) for name in ("births", "deaths")}
        cells += [cell(f"birthweight: {band}", row["place"], row["year"], **counts)] if row["place"] != "Acre" else []
    load(built, table("counts", *cells)).borrow("nchs", "wonder")
    return built


def test_nchs_leading_causes(warehouse, data):
    query = "select code, deaths from rates.by_cause where source = 'nchs' and indicator = 'imr' and rank is not null"
    expected = {row["code"]: float(row["weighted"]) for row in read_csv(data / "expected/usa2015_rankable_causes.csv")}
    assert keyed(warehouse, query) == pytest.approx({code: n for code, n in expected.items() if code and n}, abs=0.006)
    query = "select deaths, rate from rates.by_cause where source = 'nchs' and indicator = 'imr' and rank = 1"
    assert one(warehouse, query) == pytest.approx((4895.05, 1.2304), abs=0.001)


def test_our_grouping_is_nchss_on_every_record(warehouse, data):
    with zipfile.ZipFile(data / "nchs/linkco2015usnum.zip") as archive, archive.open(archive.namelist()[0]) as stream:
        records = pd.read_csv(stream, usecols=["ucod", "ucodr130"])
    stated = Counter(zip(records["ucod"].str.strip(), records["ucodr130"].astype(str), strict=True))
    query = """
        select written, code from (select unnest(?) as written)
        join staging.cause_members on codes = icd10_code(written) and list = 'nchs130' and is_home
    """
    assert set(rows(warehouse, query, sorted({code for code, _ in stated}))) == set(stated)
    assert stated.total() == 23357


def test_nchs_with_wonders_births(warehouse):
    query = "select rate from rates.estimates where source = 'nchs' and indicator = 'imr' and period = '2015'"
    assert one(warehouse, f"{query} and sex = 'total' and subgroup = 'all'") == pytest.approx(5.897, abs=5e-4)
    query = (
        "select deaths / denominator, denominator, flag from rates.by_group where source = 'nchs' and indicator = 'imr'"
    )
    risk, births, flag = one(warehouse, f"{query} and category like 'Black%'")
    assert (births, flag) == (640079, "births borrowed from wonder")
    assert 1000 * risk == pytest.approx(10.98, abs=0.1)  # The cohort's, near the period's.


def test_brazils_avoidable_deaths(warehouse):
    query = """
        select code, sum(deaths) from rates.by_cause
        where source = ? and list = 'brazil_avoidable' and indicator = 'imr' and method = 'conventional' group by code
    """
    groups = {"1.1": 9, "1.2.1": 8980, "1.2.2": 3163, "1.2.3": 5566, "1.3": 1607, "1.4": 1727, "2": 1011, "3": 9793}
    for source in ("sim", "sim: totals"):
        assert keyed(warehouse, query, source) == groups | {"1": 21052, "1.2": 17709}
    assert (
        one(warehouse, "select sum(deaths) from bi.fact_causes where source like 'sim%' and list = 'icd_chapter'")
        == 31856
    )
    assert rows(warehouse, "select distinct list from rates.by_cause where source = 'sim 1993'") == [("as_published",)]


def test_acre_by_birthweight(warehouse, weights):
    query = """
        select period, from_value, denominator, deaths from rates.by_group
        where source = 'acre' and dimension = 'birthweight' and indicator = 'imr' and method = 'conventional'
    """
    assert set(rows(warehouse, query)) == {
        (row["year"], float(row["from_grams"]) if row["from_grams"] else None, int(row["births"]), int(row["deaths"]))
        for row in weights
        if row["place"] == "Acre"
    }
    query = query.replace("period, from_value, denominator, deaths", "unknown_share, flag")
    share, flag = one(warehouse, f"{query} and period = '2009' and from_value = 500")
    assert share == pytest.approx(128 / 322)
    assert "not linked" in flag


def test_wonders_black_and_white_rates(warehouse):
    query = """
        select rate, reference, reference_rate, rate_ratio from compare.groups
        where source = 'wonder' and period = '2015' and category like 'Black%'
    """
    assert one(warehouse, query) == pytest.approx((10.98, "White", 4.94, 2.22), abs=0.005)


def test_the_ons_workbook(warehouse):
    of_2013 = "place = 'England and Wales' and period = '2013' and sex = 'total' and method = 'conventional'"
    query = f"select indicator, rate from rates.estimates where source = ? and {of_2013} and subgroup = 'all'"
    rates = keyed(warehouse, query, ONS)
    assert (rates["stillbirth"], rates["perinatal"]) == pytest.approx((4.679, 6.707), abs=5e-4)
    query = f"select dimension, to_value, rate from rates.by_group where source = ? and {of_2013} and indicator = 'imr'"
    assert keyed(warehouse, f"{query} and from_value = 0", ONS_LINKED) == pytest.approx(
        {
            ("mother_age", 20): 6.1,
            ("birthweight", 1000): 308.3,
            ("birthweight", 1500): 164.0,
            ("birthweight", 2500): 32.4,
        },
        abs=0.05,
    )
    query = (
        "select rate from rates.from_threshold where source = ? and threshold = '28 weeks' and indicator = 'stillbirth'"
    )
    assert one(warehouse, query, ONS) == pytest.approx(3.478, abs=5e-4)
    query = "select flag from rates.estimates where source = ? and period = '1993' and indicator = 'stillbirth'"
    assert {flag[:15] for (flag,) in rows(warehouse, f"{query} and subgroup = 'all'", ONS)} == {"break in series"}
    query = "select sum(births), sum(deaths) from bi.fact_groups where source = ? and dimension = 'birthweight'"
    assert one(warehouse, query, ONS_LINKED) == (698512, 2638)


def test_the_united_states_against_england_and_wales(warehouse):
    query = """
        select sum(due_to_mix), sum(due_to_rates), count(*)
        from compare.decompose('birthweight', 'counts', 'United States', '2016', ?, 'England and Wales', '2013')
    """
    assert one(warehouse, query, ONS_LINKED) == pytest.approx((0.5297, 1.5624, 9), abs=5e-5)
    query = """
        select rate, se, known_rate, known_se
        from rates.standardised('birthweight', 'counts', 'England and Wales', '2013')
        where source = 'counts' and place = 'United States'
    """
    assert one(warehouse, query) == pytest.approx((5.2704, 0.0472, 4.8953, 0.0327), abs=5e-5)
    assert keyed(
        warehouse, "select period, threshold, rate from rates.from_threshold where source = 'counts'"
    ) == pytest.approx({("2016", "500 g"): 4.4544, ("2016", "1000 g"): 3.1943, ("2013", "1000 g"): 1.9445}, abs=5e-5)


def test_the_checks_pass_good_registers_and_see_acres_unknown_weights(warehouse):
    query = """
        select source, period, rule from quality.finding_details
        where (source in ('nchs', 'counts', 'acre') or source like 'cms%')
            and rule in ('ill_defined_causes', 'unknown_birthweights', 'few_smallest_babies', 'few_stillbirths')
    """
    assert set(rows(warehouse, query)) == {("acre", year, "unknown_birthweights") for year in ("2009", "2019")}
