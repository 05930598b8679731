from pathlib import Path

import pytest

EXAMPLE = Path(__file__).parents[3] / "docs" / "examples" / "ons-table-16.toml"
DEATHS = ("place", "period", "age_from_days", "age_to_days", "deaths")


def test_the_ons_table_and_its_workbook_agree(load, data):
    table = load(data / "ons" / "england_wales_1921_2013.csv", source="ons", place="England and Wales")
    book = load(data / "ons" / "cmstables2013correction.xls", mapping=EXAMPLE.read_text())
    assert table.reading.rows_kept == book.reading.rows_kept == 93
    assert book.reading.source == "ons"
    assert book.rows("births", "period", "births") == table.rows("births", "period", "births") > {("1921", 848_814)}
    assert book.rows("deaths", *DEATHS) > table.rows("deaths", *DEATHS)
    assert book.rows("deaths", *DEATHS) > {
        ("England and Wales", "1921", 0, end, deaths) for end, deaths in ((7, 19_023), (28, 29_932), (365, 70_250))
    }
    assert ("1946", 42.9, 0.1) in table.rows("published_rates", "period", "rate", "rate_step")


@pytest.fixture
def papers(data):
    return data.parent / "papers" / "tables"


def test_china(load, papers):
    loaded = load(papers / "china_1993_2005.csv")
    births, deaths, infants = (dict(loaded.rows(name, "period", name)) for name in ("births", "deaths", "population"))
    assert 1000 * deaths["1994"] / births["1994"] == pytest.approx(32.75583283)
    assert 1000 * deaths["1994"] / infants["1994"] == pytest.approx(38.78, abs=0.005)
    assert ("1994", 41.57) in loaded.rows("published_rates", "period", "rate")


def test_rates_by_age_add_up_to_the_papers_infant_rate(load, papers):
    rates = load(papers / "us_england_wales_by_age.csv").rows("published_rates", "period", "age", "rate")
    assert sum(rate for period, _, rate in rates if period == "1963") == pytest.approx((686 + 1531) / 100)


def test_survey_rates_per_birth(load, papers):
    loaded = load(papers / "dhs_108_surveys.csv", mapping="rates_per = 1")
    assert loaded.rows("published_rates", "place", "period", "indicator", "rate") > {("Burundi", "1987", "nmr", 35)}
