"""Tables as offices lay them out: headings among the rows, telling titles, and columns that are not of infants."""

import pytest

AGES = ("age_from_days", "age_to_days", "deaths")


def test_headings_nest(load):
    rows = "North\nMales\n2019,10\nFemales\n2019,11\nSouth\nBoth sexes\n2019,25\nFemales:\n2019,13"
    assert load(f"Year,Births\n{rows}").rows("births", "place", "sex", "births") == {
        ("North", "male", 10),
        ("North", "female", 11),
        ("South", "total", 25),
        ("South", "female", 13),
    }


def test_a_heading_does_not_reach_into_the_next_wider_section(refusal):
    assert "row 6 is in no such section" in refusal("Year,Births\nNorth\nMales\n2019,10\nSouth\n2019,25")


@pytest.mark.parametrize("corner", ["Sex", ""])
def test_headings_say_what_the_figures_are(load, corner):
    loaded = load(f"{corner},2019\nLive births,\nMale,1050\nInfant deaths,\nMale,6\nStillbirths,\nMale,7")
    assert loaded.rows("births", "sex", "births") == {("male", 1050)}
    assert loaded.rows("deaths", "sex", "deaths") == {("male", 6)}


def test_the_title_heads_the_first_of_two_stacked_tables(load):
    loaded = load("Live births\nYear,Male\n2019,1050\n\nInfant deaths\nYear,Male\n2019,6")
    assert (loaded.rows("births", "births"), loaded.rows("deaths", "deaths")) == ({1050}, {6})


def test_years_and_rates_as_headings(load):
    by_year = load("Region,Births\n2019,\nNorth,10\n2020,\nNorth,11")
    assert by_year.rows("births", "period", "births") == {("2019", 10), ("2020", 11)}
    both = load("Year,Neonatal\nNumbers,\n2019,30\nRates,\n2019,3.0")
    assert (both.rows("deaths", "deaths"), both.rows("published_rates", "rate")) == ({30}, {3})


def test_a_row_with_no_figures_is_no_heading(load):
    loaded = load("place,2019,2020\nAfrica,,\nKenya,1,2\nAsia,,\nNepal,3,4", name="births.csv")
    assert loaded.rows("births", "place", "subgroup", "births") >= {("Kenya", "all", 1), ("Nepal", "all", 4)}


@pytest.mark.parametrize(
    ("header", "edges", "middle"),
    [
        ("age_from,age_to", ("0,6", "7,27", "28,364"), (7, 28)),
        ("age_from,age_to", ("0,7", "7,28", "28,365"), (7, 28)),
        ("Age from (days),Age to (days)", ("0,0", "1,9", "10,"), (1, 10)),
        ("age_start,age_end", ("0,1", "1,6", "6,12"), (30.4375, 182.625)),
    ],
)
def test_ages_in_two_columns(load, header, edges, middle):
    loaded = load(f"year,{header},deaths\n" + "\n".join(f"2020,{pair},{n}" for n, pair in enumerate(edges)))
    assert loaded.rows("deaths", *AGES) == {(0, middle[0], 0), (*middle, 1), (middle[1], 365, 2)}


def test_the_birthday_and_stillbirths_leave_the_total_standing(load):
    loaded = load("year,age,deaths\n2020,365 days,1\n2020,Perinatal,8\n2020,Unknown or Not Stated,2\n2020,Total,9")
    assert loaded.rows("deaths", *AGES) == {(None, None, 2), (0, 365, 9)}
    assert load("ano,Menor 1 ano (ign)\n2020,4").rows("deaths", *AGES) == {(None, None, 4)}


def test_single_ages_with_their_populations_are_years(load):
    loaded = load("year,age,deaths,population\n2020,0,50,10000\n2020,1,5,10100")
    assert loaded.rows("deaths", *AGES) == {(0, 365, 50)}


def test_the_title_or_the_name_narrows_the_figures(load):
    titled = load("Table 4. Neonatal deaths by region, 2019\nRegion,Number\nNorth,5")
    assert titled.rows("deaths", "period", *AGES) == {("2019", 0, 28, 5)}
    named = load("year,deaths\n2019,5", name="postneonatal_deaths_girls.csv")
    assert named.rows("deaths", "sex", *AGES) == {("female", 28, 365, 5)}
    both = load("Infant and neonatal mortality, males and females\n\nyear,deaths\n2019,5")
    assert both.rows("deaths", "sex", *AGES) == {("total", 0, 365, 5)}
    rates = load("Table 2: Infant mortality rate by region\n\nRegion,2019,2020\nNorth,5.1,6")
    assert rates.rows("published_rates", "indicator", "rate") == {("imr", 5.1), ("imr", 6)}


@pytest.mark.parametrize(
    "header", ["Deaths,Infant deaths,Total births", "Gestorbene insgesamt,Gestorbene im 1. Lebensjahr,Totgeborene"]
)
def test_infant_deaths_are_taken_before_everyones(load, header):
    loaded = load(f"Year,Live births,{header}\n2019,60000,45000,180,60200")
    assert (loaded.rows("births", "births"), loaded.rows("deaths", "deaths")) == ({60000}, {180})


def test_places_and_groups_are_told_by_their_columns(load):
    nested = load("county,state,year,births\nLake,Ohio,2019,1\nLake,Indiana,2019,2")
    assert nested.rows("births", "place", "births") == {("Lake (Ohio)", 1), ("Lake (Indiana)", 2)}
    areas = load("country,area,year,births\nPeru,Urban,2019,1\nPeru,Total,2019,3")
    assert areas.rows("births", "place", "subgroup", "births") == {("Peru", "Urban", 1), ("Peru", "all", 3)}
    mothers = load("year,age,births\n2020,15-19,7\n2020,20-24,7\n2020,All ages,14")
    assert mothers.rows("births", "subgroup", "births") == {("15-19", 7), ("20-24", 7), ("all", 14)}


@pytest.mark.parametrize(
    "months", [("Jan-20", "Feb-20"), ("202001", "202002"), ("01/01/2020", "01/02/2020"), ("1/31/2020", "2/29/2020")]
)
def test_months_as_spreadsheets_write_them(load, months):
    loaded = load("month,births\n{},1\n{},2".format(*months))
    assert loaded.rows("births", "period", "births") == {("2020-01", 1), ("2020-02", 2)}


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("Maternal deaths\n\nyear,deaths\n2019,5", "may not be those of infants"),
        ("Maternal deaths by region\nRegion,2019,2020\nNorth,5,6", "nothing says"),
        ("Births, year ending March 2019\n\nplace,births\nNorth,5", "no column gives the year"),
        ("year,births,deaths,deaths of babies\n2019,1000,900,4", "of all ages"),
        ("year,quarter,births\n2020,1,100", "quarters"),
        ("Entity,Code,Year,Infant mortality rate\nNorthia,NOR,1990,12.09", "per 100 births"),
        ("year,age_from,age_to,deaths\n2020,0,3,1\n2020,3,5,1", "days, months or years"),
        ("year,age_from_days,deaths\n2020,0,1", "only one end"),
    ],
)
def test_what_would_be_misread_is_refused(refusal, table, message):
    assert message in refusal(table)
