"""Invented files in the publishers' layouts, each of a kind that was once misread or refused."""

from pathlib import Path

import pytest

from firstyear.loaders import registry
from firstyear.loaders.options import Options
from firstyear.warehouse.errors import InputError
from tests.helpers import keyed, warehouse_of

CASES = Path(__file__).parents[2] / "cases/publishers"
VALUES = {"published_rates": "rate", "groups": "category"}


def read(*names, **options):
    return list(registry.read([CASES / name for name in names], Options(**options)))


def cells(reading, table, *keys):
    return {tuple(row[key] for key in keys): row[VALUES.get(table, table)] for row in reading.tables[table].to_pylist()}


@pytest.fixture(scope="module")
def warehouse(tmp_path_factory):
    return warehouse_of(
        tmp_path_factory.mktemp("cases"),
        *(
            (CASES / f"tabnet_{by}_{kind}.csv", {"source": by})
            for by in ("local", "mother_age")
            for kind in ("births", "deaths")
        ),
        *((CASES / name, {}) for name in ("wonder_ucd_infant.txt", "hmd_input_births.txt", "hmd_input_deaths.txt")),
    )


def test_the_place_of_death_does_not_meet_the_place_of_birth(warehouse):
    query = "select subgroup, rate from rates.conventional where source = 'local' and indicator = 'imr'"
    assert keyed(warehouse, query) == {"all": 15}
    assert keyed(warehouse, "select cause, deaths from core.deaths where source = 'local'") == {
        "Local ocorrência: Hospital": 410,
        "Local ocorrência: Domicílio": 40,
        "all": 450,
    }


def test_the_mothers_age_has_one_name(warehouse):
    query = "select from_value, to_value, rate from rates.by_group where source = 'mother_age' and indicator = 'imr'"
    assert keyed(warehouse, query) == pytest.approx({(15, 20): 20, (20, 25): 14})


@pytest.mark.parametrize(
    ("of_births", "of_deaths", "labels"),
    [
        ("Instrução da mãe", "Escolaridade mãe", ("12 anos e mais", "12 anos e mais")),
        ("Tipo de gravidez", "Tipo gravidez", ("Tripla ou mais", "Tripla e mais")),
        ("Tipo de parto", "Tipo parto", ("Cesário", "Cesáreo")),
    ],
)
def test_so_have_schooling_pregnancy_and_delivery(tmp_path, of_births, of_deaths, labels):
    groups = []
    for kind, old, new, label in zip(
        ("births", "deaths"), ("Idade da mãe", "Idade mãe"), (of_births, of_deaths), labels, strict=True
    ):
        content = (CASES / f"tabnet_mother_age_{kind}.csv").read_text("latin-1")
        (tmp_path / "t.csv").write_text(content.replace(old, new).replace("15 a 19 anos", label), "utf-8")
        groups.append(cells(*read(tmp_path / "t.csv"), "groups", "dimension", "category"))
    assert groups[0] == groups[1]


def test_a_dash_is_zero_in_a_tabnet_table_without_its_title():
    reading = read("tabnet_no_title_obitos_infantis.csv", year="2019")[0]
    deaths = {
        key[1:]: count
        for key, count in cells(reading, "deaths", "place", "age_from_days", "age_to_days").items()
        if "Aquidab" in key[0]
    }
    assert (deaths[0, 7], deaths[7, 28]) == (2, 0)


def test_garbled_accents(tmp_path):
    lost = (CASES / "tabnet_local_deaths.csv").read_bytes().decode("utf-8", "replace")
    (tmp_path / "lost.csv").write_text(lost, "utf-8")
    for reading in read("tabnet_garbled_accents.csv", tmp_path / "lost.csv"):
        deaths = cells(reading, "deaths", "place", "period", "cause")
        assert (deaths["Sergipe", "2019", "all"], deaths["Sergipe", "2019", "Local ocorrência: Domicílio"]) == (450, 40)


def test_the_hmds_input_births():
    sweden, norway = (
        cells(each, "births", "place", "period") for each in read("hmd_input_births.txt", "hmd_input_births_2.txt")
    )
    assert (sweden["Sweden", "2000"], sweden["Sweden", "2000-03"], norway["Norway", "2000"]) == (84_000, 7000, 60_000)


def test_the_hmds_input_deaths(warehouse):
    query = "select birth_period, sum(deaths) from core.deaths where place = 'Sweden' and period = '2000' group by 1"
    assert keyed(warehouse, query) == {"2000": 240, "1999": 40}


def test_late_registrations_add_up_and_unused_rows_do_not(tmp_path):
    more = "SWE,1,2000,2001,f,0,1,TL,7,O,3,.,.,.,1\nSWE,1,2000,2000,f,0,1,TL,8,O,119,.,.,.,0\n"
    (tmp_path / "SWEdeath.txt").write_text((CASES / "hmd_input_deaths.txt").read_text() + more)
    assert cells(*read(tmp_path / "SWEdeath.txt"), "deaths", "sex", "birth_period")["female", "2000"] == 123


def test_the_hmd_saved_from_r():
    deaths = cells(*read("hmdhfdplus_deaths_lexis.csv"), "deaths", "period", "sex", "birth_period")
    assert (len(deaths), deaths["2000", "total", "2000"], deaths["2000", "total", "1999"]) == (6, 230, 45)
    assert cells(*read("hmdhfdplus_deaths_lexis.csv", place="Sweden"), "deaths", "place").keys() == {("Sweden",)}


def test_eurostat_saved_from_r():
    assert cells(*read("r_one_year_births.csv"), "births", "place", "period") == {
        ("Austria", "2021"): 85_000,
        ("Belgium", "2021"): 115_000,
    }
    assert cells(*read("r_demo_minfind.csv"), "published_rates", "place", "period", "indicator") == {
        (place, year, indicator): rate
        for place in ("Austria", "Belgium")
        for year in ("2020", "2021")
        for indicator, rate in (("imr", 3.1), ("nmr", 2.2))
    }


def test_eurostat_saved_from_python():
    assert cells(*read("py_demo_minfind.csv"), "published_rates", "place", "period") == {
        ("Austria", "2020"): 3.1,
        ("Austria", "2021"): 2.7,
        ("Austria", "2022"): 2.4,
        ("United Kingdom", "2020"): 3.9,
    }


def test_wonders_deaths_by_infant_age(warehouse):
    query = "select births, infant_deaths, neonatal_deaths from rates.counts where source = 'wonder-mortality'"
    assert keyed(warehouse, query) == {(3_600_000, 19_100): 12_100}


def test_a_rate_on_few_deaths_is_unreliable():
    assert cells(*read("wonder_zero_rate.txt"), "published_rates", "place", "flag") == {
        ("Ohio", None): 6.5,
        ("Vermont", "unreliable"): 0,
        ("Maine", "unreliable"): 2,
    }


def test_whos_workbook_starts_with_a_sheet_of_remarks():
    deaths = cells(*read("who_note_sheet_first.xlsx", place="Norway"), "deaths", "place", "period", "sex")
    assert deaths == {("Norway", "2018", "male"): 70, ("Norway", "2018", "female"): 50}
    with pytest.raises(InputError, match="country_codes"):
        read("who_note_sheet_first.xlsx")


@pytest.mark.parametrize(
    ("name", "where", "table", "expected"),
    [
        ("wonder_zero_rate.txt", ("State=Ohio", "Year of Death=2021"), "deaths", [650]),
        ("tabnet_mother_age_deaths.csv", ("Idade mãe=15 a 19 anos",), "deaths", [100]),
        ("hmd_input_deaths.txt", ("Sex=female",), "deaths", [120, 20]),
        ("py_demo_minfind.csv", ("geo=UK", "indic_de=INFMORRT"), "published_rates", [3.9]),
    ],
)
def test_where_takes_the_files_own_words(name, where, table, expected):
    (reading,) = read(name, where=where)
    assert reading.tables[table][VALUES.get(table, table)].to_pylist() == expected


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("r_demo_minfind.csv", "-01-01", "/01/01"),
        ("r_demo_minfind.csv", '"freq"', 'A title\n\n"freq"'),
        ("py_demo_minfind.csv", "freq,indic_de,unit", "FREQ,INDIC_DE,UNIT"),
        ("hmd_input_deaths.txt", ",0,1,T", ",0.0,1.0,T"),
        ("hmdhfdplus_deaths_lexis.csv", '"Year"', 'sep=,\n"Year"'),
    ],
)
def test_saved_another_way(tmp_path, name, old, new):
    (tmp_path / name).write_text((CASES / name).read_text().replace(old, new))
    assert read(tmp_path / name)[0].tables == read(name)[0].tables
