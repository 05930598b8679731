"""Any kind of file may hold a table, records or a survey."""

import datetime
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from firstyear.warehouse.errors import InputError
from tests.loaders.files.written_files import counts, read, save
from tests.loaders.surveys.survey_files import births, history

KINDS = [".csv", ".xlsx", ".parquet", ".dta", ".sav", ".xpt", ".dbf"]
TABLE = pd.DataFrame({"place": ["Nörd", "Süd"], "year": 2015, "births": [51200, 700], "imr": [4.375, 10.0]})
DAYS = [datetime.date(2015, 1, 1) + datetime.timedelta(days) for days in range(365)]


@pytest.mark.parametrize("suffix", KINDS)
def test_a_plain_table(tmp_path, suffix):
    reading = read(save(TABLE, tmp_path / f"t{suffix}"))
    assert (reading.format, counts(reading)) == ("table", {"Nörd": 51200, "Süd": 700})
    assert sorted(reading.tables["published_rates"]["rate"].to_pylist()) == [4.375, 10]


@pytest.mark.parametrize("suffix", KINDS)
def test_records(tmp_path, suffix):
    frame = pd.DataFrame({"place": ["Nörd"] * 365 + ["Süd"] * 730, "dob": DAYS * 3, "sex": 2})
    reading = read(save(frame, tmp_path / f"r{suffix}"))
    assert (reading.format, counts(reading)) == ("records", {"Nörd": 365, "Süd": 730})
    assert "female" in reading.tables["births"]["sex"].to_pylist()


def test_a_survey_in_dbase(tmp_path):
    frame = births().dropna(axis=1).assign(b7=[0, 0, 0, 12, 4, 24])
    assert (
        history(read(save(frame, tmp_path / "s.dbf")))["birth_cmc"]
        == history(read(save(frame, tmp_path / "s.dta")))["birth_cmc"]
    )


@pytest.mark.parametrize("suffix", [".dta", ".sav"])
def test_value_labels_stand_for_their_codes(tmp_path, suffix):
    labels = {"place": {1: "Nörd", 2: "Süd"}, "sex": {0: "Female", 1: "Male"}}
    table = pd.DataFrame({"place": [1, 2], "sex": 0, "year": 2015, "births": [10, 20]})
    records = pd.DataFrame({"place": [1] * 365 + [2] * 730, "dob": DAYS * 3, "sex": 0})
    for frame, expected in ((table, {"Nörd": 10, "Süd": 20}), (records, {"Nörd": 365, "Süd": 730})):
        reading = read(save(frame, tmp_path / f"t{suffix}", labels=labels))
        assert counts(reading) == expected
        assert {row["sex"] for row in reading.tables["births"].to_pylist() if row["births"]} == {"female"}


def test_a_publishers_codes_are_read_and_not_their_labels(tmp_path):
    frame = pd.DataFrame({"dob_yy": 2015, "dob_mm": list(range(1, 13)) * 3, "restatus": [1] * 24 + [4] * 12})
    reading = read(save(frame, tmp_path / "n.dta", labels={"restatus": {1: "Resident", 4: "Foreign"}}))
    assert (reading.format, counts(reading)) == ("nchs", {"United States": 24})


def test_statas_months_and_short_floats(tmp_path):
    frame = pd.DataFrame({"period": pd.to_datetime(["2015-03-01"]), "births": [100], "imr": np.float32([5.8])})
    frame.to_stata(tmp_path / "m.dta", write_index=False, convert_dates={"period": "tm"})
    (rate,) = read(tmp_path / "m.dta", place="Nord").tables["published_rates"].to_pylist()
    assert (rate["period"], rate["rate"]) == ("2015-03", 5.8)


@pytest.mark.parametrize("suffix", [".dta", ".sav", ".dbf"])
@pytest.mark.parametrize(
    "frame", [pd.DataFrame({"year": range(1600, 2000), "births": 1000}), pd.DataFrame({"dob": DAYS})]
)
def test_a_file_that_is_cut_short_is_refused(tmp_path, suffix, frame):
    path = save(frame, tmp_path / f"t{suffix}")
    path.write_bytes(path.read_bytes()[:-600])
    with pytest.raises(InputError, match=r"damaged or cut short"):
        read(path, place="Nord")


def wide(path, columns, days):
    header = ",".join([*(f"question_{number}" for number in range(columns - 1)), "birth_date"])
    path.write_text("\n".join([header, *(f"{'1,' * (columns - 1)}{day}" for day in days), ""]))
    return path


def test_too_many_columns_of_records_are_named(tmp_path):
    with pytest.raises(InputError, match=r"row 1: .*limit of 50,000 columns"):
        read(wide(tmp_path / "r.csv", 60_000, DAYS[:3]))


def test_records_whose_header_is_longer_than_the_files_head(tmp_path):
    assert counts(read(wide(tmp_path / "r.csv", 5_500, DAYS[::10]), place="Nord", covers="2015")) == {"Nord": 37}


def test_a_small_csv_imports_no_reader_that_it_does_not_need(tmp_path):
    path = save(TABLE, tmp_path / "t.csv")
    code = "import sys; from firstyear.loaders import registry as r; list(r.read(sys.argv[1])); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code, path], capture_output=True, text=True, check=True).stdout
    readers = {"workbooks", "stray_cells", "stat_packages", "stata", "dbase", "parquet", "scans"}
    unneeded = {"olefile", "pyreadstat", "python_calamine", "pyspark", "scipy", "datasus_dbc"}
    assert not set(modules.split()) & (unneeded | {f"firstyear.loaders.files.{name}" for name in readers})
