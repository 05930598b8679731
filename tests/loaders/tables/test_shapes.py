"""The shapes that a plain table comes in. All figures are invented."""

from datetime import date

import pytest

AGES = ("age_from_days", "age_to_days")


def test_a_long_table_with_births_repeated_on_every_age(load):
    loaded = load(
        """
        Place,Year,Sex,Age,Births,Deaths
        Northia,2015,Boys,0-27 days,1000,7
        Northia,2015,Boys,28-364 days,1000,3
        Northia,2015,Boys,Total,1000,11
        Northia,2015,Boys,Unknown,1000,1
        Northia,2015,Girls,Unknown,900,
        """,
        name="north.csv",
    )
    assert (loaded.reading.source, loaded.reading.format, loaded.reading.rows_kept) == ("north", "table", 5)
    assert loaded.rows("births", "place", "sex", "period_end", "births") == {
        ("Northia", "male", date(2015, 12, 31), 1000),
        ("Northia", "female", date(2015, 12, 31), 900),
    }
    assert loaded.rows("deaths", *AGES, "deaths") == {(0, 28, 7), (28, 365, 3), (0, 365, 11), (None, None, 1)}


@pytest.mark.parametrize(
    "header",
    [
        "country,year,live births,infant deaths",
        "COUNTRY NAME,YEAR,LIVE_BIRTHS,DEATHS_UNDER_1",
        "countryName,calendarYear,liveBirths,infantDeaths",
        "Area*,Year [note 1],Number of live births (1),Infant deaths (under 1 year)",
        "País,Año,Nacidos vivos,Defunciones de menores de 1 año",
        "Local,Ano,Nascidos vivos,Óbitos infantis",
        "Pays,Année,Naissances vivantes,Décès de moins d'un an",
        "Land,Jahr,Lebendgeborene,Gestorbene unter 1 Jahr",
        "Paese,Anno,Nati vivi,Morti",
        "Страна,Год,Число родившихся,Число умерших до 1 года",
        "地区,年份,出生人数,婴儿死亡人数",
    ],
)
def test_synonyms(load, header):
    loaded = load(f"{header}\nNorthia,2015,1000,7")
    assert loaded.rows("births", "place", "period", "births") == {("Northia", "2015", 1000)}
    assert loaded.rows("deaths", *AGES, "deaths") == {(0, 365, 7)}


@pytest.mark.parametrize(
    "header",
    ["maternal deaths", "crude birth rate", "births per 1000",
     "% of deaths", "deaths (%)", "imr change", "rural imr", "child mortality", "deaths per 1000 population"],
)  # fmt: skip
def test_a_column_of_something_else_is_ignored_and_named(load, header):
    loaded = load(f"year,births,{header}\n2015,1000,7")
    assert set(loaded.reading.tables) == {"births", "place_names"}
    assert f"Ignored columns: {header!r}" in loaded.said
    assert [finding.rule for finding in loaded.reading.findings] == ["figures_left_out"]


def test_no_place_is_said(load):
    loaded = load("year,births\n2015,1000")
    assert loaded.rows("births", "place") == {"unspecified"}
    assert "--place" in loaded.said
    assert load("births,deaths\n1000,7", year="1956-1959", place="Northia").rows("deaths", "place", "period") == {
        ("Northia", "1956-1959")
    }


def test_ages_across(load):
    loaded = load("year,births,0-6 days,7-27 days,1-11 months,Unknown,Total\n2015,1000,5,2,3,1,11")
    assert loaded.rows("deaths", *AGES, "deaths") == {
        (0, 7, 5),
        (7, 28, 2),
        (28, 365, 3),
        (None, None, 1),
        (0, 365, 11),
    }
    assert "1 month was taken as 28 days" in loaded.said


@pytest.mark.parametrize(
    "table",
    [
        "year,age,deaths\n2015,0,7\n2015,1-4,2\n2015,5-9,1\n2015,unknown,1\n2015,total,11",
        "year,0,1-4,5-9,Unknown,Total\n2015,7,2,1,1,11",
        "year,infant deaths,under-5 deaths\n2015,7,9",
    ],
)
def test_only_infants_are_taken_from_a_table_of_all_ages(load, table):
    assert load(table).rows("deaths", *AGES, "deaths") == {(0, 365, 7)}


def test_years_across_with_an_indicator_column(load):
    loaded = load("""
        Country,Indicator,2014,2015,Total
        Northia,Live births,1000,1100,2100
        Northia,Infant deaths,7,..,7
        Northia,"Mortality rate, infant (per 1,000 live births)",7.0,,
        Northia,Marriages,300,310,610
        Total,Live births,1000,1100,2100
        """)
    assert loaded.rows("births", "place", "period", "births") == {("Northia", "2014", 1000), ("Northia", "2015", 1100)}
    assert loaded.rows("deaths", "period", "deaths", "flag") == {("2014", 7, None), ("2015", None, "missing")}
    assert loaded.rows("published_rates", "indicator", "rate") == {("imr", 7)}
    assert loaded.reading.skipped == {"other indicators": 1}


def test_births_among_the_ages(load):
    loaded = load("Age,1990\nLive births,1000\n0-27 days,5\n28-364 days,3\nTotal,8")
    assert loaded.rows("births", "births") == {1000}
    assert loaded.rows("deaths", *AGES, "deaths") == {(0, 28, 5), (28, 365, 3), (0, 365, 8)}


def test_a_row_of_units_a_rule_and_a_grand_total(load):
    loaded = load("place,year,births,deaths\n,,(thousands),number\n,,-,-\nHill,2015,1.5,7\nTotal,,1.5,7")
    assert loaded.rows("births", "place", "births") == {("Hill", 1500)}
    assert loaded.rows("deaths", "deaths") == {7}


def test_an_indicator_with_a_unit_and_limits(load):
    loaded = load("""
        year,measure,unit,value,lower,upper
        2015,births,thousands,1.5,,
        2015,neonatal mortality rate,"per 100,000 live births",410,350,480
        2015,u5mr,per 1000,9.5,,
        """)
    assert loaded.rows("births", "births") == {1500}
    assert loaded.rows("published_rates", "indicator", *AGES, "rate", "rate_low", "rate_high", "rate_step") == {
        ("nmr", 0, 28, 4.1, 3.5, 4.8, 0.01),
        ("u5mr", None, None, 9.5, None, None, 0.1),
    }


def test_what_bare_figures_are_must_be_said_somewhere(load, refusal):
    table = "place,2014,2015\nNorthia,1000,1100"
    assert "births=*" in refusal(table)
    for loaded in (load(table, column=("births=*",)), load(table, name="births.csv"), load(f"Live births\n\n{table}")):
        assert loaded.rows("births", "births") == {1000, 1100}
    assert "nothing says" in refusal("year,neonatal,postneonatal\n2015,4.5,2.1")
    assert "nothing says" in refusal("Rates per 1000 births\nplace,2014,2015\nNorthia,45,21")
    rates = load("Rates per 1000 births\nyear,neonatal,postneonatal\n2015,45,21")
    assert rates.rows("published_rates", "indicator", "rate") == {("nmr", 45), ("pnmr", 21)}


@pytest.mark.parametrize("months", ["Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec", "1,2,3,4,5,6,7,8,9,10,11,12"])
def test_months_across(load, months):
    loaded = load(f"year,{months},Unknown,Total\n2016,{','.join(map(str, range(101, 113)))},5,1283", name="births.csv")
    rows = loaded.rows("births", "period", "period_end", "month_unknown", "births")
    assert len(rows) == 14
    assert rows > {
        ("2016-02", date(2016, 2, 29), False, 102),
        ("2016", date(2016, 12, 31), True, 5),
        ("2016", date(2016, 12, 31), False, 1283),
    }


@pytest.mark.parametrize(
    "header",
    [
        "Year,Births,,,Infant deaths,,\n,Total,Male,Female,Total,Male,Female",
        "Table 1. Vital events\n\n,Births,,,Infant deaths,,\nYear,Both sexes,Boys,Girls,Both sexes,Boys,Girls",
        "year,births,births_m,births_f,deaths,male deaths,deaths (female)",
    ],
)
def test_sexes_across(load, header):
    loaded = load(f"{header}\n2015,1000,510,490,7,4,3")
    assert loaded.rows("births", "sex", "births") == {("total", 1000), ("male", 510), ("female", 490)}
    assert loaded.rows("deaths", "sex", "deaths") == {("total", 7), ("male", 4), ("female", 3)}


def test_years_above_measures(load):
    loaded = load(",2014,,2015,\nDistrict,Births,Deaths,Births,Deaths\nHill,100,1,110,2")
    assert loaded.rows("deaths", "period", "deaths") == {("2014", 1), ("2015", 2)}
    assert loaded.rows("place_names", "place", "kind") == {("Hill", "subnational")}


def test_titles_notes_totals_and_merged_cells(load):
    loaded = load("""
        Infant deaths, 2015
        Source:,Registry

        Region,Place,Year,Deaths
        North,Hill,2014,1
        ,,2015,2
        ,,Total,3
        ,Dale,2014,4
        ,,2015*,5
        ,North total,2014,5

        Region,Place,Year,Deaths
        South,Bay,2014,6
        * Provisional
        Source: Registry, tables, 2016, 3
        """)
    assert loaded.rows("deaths", "place", "period", "deaths") == {
        *(("Hill", "2014", 1), ("Hill", "2015", 2), ("Dale", "2014", 4), ("Dale", "2015", 5), ("Bay", "2014", 6))
    }
    assert loaded.rows("place_names", "place", "region") == {("Hill", "North"), ("Dale", "North"), ("Bay", "South")}
    assert loaded.reading.skipped == {
        "totals over years": 1,
        "the header again": 1,
        "notes, or no figures": 2,
    }


def test_places_of_one_name_stay_apart(load):
    loaded = load("code,town,year,births\n11,Hill,2015,10\n12,Hill,2015,20\n13,Dale,2015,30")
    assert loaded.rows("births", "place", "births") == {("Hill (11)", 10), ("Hill (12)", 20), ("Dale", 30)}


def test_subgroups(load):
    assert load("year,group,births\n2015,Urban,6\n2015,Total,9").rows("births", "subgroup") == {"Urban", "all"}
    loaded = load("year,Residence,Education,births\n2015,Urban,None,6\n2015,Urban,All,9")
    assert loaded.rows("births", "subgroup") == {"Residence: Urban; Education: None", "Residence: Urban"}


@pytest.mark.parametrize(
    ("male", "female"), [("M", "F"), ("H", "M"), ("m", "w"), ("1", "2"), ("Masculino", "Feminino")]
)
def test_sex_codes_are_read_as_a_set(load, male, female):
    loaded = load(f"year,sex,births\n2015,{male},51\n2015,{female},49")
    assert loaded.rows("births", "sex", "births") == {("male", 51), ("female", 49)}


@pytest.mark.parametrize(
    ("header", "labels", "periods"),
    [
        ("period", ["2001-05", "2011-15"], {"2001-2005", "2011-2015"}),
        ("period", ["2001-05", "2001-06"], {"2001-05", "2001-06"}),
        ("month", ["March 2015", "2015M04"], {"2015-03", "2015-04"}),
        ("date", ["2015-01-01", "2015-02-01"], {"2015-01", "2015-02"}),
        ("date", ["2015-01-01", "2016-01-01"], {"2015", "2016"}),
        ("year of birth", ["2015", "2016.0"], {"2015", "2016"}),
        ("", ["2015", "2016"], {"2015", "2016"}),
    ],
)
def test_periods(load, header, labels, periods):
    assert load(f"{header},births\n{labels[0]},10\n{labels[1]},20").rows("births", "period") == periods


def test_units(load, refusal):
    loaded = load("year,births (millions),deaths_thousands,midyear_infants_thousands\n2015,1.1,8.07,1093.21")
    assert loaded.rows("births", "births") == {1_100_000}
    assert loaded.rows("deaths", "deaths") == {8070}
    assert loaded.rows("population", "population") == {1_093_210}
    titled = "Births (in thousands)\nyear,births,imr\n2015,1.5,4.2"
    assert "--unit" in refusal(titled)
    loaded = load(titled, unit="thousands")
    assert (loaded.rows("births", "births"), loaded.rows("published_rates", "rate")) == ({1500}, {4.2})


def test_a_whole_population_is_not_taken_for_infants(load):
    loaded = load("year,births,population\n2015,1000,80000")
    assert "population" not in loaded.reading.tables
    assert "left out" in loaded.said


def test_rates_by_name(load):
    loaded = load(
        "year,printed IMR,neonatal mortality rate,enmr,late neonatal mortality,PNMR,cmr\n2015,9,6.5,4,2.5,2.5,1"
    )
    assert loaded.rows("published_rates", "indicator", "rate") == {
        *(("imr", 9), ("nmr", 6.5), ("enmr", 4), ("lnmr", 2.5), ("pnmr", 2.5), ("cmr", 1))
    }


def test_densities_become_rates_with_a_month_of_thirty_days(load):
    loaded = load("""
        year,age,density_per_month_per_100000_births
        1960,0-2 days,9000
        1960,3-29 days,1000
        1960,1 month,500
        1960,2-11 months,100
        """)
    assert loaded.rows("published_rates", "indicator", "age_from_days", "rate") == {
        *((None, 0, 9), (None, 3, 9), (None, 30, 5), (None, 60.875, 10))
    }


def test_a_source_column_gives_several_readings(load):
    table = "source,year,imr\nYearbook,2015,8.25\nCensus,2015,9.1\nYearbook,2016,8"
    assert [(reading.source, reading.rows_kept) for reading in load(table).readings] == [("Yearbook", 2), ("Census", 1)]
    assert load(table).rows("published_rates", "rate", "rate_step") == {(8.25, 0.01), (8, 0.01)}
    assert [reading.source for reading in load(table, source="old").readings] == ["old: Yearbook", "old: Census"]


def test_causes(load):
    table = "year,cause,births,deaths\n2015,Sepsis,1000,2\n2015,Other,1000,5"
    assert load(f"{table}\n2015,All causes,1000,7").rows("deaths", "cause") == {"Sepsis", "Other", "all"}
    assert [finding.rule for finding in load(table).reading.findings] == ["no_all_causes"]
    assert ("all", 7) in load(table, mapping="sum_causes = true").rows("deaths", "cause", "deaths")


@pytest.mark.parametrize(
    ("earlier_births", "births"), [(1000, {("2015", 1000)}), (900, {("2014", 900), ("2015", 1000)})]
)
def test_lexis_triangles(load, earlier_births, births):
    loaded = load(f"year,birth_year,births,deaths\n2015,2014,{earlier_births},1\n2015,2015,1000,6")
    assert loaded.rows("deaths", "birth_period", "birth_end", "sparse", "deaths") == {
        ("2014", date(2014, 12, 31), False, 1),
        ("2015", date(2015, 12, 31), False, 6),
    }
    assert loaded.rows("births", "period", "births") == births


BY_BIRTH_MONTH = """
    year,month,birth_year,birth_month,age,deaths
    2015,1,2014,12,0-27 days,2
    2015,1,2014,12,28-364 days,1
    2015,1,2014,12,under 1 year,3
    2015,1,2015,1,0-27 days,4
    2015,1,total,total,0-27 days,6
    2015,3,2015,3,0-27 days,5
    2015,total,total,total,under 1 year,12
    """


def test_deaths_by_month_of_birth_are_sparse_and_have_no_subtotals(load, refusal):
    loaded = load(BY_BIRTH_MONTH)
    assert loaded.rows("deaths", "period", "birth_period", "sparse", "deaths") == {
        ("2015-01", "2014-12", True, 2),
        ("2015-01", "2014-12", True, 1),
        ("2015-01", "2015-01", True, 4),
        ("2015-03", "2015-03", True, 5),
    }
    assert loaded.rows("coverage", "deaths_from", "deaths_to", "born_from", "age_to_days") == {
        (date(2015, 1, 1), date(2015, 3, 31), None, 365)
    }
    assert loaded.reading.skipped == {"subtotals": 3}
    assert "row 8: the total 13 is more than its parts" in refusal(BY_BIRTH_MONTH.replace("year,12", "year,13"))


def test_a_cohort_covers_only_its_own_births(load):
    loaded = load("month,birth_month,deaths\n2015-01,2015-01,4\n2015-12,2015-12,3\n2016-11,2015-12,1")
    assert loaded.rows("coverage", "born_from", "born_to", "deaths_to") == {
        (date(2015, 1, 1), date(2015, 12, 31), date(2016, 11, 30))
    }


def test_a_mapping_names_translates_and_leaves_out(load):
    loaded = load(
        """
        Zone,Yr.,Kind,Tot,Early,Births,Risk
        Hill,2015,x,100,-,7,0.0125
        Hill,2015,y,90,2,7,0.02
        Abroad,2015,x,5,1,7,0.2
        """,
        mapping="""
        source = "registry"
        rates_per = 1
        ignore = ["Births"]
        [columns]
        place = "zone"
        sex = "C"
        births = "Tot"
        "deaths 0-6 days" = "Early"
        nmr = "Risk"
        [values]
        sex = { x = "male", y = "female" }
        place = { Abroad = "skip" }
        figures = { "-" = 0 }
        """,
    )
    assert loaded.reading.source == "registry"
    assert loaded.rows("births", "place", "sex", "births") == {("Hill", "male", 100), ("Hill", "female", 90)}
    assert loaded.rows("deaths", *AGES, "deaths") == {(0, 7, 0), (0, 7, 2)}
    assert loaded.rows("published_rates", "indicator", "rate", "rate_step") == {("nmr", 12.5, 0.1), ("nmr", 20, 0.1)}


def test_a_named_column_keeps_the_unit_of_its_header_and_wins_over_its_rivals(load):
    loaded = load("year,births,corrected_thousands\n2015,1000,1.2", column=("births=corrected_thousands",))
    assert loaded.rows("births", "births") == {1200}
    assert load("year,births\n2015,1", mapping='place = "Hill"', place="Dale").rows("births", "place") == {"Dale"}
