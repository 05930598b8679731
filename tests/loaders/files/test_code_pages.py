"""Text and files' names that are not UTF-8."""

import os
import sys
import zipfile

import pandas as pd
import pytest

import firstyear
from tests.loaders.files.test_tabular import DAYS
from tests.loaders.files.written_files import counts, dbase, read, save
from tests.loaders.surveys.survey_files import births

NAMES = [
    ("cp850", "São Paulo, Pará, Ceará"),
    ("cp1254", "İstanbul, Muğla, Şanlıurfa"),
    ("cp1254", "Kadıköy, Beşiktaş, Üsküdar"),
    ("cp857", "Kadıköy, Beşiktaş, Üsküdar"),
    ("cp1252", "Sète, Besançon, Alès"),
    ("cp1252", "Hafnarfjörður, Þorlákshöfn, Búðardalur"),
    ("mac-roman", "Düren, Köthen, Gießen"),
    ("cp1250", "Łomża, Częstochowa, Świnoujście"),
    ("cp852", "Győr, Hódmezővásárhely, Pécs"),
    ("cp1257", "Šiauliai, Panevėžys, Kėdainiai"),
    ("cp1251", "Тверь, Самара, Новосибирск"),
    ("koi8-r", "Тверь, Самара, Новосибирск"),
    ("cp1253", "Πάτρα, Λάρισα, Ηράκλειο"),
    ("cp1256", "القاهرة, الجيزة, أسوان"),
    ("gb18030", "北京市, 上海市, 广东省"),
    ("cp932", "東京都, 北海道, さいたま市"),
    ("cp1251", "МОСКВА, САМАРА, ТУЛА"),
    ("cp949", "서울특별시, 부산광역시, 경기도"),
]


def table(names):
    return pd.DataFrame({"place": names, "year": 2019, "births": 50_000})


def warned(reading):
    return [finding.message for finding in reading.findings if finding.rule == "unclear_encoding"]


@pytest.mark.parametrize(("page", "names"), NAMES)
def test_the_code_page_is_found(tmp_path, page, names):
    reading = read(save(table(names.split(", ")), tmp_path / "t.csv", page))
    assert set(counts(reading)) == set(names.split(", "))
    assert any("not UTF-8" in line for line in reading.understood)


@pytest.mark.parametrize("suffix", [".csv", ".dbf", ".dta"])
@pytest.mark.parametrize(("page", "names"), NAMES[:2])
def test_tables_records_and_surveys_alike(tmp_path, suffix, page, names):
    names = names.split(", ")
    records = pd.DataFrame({"place": names * 365, "dob": [f"{day}" for day in DAYS for _ in names]})
    for frame in (table(names), records):
        reading = read(save(frame, tmp_path / f"t{suffix}", page))
        assert (set(counts(reading)), warned(reading)) == (set(names), [])
    survey = births(v024=names * 2).dropna(axis=1).assign(b7=0)
    kept = read(save(survey, tmp_path / f"s{suffix}", page)).tables["survey_categories"].to_pylist()
    assert {row["category"] for row in kept if row["dimension"] == "region"} == set(names)


@pytest.mark.parametrize("suffix", [".csv", ".dbf", ".dta"])
def test_where_it_is_unclear_the_load_warns_and_the_user_can_settle_it(tmp_path, suffix):
    path = save(table(["Běla"]), tmp_path / f"t{suffix}", "cp1250")
    (message,) = warned(read(path))
    assert all(part in message for part in ("Bìla", "Běla", "--encoding"))
    reading = read(path, encoding="cp1250")
    assert (set(counts(reading)), warned(reading)) == ({"Běla"}, [])


def test_a_dbase_file_declares_its_code_page(tmp_path):
    (tmp_path / "t.dbf").write_bytes(dbase(table(["Běla"]), "cp1250", language=0xC8))
    assert set(counts(read(tmp_path / "t.dbf"))) == {"Běla"}


@pytest.mark.skipif(sys.platform != "linux", reason="other systems keep names as Unicode")
@pytest.mark.parametrize("suffix", [".csv", ".parquet", ".dta", ".xlsx"])
def test_names_in_latin_1(tmp_path, suffix):
    folder = tmp_path / os.fsdecode("année".encode("latin-1"))
    folder.mkdir()
    path = folder / os.fsdecode(f"région{suffix}".encode("latin-1"))
    save(pd.DataFrame({"dob": DAYS}), tmp_path / f"r{suffix}").rename(path)
    for given, name in ((path, f"région{suffix}"), (folder, f"année/région{suffix}")):
        reading = read(given, place="Nord")
        assert (reading.file, reading.source, counts(reading)) == (name, "région", {"Nord": 365})


@pytest.mark.skipif(sys.platform != "linux", reason="other systems keep names as Unicode")
def test_a_name_in_latin_1_is_stored(tmp_path):
    path = save(table(["Nord"]), tmp_path / "t.csv").rename(tmp_path / os.fsdecode(b"ann\xe9e.csv"))
    with firstyear.Warehouse(tmp_path / "w") as warehouse:
        (result,) = warehouse.load(path)
    assert (result.file, result.source) == ("année.csv", "année")


@pytest.mark.parametrize("page", ["latin-1", "cp850", "utf-8"])
def test_names_in_a_zip_that_does_not_say_their_encoding(tmp_path, page):
    name = "région.csv".encode(page)
    with zipfile.ZipFile(path := tmp_path / "z.zip", "w") as archive:
        archive.writestr("#" * len(name), "year,births\n2015,10\n")
    path.write_bytes(path.read_bytes().replace(b"#" * len(name), name))
    assert read(path, place="Nord").file == "z.zip/région.csv"
