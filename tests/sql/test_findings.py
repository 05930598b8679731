import pytest

from benchmarks import findings
from tests.helpers import keyed, one, rows, run, warehouse_of


@pytest.fixture(scope="module")
def warned(tmp_path_factory):
    return findings.measure(
        tmp_path_factory.mktemp("findings"), clean=40, faulty=3, sizes=(200, 5_000, 500_000), seed=7
    )


def test_at_most_one_clean_series_in_twenty_gets_a_warning(warned):
    assert warned.loc["clean"].mean() <= 0.05


@pytest.mark.parametrize("fault", [fault for fault in findings.FAULTS if fault != "half of first-day deaths lost"])
def test_a_planted_fault_is_found_in_a_large_place(warned, fault):
    assert warned.loc[fault, 500_000] == 1


@pytest.fixture(scope="module")
def faulty(tmp_path_factory):
    towns = "\n".join(f"Town {town},{year},1000,5,5,20" for town in range(30) for year in (2000, 2001))
    return warehouse_of(
        tmp_path_factory.mktemp("faulty"),
        swapped="place,year,births,deaths\nArden,2000,90,9000",
        totals="place,year,sex,births,deaths\nArden,2000,male,5100,60\nArden,2000,female,4900,40\nArden,2000,total,10000,80",
        girls="place,year,sex,births,deaths\nArden,2000,male,60000,720\nArden,2000,female,40000,400",
        deaths_only="place,year,deaths\nArden,2000,90",
        none_born="place,year,births,deaths\nArden,2000,0,1",
        unit="place,year,births,deaths\nArden,2000,9000000,90",
        no_age="place,year,births,neonatal,postneonatal,unknown age\nArden,2000,10000,75,35,50",
        no_late="place,year,births,neonatal,postneonatal\nArden,2000,100000,2000,20",
        tiny="place,year,births,0-6 days,7-27 days,28-364 days\nArden,2000,150,0,4,1\nArden,2001,150,0,0,0",
        many=f"place,year,births,neonatal,postneonatal,under 1 year\n{towns}",
    )


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("swapped", {"more_deaths_than_births": "error"}),
        ("totals", {"total_mismatch": "warning"}),
        ("girls", {"sex_ratio_at_birth": "warning"}),
        ("deaths_only", {"no_rate": "note"}),
        ("unit", {"implausible_level": "warning"}),
        ("no_age", {"unknown_age": "warning"}),
        ("no_late", {"few_late_deaths": "warning"}),
        ("tiny", {}),
    ],
)
def test_each_fault_has_its_own_finding(faulty, source, expected):
    assert keyed(faulty, "select rule, severity from quality.findings where source = ?", source) == expected


def test_zero_births_are_told_from_births_that_were_not_loaded(faulty):
    messages = keyed(faulty, "select source, message from quality.findings where rule = 'no_rate'")
    assert messages["none_born"].endswith("its count of births is zero.")
    assert "Load them" in messages["deaths_only"]


def test_repeats_are_grouped(faulty):
    query = (
        "select occurrences, period, message from quality.findings where source = 'many' and rule = 'subtotal_mismatch'"
    )
    occurrences, period, message = one(faulty, query)
    assert (occurrences, period) == (60, "2000-2001")
    assert "60 times in 30 places" in message


def test_a_check_that_cannot_be_made_is_not_passed(faulty):
    query = """
        select checks, verdict from quality.scorecard
        where source = 'swapped' and checks in ('Files and totals', 'Heaping')
    """
    assert keyed(faulty, query) == {"Files and totals": "error", "Heaping": "not checked"}


def test_sexes_are_not_checked_where_one_has_no_births_of_the_year_and_the_other_no_counts(tmp_path):
    table = "place,year,sex,births,deaths,imr\nArden,2000,male,5000,,\nArden,2001,male,0,3,\nArden,2001,female,,,9.5"
    warehouse = warehouse_of(tmp_path, unpaired=table)
    assert keyed(warehouse, "select sex, method from rates.estimates") == {
        "male": "weighted_births",
        "female": "published",
    }
    assert keyed(warehouse, "select checks, verdict from quality.scorecard")["Sex ratios"] == "not checked"


def test_check_exits_1_on_an_error_alone(faulty, demo):
    result = run("check", "-w", faulty.folder)
    assert result.exit_code == 1
    assert result.stdout.startswith("error: swapped, Arden, 2000")
    assert rows(demo, "from quality.findings where severity = 'warning'")
    assert run("check", "-w", demo.folder).exit_code == 0
