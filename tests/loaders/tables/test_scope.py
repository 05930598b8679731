"""Figures that are not all of a place's events as observed, and rows that hold the others. All are invented."""

import pytest

from firstyear.warehouse.errors import Question


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("place,year,Category,births\nA,2019,Smokers,1000", "may be of a group"),
        ("place,year,Category,imr\nA,2018,All,5.9\nA,2019,Smokers,9.1", "may be of a group"),
        ("place,year,Maternal smoking,imr\nA,2019,Yes,5.9", "may be of a group"),
        ("place,year,Type,imr\nA,2018,Actual,5.9\nA,2019,Target,5.0", "may not be those observed"),
        ("Year,Month,Period,Births\n2019,January,12 Month-ending,1350", "may not be those observed"),
        ("year,Type,deaths,births\n2019,Maternal,5,40000", "may not be infants'"),
        ("Infant deaths due to congenital anomalies\nYear,Infant deaths\n2019,102", "title says 'due to'"),
        ("Nacidos vivos de madres adolescentes\nAño,Nacidos vivos\n2019,7700", "title says 'adolescentes'"),
        ("Percent change in infant mortality\nState,Year,IMR\nOhio,2019,2.5", "title says 'percent'"),
        ("Projected infant mortality rate\nYear,IMR\n2019,10.2", "title says 'projected'"),
        ("Year,Births\n2019,753\nNote: figures in thousands", "units of 1,000"),
    ],
)
def test_a_doubt_is_a_question_whose_last_answer_loads(load, table, message):
    with pytest.raises(Question, match=message) as caught:
        load(table)
    assert load(table, **caught.value.choices[-1].options).reading.rows_kept


@pytest.mark.parametrize(
    ("table", "name"),
    [
        ("Infant mortality among smokers\nYear,IMR\n2019,10.2", "table.csv"),
        ("Infant mortality in rural areas\nState,Year,IMR\nHill,2019,20.2", "table.csv"),
        ("Live births (annual average)\nPeriod,Births\n2015-2019,2500", "table.csv"),
        ("Year,IMR\n2020,10.2\n2090,7.1", "table.csv"),
        ("year,births\n2019,400", "teen_births.csv"),
        ("year,month,births\n" + "\n".join(f"2019,{month},{101 * month}" for month in range(1, 13)), "table.csv"),
    ],
)
def test_a_lesser_doubt_is_a_lasting_warning(load, table, name):
    assert [finding.rule for finding in load(table, name=name).reading.findings] == ["doubtful_figures"]


@pytest.mark.parametrize(
    "table",
    [
        "place,year,Topic,Category,imr\nA,2018,Health,Mortality,5.9",
        "place,year,Category,births\nA,2018,Total,500",
        "place,year,notes,births\nA,2018,sudden fall,500",
        "place,year,Class,births\nA,2018,Metropolis,500\nB,2018,Village,50",
        "Distribution of live births by year\nplace,year,births\nA,2018,5000",
        "Births and percent preterm\nplace,year,births,percent preterm\nA,2018,50,7.5",
    ],
)
def test_what_narrows_nothing_is_passed_over(load, table):
    loaded = load(table)
    assert not loaded.reading.assumed
    assert "doubtful_figures" not in [finding.rule for finding in loaded.reading.findings]
    assert "groups" not in loaded.reading.tables


def test_one_known_group_is_the_subgroup_and_any_other_label_is_shown(load):
    assert load("place,year,Stratification1,imr\nA,2019,Hispanic,5.9").rows("published_rates", "subgroup") == {
        "Hispanic"
    }
    assert "'Payer' is 'Medicaid'" in load("place,year,Payer,imr\nA,2019,Medicaid,5.9").reading.assumed[0]


def test_a_column_gives_the_definition_of_a_stillbirth(load):
    rows = "A,1991,900,30,28+ weeks\nA,1993,900,40,24\nA,1993,900,31,28 weeks\nA,1994,900,45,>=500 g"
    loaded = load(f"place,year,births,stillbirths,definition\n{rows}")
    assert loaded.rows("stillbirths", "subgroup", "definition", "stillbirths") == {
        *(("all", "28 weeks", 30), ("all", "24 weeks", 40), ("all", "28 weeks", 31), ("all", "500 g", 45))
    }
    rates = load("year,stillbirth rate,imr,definition\n1991,3.1,7.5,28\n1993,4.2,7.1,24")
    assert rates.rows("published_rates", "rate", "flag") == {
        *((3.1, "definition: 28 weeks"), (4.2, "definition: 24 weeks"), (7.5, None), (7.1, None))
    }


@pytest.mark.parametrize(
    ("header", "cells", "region"),
    [
        ("region,births", "Hill,2000;Dale,900;00 Riket,3000", "00 Riket"),
        ("시도별,imr", "Hill,2.5;전국,2.7;Dale,2.9", "전국"),
        ("Bundesland,births", "Hill,2000;Dale,1000;Deutschland,3010", "Deutschland"),
        ("place,imr", "Hill,20.5;India,30.5;Kerala,6.5;Bihar,35.5;Goa,8.5", "India"),
        ("place,births", "Hill,2001;Dale,1002;Bay,504;Koko,3507", "Koko"),
        ("place,births", "Hill,2000;Dale,1000;Bay,3000", None),
        ("county,births", "Hill,2000;Dale,1000;Lebanon,700", None),
        ("entidad,imr", "Hill,12.5;México,13.5;Jalisco,11.5;Sonora,10.5;Tabasco,14.5", None),
    ],
)
def test_the_whole_stays_in_its_source_as_the_region_of_the_rest(load, header, cells, region):
    loaded = load("\n".join([header, *cells.split(";")]), year="2019")
    assert len(loaded.readings) == 1
    assert ("Hill", region) in loaded.rows("place_names", "place", "region")


def test_a_small_part_with_its_countrys_name_is_not_the_country(load):
    loaded = load(
        "Name,births\nJalisco,1400\nMéxico,2600\nSonora,450\nVeracruz,1300\nPuebla,1350\nOaxaca,990", year="2019"
    )
    assert "country" not in {kind for _, kind in loaded.rows("place_names", "place", "kind")}


def test_a_column_of_no_year_beside_years_is_left_out_with_a_warning(load):
    loaded = load("Infant mortality rate\nCountry,2018,2019,Males\nPeru,11.5,10.5,12.5")
    assert loaded.rows("published_rates", "rate") == {11.5, 10.5}
    assert "male, of no year" in loaded.reading.findings[0].message
