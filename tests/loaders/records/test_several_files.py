"""Files of one command: which share a source, which are added up, and what the load is called."""

import hashlib

import pandas as pd
import pytest

from firstyear.loaders import registry
from firstyear.loaders.options import Options
from firstyear.warehouse.errors import InputError

BIRTHS, DEATHS = "year,births\n2015,1000\n", "year,deaths\n2015,7\n"
BORN = "dob\n2015-01-15\n2015-06-01\n2015-12-20\n"


@pytest.fixture
def read(tmp_path):
    def read(files, **options):
        for name, text in files.items():
            (tmp_path / name).write_text(text)
        return list(registry.read([tmp_path / name for name in files], Options(**options)))

    return read


@pytest.mark.parametrize(
    ("files", "sources"),
    [
        ({"deaths.csv": DEATHS, "births.csv": BIRTHS}, ["births+deaths"] * 2),
        ({"births.csv": BORN, "deaths.csv": DEATHS}, ["births+deaths"] * 2),
        ({"north_births.csv": BIRTHS, "north_infant_deaths.csv": DEATHS}, ["north"] * 2),
        ({"a_births.csv": BIRTHS, "b_births.csv": BIRTHS, "b_deaths.csv": DEATHS}, ["a_births", "b", "b"]),
        ({"births.csv": BIRTHS, "census.csv": DEATHS, "register.csv": DEATHS}, ["births", "census", "register"]),
        ({"births.csv": BIRTHS, "whole.csv": "year,births,deaths\n2016,9,1\n"}, ["births", "whole"]),
        ({"births.csv": BIRTHS, "deaths.csv": "source,year,deaths\nsurvey,2015,7\n"}, ["births", "survey"]),
    ],
)
def test_births_and_deaths_meet_where_they_plainly_belong_together(read, files, sources):
    assert [reading.source for reading in read(files)] == sources


def test_the_shared_source_is_stated_and_can_be_overruled(read):
    files = {"births.csv": BIRTHS, "deaths.csv": DEATHS}
    assert all("meet in the source 'births+deaths'" in reading.understood[-1] for reading in read(files))
    assert {reading.source for reading in read(files, source="mine")} == {"mine"}


def test_parts_are_one_load_that_names_them_all(read):
    other = "dob\n2015-03-03\n"
    (reading,) = read({"b-part-1.csv": BORN, "b-part-2.csv": other})
    assert (reading.file, reading.source, reading.rows_kept) == ("b-part-1.csv + b-part-2.csv", "b", 4)
    assert "Passed over" not in " ".join(reading.understood)
    assert reading.inputs[0].sha256 == hashlib.sha256(BORN.encode()).hexdigest() != reading.sha256
    assert read({"b-part-1.csv": BORN, "b-part-2.csv": other.replace("03\n", "04\n")})[0].sha256 != reading.sha256


def test_a_folder_that_spark_wrote(tmp_path):
    (folder := tmp_path / "births.parquet").mkdir()
    for number, day in enumerate(("2015-01-05", "2015-12-25")):
        pd.DataFrame({"birth_date": [day]}).to_parquet(folder / f"part-0000{number}-c000.snappy.parquet")
    for marker in ("_SUCCESS", "._SUCCESS.crc", "_committed_123"):
        (folder / marker).touch()
    (reading,) = registry.read([folder])
    assert (reading.source, reading.rows_kept) == ("births", 2)
    (folder / "_delta_log").mkdir()
    with pytest.raises(InputError, match="_delta_log"):
        list(registry.read([folder]))


def test_a_table_in_spark_needs_the_engine():
    with pytest.raises(InputError, match=r"spark:registry\.births: it names a table in Spark"):
        list(registry.read(["spark:registry.births"]))


@pytest.mark.parametrize(
    "text",
    [
        "child_dob,child_dod,sexo\n2020-01-15,2020-01-16,H\n2020-06-01,,M\n2020-12-20,2021-02-01,M\n",
        "birth_year,birth_month,birth_day,death_year,death_month,death_day,sex\n"
        "2020,1,15,2020,1,16,M\n2020,6,1,,,,F\n2020,12,20,2021,2,1,F\n",
    ],
)
def test_three_people(read, text):
    (reading,) = read({"people.csv": text})
    deaths = reading.tables["deaths"].select(["place", "sex", "period", "age_from_days"]).to_pylist()
    assert [tuple(row.values()) for row in deaths] == [
        ("unspecified", "male", "2020-01", 1),
        ("unspecified", "female", "2021-02", 30.4375),
    ]
    assert sum(reading.tables["births"]["births"].to_pylist()) == 3
