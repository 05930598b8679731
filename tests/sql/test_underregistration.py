import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from firstyear import FirstyearError
from tests.helpers import keyed, one, read_csv, rows, warehouse_of


def test_greece_gives_the_estimates_that_dellaportas_prints(demo, data):
    found = keyed(
        demo, "select period, sex, age_from_days, expected_rate from models.underregistration where place = 'Greece'"
    )
    starts = {"less than 1 day": 0, "1 to 6 days": 1, "7 to 27 days": 7, "28 days to 6 months": 28}
    misprinted = [
        row["note"]
        for row in read_csv(data.parent / "papers/tables/greece_1956_1965.csv")
        if abs(found[row["period"], row["sex"], starts[row["age"]]] - float(row["printed_estimate"])) > 0.015
    ]
    assert len(misprinted) == 2
    assert all("the equation gives" in note for note in misprinted)


def test_greek_boys_on_their_first_day(demo):
    query = """
        select registered_rate, expected_rate, line_low, line_high, expected_low < line_low, is_short, missing_deaths
        from models.underregistration where (place, period, sex, age_to_days) = ('Greece', '1956-1959', 'male', 1)
    """
    assert one(demo, query) == approx((2.70, 11.75, 9.28, 14.22, True, True, None), abs=0.01)


def test_greeces_corrected_rates(demo):
    query = (
        "select period, sum(if(sex = 'male', 0.514, 0.486) * corrected_imr) from models.corrected_imr group by period"
    )
    assert keyed(demo, query) == approx({"1956-1959": 48.5, "1960-1962": 45.3, "1963-1965": 37.5}, abs=0.35)


def test_the_default_panels_correlation_limits(demo):
    query = """
        select r_low, r_high, slope_low, slope_high, r_p_value < 0.05
        from models.panel_statistics where (period, sex, age_to_days) = ('1956-1959', 'male', 1)
    """
    assert one(demo, query) == approx((-0.04, 0.78, 0.08, 1.49, True), abs=0.005)


def test_half_of_1928s_first_day_deaths_removed(data, tmp_path):
    path = data / "ons/england_wales_1921_2013.csv"
    year = pd.read_csv(path).query("year == 1928").drop(columns=["under 1 year", "printed IMR"])
    removed = int(year["under 1 day"].iloc[0]) // 2
    damaged = year.assign(**{"under 1 day": year["under 1 day"] - removed})
    warehouse = warehouse_of(
        tmp_path,
        (path, {"source": "ons", "place": "England and Wales"}),
        untouched=year.assign(place="Copy"),
        damaged=damaged.assign(place="Damaged copy"),
    )
    warehouse.panel("england", source="ons", years="1921-1927,1929-1960")
    query = """
        select missing_low, missing_high, members from models.underregistration
        where source = 'damaged' and age_to_days = 1
    """
    low, high, members = one(warehouse, query)
    assert low < removed < high
    assert members == 39
    query = "select source, severity from quality.findings where rule = 'underregistration' and source <> 'ons'"
    assert rows(warehouse, query) == [("damaged", "warning")]


@pytest.fixture(scope="module")
def towns(tmp_path_factory):
    random = np.random.default_rng(0)
    late = random.integers(200, 900, 8)
    table = pd.DataFrame({"place": [f"Town {i}" for i in range(8)], "year": 2000, "births": 100_000})
    table = table.assign(
        **{
            "under 1 day": 300 + late // 2 + random.integers(0, 60, 8),
            "1-6 days": late // 3,
            "7-27 days": 100,
            "28-364 days": late,
        }
    )
    warehouse = warehouse_of(
        tmp_path_factory.mktemp("panel"),
        towns=table,
        suspect="place,year,enmr,lnmr,pnmr\nBrill,2000,2,1,12",
    )
    warehouse.panel("towns", source="towns", anchor="postneonatal")
    return table, warehouse


def test_a_place_is_left_out_of_its_own_panel(towns):
    table, warehouse = towns
    x, y = table["28-364 days"] / 100, table["under 1 day"] / 100
    line = stats.linregress(x[1:], y[1:])
    spread = np.sqrt(((y - line.intercept - line.slope * x)[1:] ** 2).sum() / 5)
    margin = stats.t.ppf(0.95, 5) * np.sqrt(spread**2 / 7 + ((x[0] - x[1:].mean()) * line.stderr) ** 2)
    expected = line.intercept + line.slope * x[0]
    query = """
        select members, expected_rate, line_high, missing_deaths from models.underregistration
        where place = 'Town 0' and age_to_days = 1
    """
    assert one(warehouse, query) == approx((7, expected, expected + margin, 100 * (expected - y[0])))


def test_bands_are_merged_and_rates_alone_will_do(towns):
    table, warehouse = towns
    line = stats.linregress(table["28-364 days"] / 100, (table["under 1 day"] + table["1-6 days"]) / 100)
    query = """
        select age_to_days, expected_rate, missing_deaths, flag from models.underregistration
        where place = 'Brill' and age_from_days = 0
    """
    end, expected, missing, flag = one(warehouse, query)
    assert (end, expected, missing) == (7, approx(line.intercept + 12 * line.slope), None)
    assert "extrapolated" in flag
    assert "postneonatal" in flag


def test_a_panel_of_an_unknown_place_is_refused(towns):
    with pytest.raises(FirstyearError, match=r"no place 'Twon 1'.*Town 1"):
        towns[1].panel("typo", source="towns", places=["Twon 1"])


@pytest.fixture(scope="module")
def complete(tmp_path_factory):
    """Simulated complete registers of three sizes about one line, and one that has lost half of its first week."""
    random = np.random.default_rng(3)

    def registers(name, count, births, kept=1.0):
        late = random.uniform(1, 4, count)
        early = kept * (1 + 0.8 * late + random.normal(0, 0.2, count))
        rates = {"0-6 days": early, "7-27 days": 0.4 + 0.2 * late + random.normal(0, 0.04, count), "28-364 days": late}
        deaths = {age: random.poisson(births * rate / 1000) for age, rate in rates.items()}
        return pd.DataFrame({"place": [f"{name} {n}" for n in range(count)], "year": 2015, "births": births} | deaths)

    sizes = {f"b{births}": registers(births, 300, births) for births in (2_000, 10_000, 500_000)}
    warehouse = warehouse_of(
        tmp_path_factory.mktemp("complete"),
        ref=registers("Member", 60, 500_000),
        lossy=registers("Lossy", 1, 200_000, kept=0.5),
        **sizes,
    )
    warehouse.panel("ref", source="ref", anchor="postneonatal")
    return warehouse


def test_the_interval_holds_complete_registers_of_every_size(complete):
    query = """
        select source, avg((registered_rate between expected_low and expected_high)::integer)
        from models.underregistration where source like 'b%' group by source
    """
    coverage = keyed(complete, query)
    assert len(coverage) == 3
    assert all(0.93 <= share <= 0.99 for share in coverage.values()), coverage


def test_short_means_below_the_interval(complete):
    query = """
        select count(*) from models.underregistration
        where is_short <> (registered_rate < expected_low) or is_short <> (missing_low > 0)
    """
    assert one(complete, query) == 0


def test_the_page_accuses_only_the_register_that_lost_deaths(complete, tmp_path):
    def findings(**scope):
        (page,) = complete.report("underregistration", tmp_path, **scope)
        return page.read_text(encoding="utf-8").partition('class="findings"')[2].partition("</ul>")[0]

    everywhere = findings()
    assert "Lossy 0 <b>registered" in everywhere
    assert everywhere.count("<b>registered") == 1
    assert "No place falls short by more than chance" in findings(source="b2000")
