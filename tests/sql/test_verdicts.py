"""The verdict on a register, on real ones and on simulated ones."""

import re

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from benchmarks import verdicts
from tests.helpers import keyed, one, rows, warehouse_of

COMPLETE = ("Japan", "Sweden", "Australia", "United States")


@pytest.fixture(scope="module")
def copies(data):
    designs = {
        name: listed for name, listed in verdicts.DESIGNS.items() if name.startswith(("untouched", "half lost, "))
    }
    designs["partway"] = [(max(1921, year - 8), year + 8, year, 0.5) for year in verdicts.YEARS[1:]]
    return verdicts.summary(verdicts.england_and_wales(data, designs))


def test_england_and_wales_untouched_raises_no_alarm(copies):
    assert copies.loc["untouched, all 93 years", ["note or warning", "no fault found"]].tolist() == [0, 1]
    assert copies.loc["untouched, one year alone", ["note or warning", "cannot judge"]].tolist() == [0, 93]


def test_half_of_one_years_first_week_is_missed_at_least_half_of_the_time_but_convicts_nobody(copies):
    found = copies.loc["half lost, one year alone"]
    assert found["note or warning"] >= 93 / 2
    assert (found["faulty"], found["no fault found"]) == (0, 0)


def test_a_loss_that_starts_partway_is_warned_about_and_measured(copies):
    found = copies.loc["partway"]
    assert min(found["warning"], found["faulty"]) >= 0.9 * 92
    assert found["limits hold those removed"] >= 0.93 * found["deaths missing given"]


def towns():
    """Simulated: twelve large places in one year, of which the first has lost half of its first week."""
    random = np.random.default_rng(5)
    late = random.uniform(1.2, 2, 12)
    late[0] = 1.6
    rates = {"0-6 days": (2 + late) * np.where(np.arange(12), 1, 0.5), "7-27 days": 0.4 * late, "28-364 days": late}
    deaths = {age: random.poisson(200 * rate) for age, rate in rates.items()}
    return pd.DataFrame({"place": [f"Town {n}" for n in range(12)], "year": 2015, "births": 200_000} | deaths)


@pytest.fixture(scope="module")
def judged(data, tmp_path_factory):
    def register(deaths):
        return pd.DataFrame({"place": "Arden", "year": range(2006, 2015), "births": 20_000, "deaths": deaths})

    return warehouse_of(
        tmp_path_factory.mktemp("verdicts"),
        (data / "published/un_igme_ten_countries.csv.gz", {}),
        (data / "ons/england_wales_1921_2013.csv", {"source": "ons", "place": "England and Wales"}),
        (data / "dhs/zzbr62.dta", {"source": "survey", "place": "Arden"}),
        towns=towns(),
        half=register(1000),
        whole=register(2100),
        japan="place,year,births,neonatal,postneonatal\nJapan,2000,1190547,2106,1724",
        short="place,year,births,deaths\nKazakhstan,2000,222054,4163",
        tiny="place,year,births,deaths\nSweden,2000,300,0",
        bare="place,year,births,deaths\nBrill,2000,9000,90",
        swapped="place,year,births,deaths\nBrill,2000,90,9000",
        smooth="place,year,indicator,rate,lower,upper\nCrewe,2000,nmr,8,6,10\nCrewe,2000,imr,60,50,70",
    )


def test_igmes_complete_registers_pass_and_its_incomplete_ones_do_not(judged):
    found = keyed(judged, "select place, verdict from quality.verdicts where source = 'igme-registration'")
    assert {found[place] for place in COMPLETE} == {"no fault found"}
    assert found["Kazakhstan"] == found["Thailand"] == "faulty"
    query = "select distinct place from quality.finding_details where source = 'igme-registration' and period >= '1990'"
    assert {place for (place,) in rows(judged, query)} == {"Kazakhstan", "Thailand", "Brazil", "Egypt"}
    assert rows(judged, "from quality.findings where place = 'Japan' and severity <> 'note'") == []


def test_the_age_pattern_would_convict_japan_before_kazakhstan(judged):
    query = """
        select place, max(k_neonatal) from models.log_quadratic
        where source = 'igme-registration' and period >= '1990' and place in ('Japan', 'Kazakhstan') group by place
    """
    assert keyed(judged, query) == approx({"Japan": 1.11, "Kazakhstan": 0.65}, abs=0.01)


def test_kazakhstans_new_definition_of_2008_is_a_break(judged):
    assert one(judged, "select place, period from quality.findings where rule = 'early_deaths_break'") == (
        "Kazakhstan",
        "2008",
    )


def test_modelled_estimates_are_accused_of_nothing(judged):
    assert rows(judged, "from quality.findings where source in ('igme', 'smooth') and severity <> 'note'") == []
    query = "select distinct verdict, reason from quality.verdicts where source in ('igme', 'smooth')"
    assert one(judged, query) == ("cannot judge", "These are modelled estimates, so there is no register to judge.")


@pytest.mark.parametrize(
    ("source", "verdict"),
    [
        ("half", "faulty"),
        ("whole", "no fault found"),
        ("japan", "no fault found"),
        ("ons", "no fault found"),
        ("survey", "doubtful"),
        ("tiny", "cannot judge"),
        ("bare", "cannot judge"),
        ("swapped", "faulty"),
    ],
)
def test_verdict(judged, source, verdict):
    assert one(judged, "select verdict from quality.verdicts where source = ?", source) == verdict


def test_the_deaths_missing_are_the_estimate_less_the_register(judged):
    query = """
        select rate, rate_low, rate_high from rates.published
        where (source, place, period, sex, indicator) = ('igme', 'Kazakhstan', '2000', 'total', 'imr')
    """
    expected = tuple(222.054 * rate - 4163 for rate in one(judged, query))
    query = "select missing_deaths, missing_low, missing_high, reason from quality.verdicts where source = 'short'"
    *found, reason = one(judged, query)
    assert tuple(found) == approx(expected)
    assert f"about {expected[0]:,.0f} deaths" in reason


def test_every_place_has_one_verdict_with_a_plain_sentence(judged):
    reasons = keyed(judged, "select source, place, reason from quality.verdicts")
    assert set(reasons) == set(rows(judged, "select source, place from core.places"))
    assert all(re.fullmatch(r"[A-Z][^_]+\.", reason) for reason in reasons.values())


def test_peers_are_found_and_named(judged):
    table = towns()
    line = stats.linregress(table["28-364 days"][1:] / 200, table["0-6 days"][1:] / 200)
    query = """
        select panel, panel_members, expected_rate, slope_sd from models.underregistration
        where place = 'Town 0' and age_to_days = 7
    """
    expected = line.intercept + line.slope * table["28-364 days"][0] / 200
    assert one(judged, query) == approx(("peers", "the 11 other places of its source in 2015", expected, line.stderr))
    found = keyed(judged, "select place, reason from quality.verdicts where source = 'towns' and verdict = 'doubtful'")
    assert list(found) == ["Town 0"]
    assert one(judged, "select place from models.corrected_imr where source = 'towns'") == "Town 0"
    assert "11 other places" in found["Town 0"]


def test_a_place_without_peers_is_set_against_its_own_earlier_years(judged, data):
    years = pd.read_csv(data / "ons/england_wales_1921_2013.csv").set_index("year").loc[1998:2013]
    rates = 1000 * years.div(years["live births"], axis=0)
    late = rates[verdicts.BANDS[28, 365]].sum(axis=1)
    line = stats.linregress(late[:-1], rates["under 1 day"][:-1])
    query = """
        select panel, panel_members, expected_rate from models.underregistration
        where (source, period, age_to_days) = ('ons', '2013', 1)
    """
    expected = approx(line.intercept + line.slope * late[2013], rel=1e-4)
    assert one(judged, query) == ("earlier years", "its own years 1998-2012", expected)
    query = (
        "select avg((registered_rate between expected_low and expected_high)::integer) from models.underregistration"
    )
    assert one(judged, f"{query} where source = 'ons'") >= 0.93
