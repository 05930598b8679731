"""A place is one place, however it is spelt and whichever release stored it."""

import unicodedata
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

import firstyear
from firstyear import lookup
from firstyear.loaders import registry
from firstyear.loaders.places import gazetteer
from firstyear.warehouse.store.spelling import key

FELIX = unicodedata.normalize("NFD", "São Félix")
HEAD = "place,year,births,deaths\n"


def write(folder, **files):
    for name, text in files.items():
        (folder / f"{name}.csv").write_text(text, encoding="utf-8")
    return [folder / f"{name}.csv" for name in files]


def rates(warehouse, source):
    query = """
        select place, round(rate, 3) from rates.estimates
        where source = ? and sex = 'total' and indicator = 'imr' and method = 'conventional'
    """
    return sorted(warehouse.sql(query, [source]).itertuples(index=False, name=None))


@pytest.mark.parametrize(
    "names",
    [
        ["Northia", "NORTHIA", "northia.", "Ｎｏｒｔｈｉａ", " Northia\u200b", "Northia．"],
        ["São Félix", FELIX, "SÃO\xa0 FÉLIX"],
        ["İzmir", "İZMİR"],
        ["Aydın", "AYDIN"],
        ["Αθήνα", "ΑΘΗΝΑ"],
        ["Weißig", "WEISSIG"],
        ["Olho d’Água (Pará)", "Olho d'Água. (PARÁ)"],
    ],
)
def test_spellings_of_one_name(names):
    assert len(set(map(key, names))) == 1


def test_names_that_differ():
    names = ["Pena", "Peña", "Zone 1.1", "Zone 11", "Zone 1 1", "か", "が", ".", "..", "A (Ohio)", "A (Utah)"]
    assert len(set(map(key, names))) == len(names)


@given(st.text(st.characters(categories=["Lu", "Ll"], max_codepoint=0x17F), min_size=1))
def test_case_form_and_a_final_stop_never_count(name):
    assert {key(name.upper()), key(unicodedata.normalize("NFD", name)), key(name + ".")} == {key(name)}


def test_codes_in_full_width_letters(tmp_path):
    (reading,) = registry.read(write(tmp_path, t=HEAD + "ＤＥＵ,2015,900,4\nFRA.,2015,900,4\n"))
    assert reading.tables["births"]["place"].to_pylist() == ["Germany", "France"]


def test_records_under_two_spellings_add_up(tmp_path):
    rows = [f"{place},2015-{m:02d}-03,2015-{m:02d}-05\n" for place in ("NORTHIA", "Northia") for m in range(1, 13)]
    (reading,) = registry.read(write(tmp_path, t="place,date_of_birth,date_of_death\n" + "".join(rows)))
    assert {(row["place"], row["deaths"]) for row in reading.tables["deaths"].to_pylist()} == {("Northia", 2)}
    assert reading.tables["coverage"].num_rows == 1


@pytest.fixture(scope="module")
def spelt(tmp_path_factory):
    folder = tmp_path_factory.mktemp("spelt")
    warehouse = firstyear.connect(folder / "w")
    files = write(
        folder,
        births="place,year,births\nSão Félix,2015,9800\nNorthia,2015,100000\n",
        deaths=f"place,year,deaths\n{FELIX},2015,55\nNORTHIA,2015,405\n",
        typed="place,year,sex,births,deaths\nNORTHIA,2015,female,48800,180\nNorthia.,2015,male,51200,225\n"
        f"{FELIX},2015,male,5000,30\nSão Félix,2015,female,4800,25\n",
        twice=HEAD + "Northia,2015,1000,5\nNORTHIA,2015,1000,7\n",
        ohio="region," + HEAD + "Ohio,Springfield,2015,1000,5\nOhio,Pena,2015,1000,6\n",
        illinois="region," + HEAD + "Illinois,SPRINGFIELD,2015,1000,7\nOHIO,Peña,2015,1000,8\n",
    )
    warehouse.load(files)
    return warehouse


def test_spellings_meet_within_a_file_and_between_files(spelt):
    assert rates(spelt, "typed") == rates(spelt, "births+deaths") == [("Northia", 4.05), ("São Félix", 5.612)]


def test_places_that_differ_stay_apart(spelt):
    assert rates(spelt, "twice") == [("NORTHIA", 7), ("Northia", 5)]
    assert rates(spelt, "illinois") == [("Peña", 8), ("SPRINGFIELD", 7)]
    assert list(spelt.sql("select region from core.places where place = 'Peña'").region) == ["Ohio"]


def test_a_place_is_found_by_any_spelling(spelt):
    with spelt.reading() as connection:
        assert lookup.place_named(connection, FELIX.upper() + ".") == "São Félix"


def test_aliases_take_any_spelling(tmp_path):
    warehouse = firstyear.connect(tmp_path / "w")
    warehouse.load(write(tmp_path, r=HEAD + f"{FELIX},2014,1000,5\nNorthia,2015,1000,6\n"))
    warehouse.alias("SÃO FÉLIX.", "northia")
    assert rates(warehouse, "r") == [("Northia", 5), ("Northia", 6)]
    warehouse.alias("Ｓão Félix", None)
    assert rates(warehouse, "r") == [("Northia", 6), (FELIX, 5)]


def test_a_country_keeps_the_name_that_was_stored(tmp_path, monkeypatch):
    warehouse = firstyear.connect(tmp_path / "w")
    former = {"KGZ": "Kyrgyz Republic", "CIV": "Cote d'Ivoire"}
    index = [{k: replace(p, name=former.get(p.iso_code, p.name)) for k, p in by.items()} for by in gazetteer._index()]
    with monkeypatch.context() as earlier:
        earlier.setattr(gazetteer, "_index", lambda: index)
        warehouse.load(write(tmp_path, r=HEAD + "Kyrgyzstan,2020,158000,2200\nIvory Coast,2020,900000,50000\n"))
    warehouse.load(write(tmp_path, r=HEAD + "Kyrgyzstan,2020,158112,2275\nIvory Coast,2020,900000,50000\n"))
    revised = [("Cote d'Ivoire", 55.556), ("Kyrgyz Republic", 14.389)]
    assert rates(warehouse, "r") == revised
    warehouse.unload(ids=[1])
    assert rates(warehouse, "r") == revised
    with warehouse.reading() as connection:
        assert lookup.place_named(connection, "Kyrgyzstan") == "Kyrgyz Republic"
