"""One invented survey in each layout of tests/cases/surveys, against rates that were worked out independently."""

from pathlib import Path

import pytest
from pytest import approx

from tests.helpers import keyed, one, rows, warehouse_of

CASES = Path(__file__).parents[1] / "cases" / "surveys"
BASE = {"nmr": 29.6449, "imr": 62.9337, "u5mr": 109.4813}
# Each MICS case has a place of its own, so that the cases do not meet as successive surveys.
PLACES = {"mics3": "Somalia", "mics4": "Ghana", "mics5": "Malawi", "mics6": "Togo"}


@pytest.fixture(scope="module")
def cases(tmp_path_factory):
    files = []
    for path in sorted(CASES.iterdir()):
        name = path.name.partition(".")[0]
        place = "Afghanistan" if name == "mics6_afghanistan" else PLACES.get(name[:5])
        files.append((path, {"source": name, "place": place}))
    files.append((CASES / "dhs_second_weight.csv.gz", {"column": "weight=sv005"}))
    return warehouse_of(tmp_path_factory.mktemp("layouts"), *files)


def latest(cases, source, column="rate"):
    query = f"""
        select indicator, {column} from survey.rates
        where source = ? and years_before = '0-4' and dimension = 'total' and indicator in ('nmr', 'imr', 'u5mr')
    """
    return keyed(cases, query, source)


def rules(cases, source):
    return {rule for (rule,) in rows(cases, "select rule from quality.finding_details where source = ?", source)}


@pytest.mark.parametrize(
    "source",
    [
        *("control_dhs", "dhs8_gr", "dhs_bundle", "dhs_flat", "dhs_ethiopia_years"),
        *("mics3_bh", "mics4_ccdob", "mics5_weight_in_wm", "mics6_afghanistan", "mics6_education"),
        *(f"ipums_nepal_afghanistan: DHS {survey}" for survey in ("Kenya 2014", "Nepal 2016", "Afghanistan 2015")),
        "dhs_two_rounds_appended: DHS Senegal 2015",
    ],
)
def test_the_base_rates_with_no_flag(cases, source):
    assert latest(cases, source) == approx(BASE, abs=5e-5)
    assert latest(cases, source, "se")["u5mr"] == approx(10.2399, abs=5e-5)
    assert set(latest(cases, source, "flag").values()) == {None}


def test_the_second_of_two_appended_rounds(cases):
    found = latest(cases, "dhs_two_rounds_appended: DHS Senegal 2017")
    assert found == approx({"nmr": 13.4969, "imr": 33.3902, "u5mr": 52.1711}, abs=5e-5)


def test_secondary_or_higher_holds_every_such_level(cases):
    query = """
        select source, rate from survey.rates
        where category = 'Secondary or higher' and indicator = 'u5mr' and source in ('mics6_education', 'control_dhs')
    """
    # The control has a fifth code, which is none of DHS's.
    assert keyed(cases, query) == approx({"mics6_education": 67.8319}, abs=5e-5)


def test_mics3_has_wealth(cases):
    query = "select count(distinct category) from survey.rates where source = 'mics3_bh' and dimension = 'wealth'"
    assert one(cases, query) == 5


def test_afghanistans_mics_is_dated_in_2022(cases):
    query = "select first_interview::varchar, last_interview::varchar from survey.surveys where source = ?"
    assert one(cases, query, "mics6_afghanistan") == ("2022-10-01", "2022-12-01")


def test_displacement_shows_in_the_surveys_own_calendar(cases):
    query = """
        select birth_year, births from survey.births_by_year
        where source = 'dhs_ethiopia_years' and children = 'dead' and birth_year between 2002 and 2004
    """
    assert keyed(cases, query) == approx({2002: 54.41, 2003: 10.23, 2004: 35.18}, abs=0.005)
    assert "birth_displacement" in rules(cases, "dhs_ethiopia_years") & rules(cases, "control_dhs")


@pytest.mark.parametrize("relation", ["rates", "five_year_rates", "annual_rates", "neonatal_rates"])
def test_last_births_only_are_flagged_on_every_rate(cases, relation):
    query = f"select bool_and(coalesce(flag, '') like '%births that are not in the file%') from survey.{relation}"
    assert one(cases, f"{query} where source = 'dhs_last_births_only'")


def test_a_regions_weight_is_kept_apart_from_the_nation(cases):
    assert latest(cases, "dhs_second_weight")["u5mr"] == approx(102.5843, abs=5e-5)
    region = "DHS Region 4 (Pakistan) 2018"
    assert latest(cases, region)["u5mr"] == approx(131.0673, abs=5e-5)
    assert "only a part" in latest(cases, region, "flag")["u5mr"]
    assert one(cases, "select place from survey.surveys where source = ?", region) == "Region 4 (Pakistan)"


def test_a_childrens_recode_of_60_months_is_approximate(cases):
    assert latest(cases, "dhs_kr_60_months")["nmr"] == approx(29.8795, abs=5e-5)
    assert all("approximate" in flag for flag in latest(cases, "dhs_kr_60_months", "flag").values())


def test_five_year_rates_have_each_programmes_ages(cases):
    query = """
        select source, list(distinct category order by category) from survey.five_year_rates
        where dimension = 'mother_age' and source in ('control_dhs', 'mics5_weight_in_wm') group by source
    """
    assert keyed(cases, query) == {
        "control_dhs": ["20-29", "30-39", "40-49", "<20"],
        "mics5_weight_in_wm": ["20-34", "35-49", "<20"],
    }


def test_a_round_meets_the_one_before_it(cases):
    """The second round's mortality is half the first's, in the years that both cover too."""
    assert "surveys_disagree" in rules(cases, "dhs_two_rounds_appended: DHS Senegal 2017")
    query = """
        select rate from survey.rates_between('2010-07-01', '2015-06-30', 'total')
        where survey = 'Senegal 2017' and indicator = 'u5mr'
    """
    compared = """
        select rate, other_rate from compare.sources
        where source like '%Senegal 2017' and indicator = 'u5mr' and period_start = '2010-07-01'
    """
    assert one(cases, compared) == approx((one(cases, query), BASE["u5mr"]), abs=5e-5)
