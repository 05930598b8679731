"""Meaning from labels, titles and figures, and what is refused for want of it. All figures are invented."""

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.loaders.tables.test_saved_ways import workbook

AGES = ("age_from_days", "age_to_days")


@pytest.mark.parametrize(
    ("header", "indicator"),
    [
        ("Infant mortality rate (probability of dying between birth and age 1 per 1000 live births)", "imr"),
        ("Tasa de mortalidad infantil por cada 1.000 nacidos vivos", "imr"),
        ("Zuigelingensterfte (per 1 000 levend geborenen)", "imr"),
        ("영아사망률 (출생아 천명당)", "imr"),
        ("SPDYNIMRTINUSA", "imr"),
        ("neonatalmortality", "nmr"),
        ("Mortalité néonatale précoce", "enmr"),
        ("Stillbirths plus deaths under 1 week per 1000 total births", "perinatal"),
        ("Mortality rate under-5 (per 1000 live births)", "u5mr"),
    ],
)
def test_a_header_is_parsed(load, header, indicator):
    assert load(f"year,{header}\n2019,4.5").rows("published_rates", "indicator", "rate") == {(indicator, 4.5)}


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("Deaths by county\nCounty,2018,2019\nHill,900,950", "may be of all ages"),
        ("Year,Live births,Deaths,Marriages\n2019,28000,2200,3600", "may be of all ages"),
        ("Jahr;Gestorbene\n2019;939520", "may be of all ages"),
        ("Year,Cause,Deaths\n2019,Heart disease,9000\n2019,Cancer,7000", "may be of all ages"),
        ("year,births,deaths\n2018,1000,900\n2019,1000,950", "92% of the births"),
        ("Table 2. Births to mothers who smoked\nYear,Number\n2019,300", "to mothers"),
        ("Table 3. Deaths of children aged 1-14\nYear,Boys,Girls\n2019,300,200", "nothing says"),
        ("Infant deaths, first half of each year\nYear,Number\n2019,300", "not those of whole years"),
        ("year,place,births\n2018,Hill,2018\n2019,Hill,2019", "are years, not counts"),
        ("Births\nYear,Total,Boys,Girls\n2017,50,52,48\n2018,40,41,39\n2019,30,31,29", "between each sex's"),
        ("Area,Time,Births,TFR\nPeru,2018,571.25,2.2\nPeru,2019,573.5,2.2", "are fractions"),
        ("place,year,nmr\nA,2019,0.15\nB,2019,0.32\nC,2019,0.21\nD,2019,0.62\nE,2019,0.4", "may not be per 1,000"),
    ],
)
def test_what_the_evidence_does_not_bear_out_is_refused(refusal, table, message):
    assert message in refusal(table)


def test_a_name_does_not_speak_against_a_title(refusal):
    assert "nothing says" in refusal(
        "Households in the private sector\nYear,Number\n2019,300", name="infant_deaths.csv"
    )


@pytest.mark.parametrize(
    ("title", "name", "place"),
    [
        ("Live births in Sweden", "table.csv", "Sweden"),
        ("Live births in Lund, Sweden", "table.csv", "unspecified"),
        ("Lebendgeborene: Deutschland, Jahre", "table.csv", "Germany"),
        ("Live births", "births_peru_2019.csv", "Peru"),
        ("Live births", "births_peru_lima.csv", "unspecified"),
    ],
)
def test_the_place_of_a_title_or_a_name(load, title, name, place):
    assert load(f'"{title}"\nYear,Number\n2019,300', name=name).rows("births", "place") == {place}


def test_a_name_among_names_is_not_one_of_our_words(load):
    loaded = load("Infant mortality rate\n,Adana,Ankara,Bolu,Bursa,Rize,Van\n2019,9.1,7.2,8.3,7.4,9.5,11.6")
    assert ("Van", 11.6) in loaded.rows("published_rates", "place", "rate")
    assert loaded.reading.tables["published_rates"].num_rows == 6


def test_mortality_is_a_count_under_a_title_of_deaths(load):
    loaded = load(
        "Defunciones infantiles 2019\n,Norte,Sur\nTotal,30,20\nMortalidad neonatal,20,15\nMortalidad postneonatal,10,5"
    )
    assert loaded.rows("deaths", "place", *AGES, "deaths") > {("Norte", 0, 365, 30), ("Sur", 0, 28, 15)}


def test_a_rate_with_its_parts_and_limits(load):
    loaded = load("""
        Indicator,Area,Period,Value,Lower CI,Upper CI,Count,Denominator
        Infant mortality rate,Hill,2019,5.0,3.1,7.7,20,4000
        """)
    assert loaded.rows("published_rates", "rate", "rate_low", "rate_high") == {(5, 3.1, 7.7)}
    assert (loaded.rows("deaths", "deaths"), loaded.rows("births", "births")) == ({20}, {4000})
    packed = load("country,year,imr\nPeru,2019,1.3 [0.6-2.7]")
    assert packed.rows("published_rates", "rate", "rate_low", "rate_high") == {(1.3, 0.6, 2.7)}


def test_a_blank_is_all_where_it_cannot_be_a_merged_cell(load):
    loaded = load(
        "Year,Age,Sex,Value\n2019,20 to 24,,3.6\n2019,25 to 29,,3.4\n2019,,,3.3\n2019,,Male,3.7\n2019,,Female,2.9",
        name="sdg_3-2-2.csv",
    )
    assert loaded.rows("published_rates", "subgroup", "sex", "indicator", "rate") > {
        *(("20 to 24", "total", "nmr", 3.6), ("all", "total", "nmr", 3.3), ("all", "male", "nmr", 3.7))
    }
    assert loaded.rows("groups", "dimension", "from_value") == {("mother_age", 20), ("mother_age", 25)}


def test_a_subgroup_may_name_its_own_dimension(load):
    loaded = load("year,subgroup,births\n2019,Birthweight: under 2500 g,70\n2019,Residence: urban,600")
    assert loaded.rows("groups", "dimension", "to_value") == {("birthweight", 2500), ("residence", None)}


def test_indicators_down_under_the_header_of_the_years_across(load):
    loaded = load("Year,2018,2019\nLive births,1000,1100\nMale,510,560\nDeaths,900,950\nIMR,5.0,5.5")
    assert loaded.rows("births", "sex", "births") == {("total", 1000), ("total", 1100), ("male", 510), ("male", 560)}
    assert "deaths" not in loaded.reading.tables
    assert "'Deaths'" in loaded.reading.findings[0].message


def test_numbered_tables_under_one_another(load):
    loaded = load("Table 1. Live births\nYear,Total\n2019,1100\n\nTable 2. Marriages\nYear,Total\n2019,310")
    assert loaded.rows("births", "births") == {1100}


def test_causes_across(load):
    loaded = load("Infant deaths by cause\nYear,Total,Congenital anomalies,Infections\n2019,30,10,4")
    assert loaded.rows("deaths", "cause", "deaths") == {("all", 30), ("Congenital anomalies", 10), ("Infections", 4)}


def test_the_definition_of_a_stillbirth_follows_the_notes(load):
    note = "Note: Until 1992 stillbirths are fetal deaths at 28 weeks or over and from October 1992 at 24 weeks or over"
    loaded = load(f"Year,Stillbirths,Perinatal deaths\n1991,30,50\n1993,38,60\n{note}")
    assert loaded.rows("stillbirths", "definition", "stillbirths", "perinatal_deaths") == {
        *(("28 weeks", 30, 50), ("24 weeks", 38, 60))
    }


def test_a_dash_is_zero_where_the_totals_leave_nothing_for_it(load):
    table = "year,0-6 days,7-27 days,28-364 days,Total\n2019,2,-,1,{}"
    assert (7, 28, 0) in load(table.format(3)).rows("deaths", *AGES, "deaths")
    assert (7, 28, None) in load(table.format(5)).rows("deaths", *AGES, "deaths")


def test_where(load, refusal):
    table = "place,year,births\nHill,2018,1\nHill,2019,2\nDale,2019,3\nBay,2019,4"
    chosen = load(table, where=("place=hill", "place=Dale", "year!=2018"))
    assert chosen.rows("births", "births") == {2, 3}
    assert chosen.reading.skipped == {"left out by --where": 2}
    assert "no row has 'Moor'" in refusal(table, where=("place=Moor",))


def test_sheets_share_a_source_unless_they_count_differently(load, tmp_path):
    book = workbook(
        tmp_path / "book.xlsx",
        Births=[["Year", "Live births"], [2019, 1000]],
        Deaths=[["Year", "Infant deaths"], [2019, 7]],
        Linked=[["Linked infant deaths"], ["Year", "Infant deaths"], [2019, 6]],
        Late=[["Year", "Infant deaths"], [2019, 8]],
        Wed=[["Year", "Teenage births"], [2019, 30]],
    )
    readings = load(book).readings
    assert {each.source: each.tables["deaths"]["deaths"].to_pylist() for each in readings} == {
        "book": [7], "book: linked": [6], "book: Late": [8]
    }  # fmt: skip
    assert readings[0].tables["births"].num_rows == 1
    assert "'Wed' was not loaded" in readings[0].findings[0].message


def test_levels_of_areas_are_found_from_their_sums(load, tmp_path):
    areas = [["Whole", 9000, 45], ["North", 6000, 30], ["Hill", 2500, 10], ["Dale", 3500, 20], ["South", 3000, 15]]
    loaded = load(workbook(tmp_path / "areas.xlsx", A=[["Area", "Births", "Infant deaths"], *areas]), year="2019")
    assert loaded.rows("place_names", "place", "region") == {
        *(("Whole", None), ("North", "Whole"), ("South", "Whole"), ("Hill", "North"), ("Dale", "North"))
    }


KEYS = {
    "Country": ["Ghana", "Peru"],
    "Year": ["2018", "2019"],
    "Sex": ["Boys", "Girls"],
    "Age": ["0-27 days", "28-364 days"],
}


@settings(max_examples=25)
@given(st.permutations(list(KEYS)), st.integers(1, 3), st.booleans())
def test_any_dimension_may_run_down_or_across_with_or_without_its_header(load, order, down, is_headed):
    def combinations(names):
        return [[]] if not names else [[label, *rest] for label in KEYS[names[0]] for rest in combinations(names[1:])]

    def deaths(labels):
        return 100 + sum(2**at for at, own in enumerate(KEYS.values()) if own[1] in labels)

    columns = combinations(order[down:])
    lines = [[""] * down + list(level) for level in zip(*columns, strict=True)]
    lines[-1][:down] = order[:down] if is_headed else [""] * down
    lines += [[*row, *(str(deaths(row + column)) for column in columns)] for row in combinations(order[:down])]
    loaded = load("\n".join(["Infant deaths", *map(",".join, lines)]))
    assert loaded.rows("deaths", "place", "period", "sex", "age", "deaths") == {
        (place, year, {"Boys": "male", "Girls": "female"}[sex], age, deaths([place, year, sex, age]))
        for place, year, sex, age in combinations(list(KEYS))
    }


def test_the_total_of_a_rate_keeps_its_age_and_a_strange_code_does_not_hide_it(load):
    table = """
        Country,Year,Indicator,IndicatorId,CharacteristicLabel,Value
        Ghana,2014,Infant mortality rate,CM_ECMR_C_IMR,Total,41
        Ghana,2014,Under-five mortality rate,CM_ECMR_C_U5M,Total,60
        Ghana,2014,Postneonatal mortality rate,CM_ECMR_C_PNR,Total,13
        Ghana,2014,Infant mortality rate (5 year periods),CM_ECMT_C_IMR,0-4,41
    """
    assert load(table).rows("published_rates", "indicator", "rate") == {("imr", 41), ("u5mr", 60), ("pnmr", 13)}


@pytest.mark.parametrize(("births", "name"), [(300, "Arden (Arden)"), (2100, "Arden"), (1050, "Arden"), ("", "Arden")])
def test_a_row_named_like_its_region_is_a_town_only_if_it_is_too_small_to_be_the_total(load, births, name):
    table = f"region,place,year,births\nArden,Arden,2020,{births}\nArden,Brill,2020,1200\nArden,Crewe,2020,900"
    assert load(table).rows("births", "place") == {name, "Brill", "Crewe"}


def test_outline_numbers_are_no_places(refusal):
    table = "Level,Indicator,2019,2020\n4.1.1,Infant deaths,7,9\n4.2.1,Infant deaths,6,8"
    assert "nothing says what its labels are" in refusal(table)


@pytest.mark.parametrize(
    ("header", "years"),
    [("C-BERJ-0", ["BERJ-2018", "BERJ-2019", "BERJ-2020"]), ("年次", ["平成30年", "令和元年", "令和２年"])],
)
def test_years_in_codes_and_in_eras(load, header, years):
    table = f"{header},births\n" + "\n".join(f"{year},{500 + 7 * at}" for at, year in enumerate(years))
    assert load(table).rows("births", "period", "births") == {("2018", 500), ("2019", 507), ("2020", 514)}


def test_a_header_may_name_the_unknown_sex(load):
    table = "año,defunciones infantiles hombres,defunciones infantiles de sexo no especificado\n2020,50,2"
    assert load(table).rows("deaths", "sex", "deaths") == {("male", 50), ("unknown", 2)}


@pytest.mark.parametrize(
    ("label", "name"), [("Total, all countries or areas", "Total"), ("Total Northern Territory", "Northern Territory")]
)
def test_a_total_is_named_by_all_of_a_name_or_by_none(load, label, name):
    _, totals = load(f'place,year,births\nBrill,2020,1200\nCrewe,2020,900\n"{label}",2020,2100').readings
    assert totals.tables["births"]["place"].to_pylist() == [name]


def test_death_rates_of_all_ages_are_not_per_birth_even_in_the_first_week(load):
    table = "Country,Year,Age Group,Number of Deaths,Death Rate Per 100000\n" + "".join(
        f"Japan,2010,{age},{deaths},{rate}\n"
        for age, deaths, rate in (
            ("0-6 days", 880, 4290.5),
            ("7-27 days", 290, 471.2),
            ("28-364 days", 1280, 129.6),
            ("1-4 years", 930, 21.7),
            ("40-44 years", 10500, 121.3),
            ("80+ years", 640000, 7810.4),
        )
    )
    loaded = load(table)
    assert loaded.rows("deaths", "deaths") == {880, 290, 1280}
    assert "published_rates" not in loaded.reading.tables


def test_numbered_headers(load):
    table = "1. Year,2. Country,3. Indicator,4. Value\n2020,Spain,Infant mortality rate,2.6"
    assert load(table).rows("published_rates", "indicator", "rate") == {("imr", 2.6)}


def test_the_codes_of_places_are_no_groups_whatever_their_header(load):
    rows = (
        f"IT{at},{name},Nati vivi,{year},{900 + at}"
        for at, name in enumerate(("Asti", "Bari", "Como", "Enna"))
        for year in (2020, 2021)
    )
    assert load("RESIDENCE_TERR,Territorio,Indicatore,Anno,Valore\n" + "\n".join(rows)).rows(
        "births", "place", "subgroup", "period"
    ) == {(name, "all", year) for name in ("Asti", "Bari", "Como", "Enna") for year in ("2020", "2021")}


def test_the_dead_born_are_no_group_of_live_births(load):
    loaded = load("tahun,status_kelahiran,jumlah_kelahiran\n2020,HIDUP,61740\n2020,MATI,36")
    assert loaded.rows("births", "subgroup", "births") == {("all", 61740)}
    assert "figures_left_out" in [finding.rule for finding in loaded.reading.findings]


def test_a_json_list_is_a_table(load, refusal):
    content = '[\n{"year": 2020, "births": 1400, "imr": 2.125, "shape": [1]},\n{"year": "2021", "births": null}\n]'
    loaded = load(content, name="arden.json")
    assert loaded.rows("births", "period", "births") == {("2020", 1400), ("2021", None)}
    assert loaded.rows("published_rates", "rate") == {2.125}
    assert "incomplete or damaged" in refusal(content[:-9], name="cut.json")
    assert "other things than objects" in refusal('[{"page": 1}, [2]]', name="paged.json")


def test_a_lone_race_among_the_headers_is_a_group(load):
    loaded = load("state,year,White infant mortality rate\nOhio,2020,5.1")
    assert loaded.rows("published_rates", "subgroup", "rate") == {("White", 5.1)}


def test_each_group_has_its_own_limits(load):
    headers = (f"{who}infant mortality rate{limit}" for who in ("", "Black ") for limit in ("", " lower", " upper"))
    loaded = load(f"state,year,{','.join(headers)}\nOhio,2020,6.7,6.3,7.2,13.6,12.1,15.1")
    assert loaded.rows("published_rates", "subgroup", "rate_low", "rate_high") == {
        ("all", 6.3, 7.2),
        ("Black", 12.1, 15.1),
    }


def test_the_name_of_a_list_of_causes_is_no_title(refusal):
    table = "Causas (lista perinatal reducida),Total\nTodas las causas,413\nP00-P04,90"
    assert "nothing says what" in refusal(table, year="2020")


@pytest.mark.parametrize(("name", "periods"), [("2020 Health Rankings.xlsx", None), ("births 2020.xlsx", {"2020"})])
def test_the_year_of_an_edition_is_not_that_of_its_sheets(load, refusal, tmp_path, name, periods):
    book = openpyxl.Workbook()
    for row in (("County", "Live births"), ("Arden", 1200), ("Brill", 900)):
        book.active.append(row)
    for sheet in ("Introduction", "Sources"):
        book.create_sheet(sheet).append(["See the website"])
    book.save(path := tmp_path / name)
    assert (
        load(path).rows("births", "period", "place") == {("2020", "Arden"), ("2020", "Brill")}
        if periods
        else "gives the year" in refusal(path)
    )


def test_a_note_after_a_pair_of_classes(load):
    table = "Year,Subgroup,Births\n2013,6,500\n2013,7 and 87,400\n\n7  These two classes are taken together here"
    assert load(table).rows("births", "subgroup") == {"6", "7 and 8"}


def test_a_total_that_alone_is_split_by_cause_is_no_town(load):
    causes = "".join(
        f"Arden,Arden,2020,{cause},{deaths}\n"
        for cause, deaths in [("all causes", 60), *((f"P0{at}", 10) for at in range(6))]
    )
    table = f"region,place,year,cause,deaths\n{causes}Arden,Brill,2020,all causes,35\nArden,Crewe,2020,all causes,25"
    assert {place for place, _ in load(table).rows("deaths", "place", "cause")} == {"Arden", "Brill", "Crewe"}
