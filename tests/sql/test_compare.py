import pytest
from pytest import approx

from firstyear.demo import simulation
from tests.helpers import keyed, one, rows, warehouse_of, write


@pytest.fixture(scope="module")
def sources(tmp_path_factory):
    folder = tmp_path_factory.mktemp("compare")
    years = "\n".join(f"Arden,{year},100000,5000" for year in range(2014, 2021))
    return warehouse_of(
        folder,
        (write(folder / "survey.csv", simulation.birth_histories(3000, 30)), {"source": "survey", "place": "Arden"}),
        office="place,year,births,deaths\nUSA,2000,10000,100",
        ministry="place,year,births,deaths,imr\nUnited States of America,2000,12500,90,7.5",
        agency="place,year,imr,lower,upper\nUS,2000,8.5,7.4,9.6",
        register=f"place,year,births,deaths\n{years}",
    )


def test_a_gap_is_split_into_deaths_births_and_method(sources):
    query = """
        select difference, deaths_difference, due_to_deaths, due_to_births, due_to_method
        from compare.sources where source = 'office' and other_source = 'ministry'
    """
    # 10 deaths at the mean of 1/10 and 1/12.5; 95 deaths at their difference; and 7.2 counted against 7.5 published.
    assert one(sources, query) == approx((2.5, 25, 0.9, 1.9, -0.3))


def test_whether_a_rate_lies_outside_a_published_interval(sources):
    query = "select source, outside_interval from compare.sources where other_source = 'agency'"
    assert keyed(sources, query) == {"office": True, "ministry": False}


def test_a_survey_meets_the_register_pooled_over_its_window(sources):
    query = "select period, other_rate from compare.sources where source = 'survey' and other_source = 'register'"
    assert keyed(sources, query) == approx({"2015-2020": 50})


def test_no_formula_gives_the_ministrys_rate(sources):
    query = "select best_method, recomputed_rate, closest_rate from compare.diagnosis where source = 'ministry'"
    assert rows(sources, query) == [(None, None, approx(7.2))]


def test_chinas_yearbook_prints_the_age_zero_rate(demo):
    found = keyed(demo, "select period::integer, best_method from compare.diagnosis where source like 'China Pop%'")
    assert found == {year: None if year in (1994, 2000, 2001) else "age_zero" for year in range(1994, 2006)}


def test_chinas_yearbooks_differ_by_119000_deaths(demo):
    query = (
        "select max(difference), max(deaths_difference) from compare.sources where place = 'China' and period = '1995'"
    )
    assert one(demo, query) == (approx(5.76), approx(119_000, abs=500))
