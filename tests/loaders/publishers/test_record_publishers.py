"""DATASUS and NCHS: invented records in their layouts, and the real files' published totals."""

import struct
import sys
from functools import partial

import pytest

from firstyear.warehouse.errors import InputError
from tests.loaders.records.record_files import coverage, days, read, rules, totals, write_rows

SIM = "TIPOBITO;DTOBITO;DTNASC;IDADE;SEXO;CODMUNRES"
NCHS = "dob_yy,dob_mm,restatus,sex,aged,recwt,dod_yy,dod_mm"


@pytest.fixture
def write(tmp_path):
    return partial(write_rows, tmp_path)


def sim_year(year, municipality):
    return [f"2;{day:%d%m%Y};{day:%d%m%Y};105;1;{municipality}" for day in days(f"{year}-01-01", f"{year}-12-31")]


def dbf(fields, rows):
    header = struct.pack("<4BIHH20x", 3, 115, 1, 1, len(rows), 33 + 32 * len(fields), 1 + sum(fields.values()))
    header += b"".join(struct.pack("<11sc4xB15x", name.encode(), b"C", width) for name, width in fields.items())
    return header + b"\r" + "".join(rows).encode("latin-1") + b"\x1a"


def test_sim_codes_survive_a_spreadsheet(write):
    rows = [
        "2;1022015;1022015;30;1;2507507",  # Thirty minutes, with the zeros lost and a check digit.
        "2;10042015;02042015;207;2;250750",
        "2;10062015;;305;0;250000",
        "2;10082015;;400;F;250400",
        "2;10092015;01092015;400;M;250400",  # The dates say more than the code.
        "2;10102015;01011930;485;1;250400",
        "2;11102015;;999;1;250400",
        "1;10112015;10112015;;1;250400",
    ]
    reading = read(write("obitos.csv", SIM, rows))
    assert totals(reading, "deaths", "place", "period", "sex", "age") == {
        ("Paraíba", "2015-02", "male", "day 0"): 1,
        ("Paraíba", "2015-04", "female", "day 7"): 1,
        ("Paraíba", "2015-06", "unknown", "month 5"): 1,
        ("Paraíba", "2015-08", "female", "unknown"): 1,
        ("Paraíba", "2015-09", "male", "day 9"): 1,
        ("Paraíba", "2015-10", "male", "unknown"): 1,
    }
    assert (reading.source, reading.skipped) == ("datasus", {"death past the first birthday": 1, "stillbirth": 1})


def test_a_stray_resident_does_not_cover_a_state(write):
    path = write("DORR.csv", SIM, [*sim_year(2015, 140010), "2;10042015;10042015;105;2;120040"])
    reading = read(path)
    assert coverage(reading) == [("Roraima", "2015-01", "2015-12", None, None)]
    assert (reading.rows_kept, rules(reading)) == (365, {"stray_records", "one_municipality"})
    assert totals(read(path, place="Brazil"), "deaths", "place") == {"Brazil": 366}


def test_states_in_one_command_get_each_others_residents(write):
    roraima = write("DORR.csv", SIM, [*sim_year(2015, 140010), "2;10042015;10042015;105;2;120040"])
    acre = write("DOAC.csv", SIM, [*sim_year(2015, 120040), *sim_year(2016, 120040)])
    reading = read(roraima, acre)
    assert totals(reading, "deaths", "place") == {"Roraima": 365, "Acre": 365 + 366 + 1}
    assert coverage(reading) == [
        ("Acre", "2015-01", "2016-12", None, None),
        ("Roraima", "2015-01", "2015-12", None, None),
    ]


def test_a_state_beside_the_national_file_is_refused(write):
    nation = write("DOBR.csv", SIM, sim_year(2015, 140010) + sim_year(2015, 120040))
    with pytest.raises(InputError, match="count them twice"):
        read(nation, write("DORR.csv", SIM, sim_year(2015, 140010)))


def test_municipalities_are_covered_by_their_state(write):
    path = write("DORR.csv", SIM, sim_year(2015, 140010) + sim_year(2015, 140020))
    (row,) = read(path, geography="municipality").tables["coverage"].to_pylist()
    assert (row["place"], row["region"]) == (None, "Roraima")


def test_one_municipality_does_not_cover_its_neighbours(write):
    reading = read(write("city.csv", SIM, sim_year(2015, 140010)), geography="municipality")
    assert coverage(reading) == [("Boa Vista (1400100)", "2015-01", "2015-12", None, None)]


def test_dbf_without_its_deleted_rows(tmp_path):
    rows = [" 010220151120040", "*010320151120040", " 201120152120040"]
    content = dbf({"DTNASC": 8, "SEXO": 1, "CODMUNRES": 6}, rows)
    (tmp_path / "DN.dbf").write_bytes(content)
    cells = totals(read(tmp_path / "DN.dbf"), "births", "place", "sex", "period")
    assert {key for key, n in cells.items() if n} == {("Acre", "male", "2015-02"), ("Acre", "female", "2015-11")}
    (tmp_path / "DN.dbf").write_bytes(content[:-9])
    with pytest.raises(InputError, match="cut short"):
        read(tmp_path / "DN.dbf")


def test_a_selection_of_causes_is_refused(write):
    with pytest.raises(InputError, match="external causes"):
        read(write("DOEXT15.csv", SIM, sim_year(2015, 140010)))


def test_nchs_cohort_and_period_numerators(write):
    both = ["2015,02,1,M,000,1.5,2015,02", "2015,09,2,F,030,1,2015,10", "2015,06,4,F,002,1,2015,06"]
    cohort = write("cohort.csv", NCHS, [*both, "2015,12,1,F,040,1.25,2016,01"])
    period = write("period.csv", NCHS, [*both, "2014,12,1,F,040,1,2015,01"])
    reading = read(cohort)
    assert coverage(reading) == [("United States", "2015-01", "2016-12", "2015-01", "2015-12")]
    assert totals(reading, "deaths", "sex") == {"male": 1.5, "female": 2.25}
    assert coverage(read(period)) == [("United States", "2015-01", "2015-12", None, None)]
    with pytest.raises(InputError, match="cohort files and period files"):
        read(cohort, period)


def test_nchs_denominator_gives_unweighted_births(write):
    rows = ["2015,02,1,M,000,1.5,,", "2015.0,6.0,1.0,M,,,,", "2015,11,3,F,,,,", "2015,11,4,F,,,,"]
    reading = read(write("births.csv", NCHS, rows))
    assert (totals(reading, "births", "sex"), "deaths" in reading.tables) == ({"male": 2, "female": 1}, False)


def test_nchs_numerator_without_dates_of_death(write):
    rows = ["2009,02,1,M,3", "2009,06,1,M,100", "2009,12,1,F,200"]
    reading = read(write("num.csv", "dob_yy,dob_mm,restatus,sex,aged", rows))
    assert totals(reading, "deaths", "birth_period", "period", "flag") == {
        (born, died, "month of death estimated"): 1
        for born, died in [("2009-02", "2009-02"), ("2009-06", "2009-09"), ("2009-12", "2010-07")]
    }


def test_real_infant_deaths_of_brazil(data):
    reading = read(data / "datasus/DOINF21.dbc")
    by_year = {}
    for born, count in totals(reading, "deaths", "birth_period").items():
        by_year[born[:4]] = by_year.get(born[:4], 0) + count
    # 166 have no date of birth, and one aged two months is said to be born in 2019.
    assert by_year == {"2021": 28_389, "2020": 3_300, "unkn": 166 + 1}
    assert sum(n for age, n in totals(reading, "deaths", "age_to_days").items() if age and age <= 7) == 16_747
    assert [row[1:] for row in coverage(reading)] == [("2021-01", "2021-12", None, None)] * 27


def test_real_state_files(data, monkeypatch):
    assert totals(read(data / "datasus/DNAC2009.DBC"), "births", "place") == {"Acre": 16_892}
    monkeypatch.setitem(sys.modules, "datasus_dbc", None)  # As on a Python that it is not built for.
    assert totals(read(data / "datasus/DORR2009.dbc"), "deaths", "place") == {"Roraima": 177}


def test_real_dbc_cut_short(data, tmp_path):
    (tmp_path / "DO.dbc").write_bytes((data / "datasus/DORR2009.dbc").read_bytes()[:50_000])
    with pytest.raises(InputError, match="cut short of its 1,536 rows"):
        read(tmp_path / "DO.dbc")


def test_real_cohort_of_the_united_states(data):
    reading = read(data / "nchs/linkco2015usnum.zip")
    assert (reading.source, reading.rows_kept) == ("nchs", 23_326)
    assert totals(reading, "deaths", "place") == {"United States": pytest.approx(23_461.7, abs=0.05)}
    assert coverage(reading) == [("United States", "2015-01", "2016-12", "2015-01", "2015-12")]
