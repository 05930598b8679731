"""DATASUS's and NCHS's older and fixed-width layouts, and their counts by group."""

from functools import partial
from pathlib import Path

import pytest

from firstyear.loaders import registry
from firstyear.warehouse.errors import InputError
from tests.helpers import read_csv
from tests.loaders.records.record_files import by_group, days, read, rules, totals, write_rows

CASES = Path(__file__).parents[2] / "cases/records"

# By first position, from NCHS's user guides: a girl of 1,234 g, and her death at 3 days. Then where the birth ends.
ORIGINALS = {
    1990: ({7: "{y}1", 70: "{m}", 78: "21234"}, {213: "0033", 219: "7650", 522: "{y}{m}"}, 212),
    1999: ({7: "{y}1", 79: "2", 81: "1234", 205: "{m}"}, {211: "0033 P072", 223: "1.000000", 524: "{y}{m}"}, 210),
    2003: (
        {15: "{y}{m}", 138: "1", 436: "F", 467: "1234"},
        {755: "0033", 767: "P072", 776: "1.000000", 1071: "{y}", 1141: "{m}"},
        750,
    ),
    2010: (
        {15: "{y}{m}", 138: "1", 436: "F", 467: "1234"},
        {872: "0033", 884: "P072", 893: "1.000000", 1188: "{y}", 1258: "{m}"},
        867,
    ),
    2021: (
        {9: "{y}{m}", 104: "1", 475: "F", 512: "1234"},
        {1356: "0033", 1368: "P072", 1377: "1.000000", 1672: "{y}", 1742: "{m}"},
        1345,
    ),
}


@pytest.fixture
def write(tmp_path):
    return partial(write_rows, tmp_path)


def original(path, year, fields, width=0):
    lines = []
    for month in range(1, 13):
        line = ""
        for first, text in sorted(fields.items()):
            line = line.ljust(first - 1) + text.format(y=year, m=f"{month:02}")
        lines.append(line.ljust(width))
    path.write_bytes("\r\n".join([*lines, ""]).encode())
    return path


def by_first_day(reading):
    return totals(reading, "deaths", "age_from_days")


def test_sim_and_sinasc_before_1996():
    deaths, births = read(CASES / "sim_before_1996.csv"), read(CASES / "sinasc_before_1996.csv")
    assert by_first_day(deaths) == {0: 12, 3: 12}
    assert (totals(deaths, "deaths", "place"), deaths.skipped.total()) == ({"Sergipe": 24}, 12)
    assert totals(births, "births", "place", "sex") == {("Roraima", "male"): 24, ("Roraima", "female"): 24}


def test_old_sim_dates_and_ages_that_stop_short(write):
    rows = [f"2,79{month:02},,{age},2800308" for month in range(1, 13) for age in (100, 300)]
    reading = read(write("old.csv", "TIPOBITO,DATAOBITO,DATANASC,IDADE,MUNIRES", rows))
    assert totals(reading, "deaths", "age") == {"day 0": 12, "28-364 days": 12}
    assert totals(reading, "deaths", "period")["1979-03"] == 2


def test_the_real_files_before_1996(data):
    deaths = read(data / "datasus/DORPI93.DBC")
    # 345 are neonatal by their codes. 104 more have the code for "under one year", and died within a day of birth.
    assert sum(count for day, count in by_first_day(deaths).items() if day is not None and day < 28) == 345 + 104
    assert by_group(deaths, "deaths", "cause", "icd_revision") == {9: 908}
    assert "outside_coverage" in rules(read(data / "datasus/DNRRR94.DBC"))  # It all but stops in October.
    assert read(data / "datasus/DNRRR94.DBC", covers="1994").rows_kept == 4302


@pytest.mark.parametrize(
    ("measure", "file"), [("births", "DNAC2009.DBC"), ("deaths", "DOAC2009.dbc"), ("deaths", "DOAC2019.dbc")]
)
def test_acre_by_birthweight(data, measure, file):
    rows = [row for row in read_csv(data / "expected/birthweight_counts.csv") if row["year"] == file[4:8]]
    expected = {float(row["from_grams"]) if row["from_grams"] else None: int(row[measure]) for row in rows}
    assert by_group(read(data / "datasus" / file), measure, "birthweight", "from_value") == expected


def test_the_united_states_by_birthweight_and_gestation(data):
    reading, rows = (
        read(data / "nchs/linkco2015usnum.zip"),
        read_csv(data / "expected/usa2015_deaths_by_weight_gestation.csv"),
    )
    for dimension, variable in (("birthweight", "birthweight_g"), ("gestation", "obstetric_weeks")):
        own = (row for row in rows if row["variable"] == variable)
        expected = {float(row["from"]) if row["from"] else None: float(row["weighted"]) for row in own}
        assert by_group(reading, "deaths", dimension, "from_value") == pytest.approx(expected, abs=0.01)
    assert {"White", "Black or African American"} < by_group(reading, "deaths", "race").keys()


def test_sim_fetal_deaths_beside_its_infant_deaths(write):
    year = days("2021-01-01", "2021-12-31")
    header = "TIPOBITO,DTOBITO,DTNASC,IDADE,CODMUNRES"
    fetal = write("DOFET21.csv", header, [f"1,{day:%d%m%Y},,,120040" for day in year[::2]])
    infant = write("DOINF21.csv", header, [f"2,{day:%d%m%Y},{day:%d%m%Y},105,120040" for day in year])
    stillbirths, deaths = registry.read([fetal, infant])
    assert totals(stillbirths, "stillbirths", "place", "period", "definition") == {
        ("Acre", "2021", "20 weeks or 500 g"): 183
    }
    assert "stillbirths" not in deaths.tables


def test_sim_without_its_dates_of_death_is_not_read_as_births(write):
    rows = [f"{day:%d%m%Y},120040,203,P072" for day in days("2021-01-01", "2021-12-28")]
    assert by_first_day(read(write("extract.csv", "DTNASC,CODMUNRES,IDADE,CAUSABAS", rows))) == {3: 362}
    with pytest.raises(InputError, match="a file of deaths"):
        read(write("extract.csv", "DTNASC,CODMUNRES,OTHER,CAUSABAS", rows))


def test_nchs_older_names_and_a_fixed_width_numerator():
    assert by_first_day(read(CASES / "linkco1999us_num.csv")) == pytest.approx({2: 12.12})
    assert totals(read(CASES / "VS20LINK_USNUMPUB.txt"), "deaths", "period", "sex", "age") == {
        (f"2020-{month:02}", "male", "day 3"): 1 for month in range(1, 13)
    }


def test_nchs_ages_in_five_classes():
    found = by_first_day(read(CASES / "linkpe2020usnum_ager5.csv"))
    assert found == {0: 72, 7: 24, 28: 24}


def test_an_infant_of_365_days_counts_and_missing_weights_are_said():
    assert read(CASES / "nchs_num_day365.csv").rows_kept == 121
    unweighted = read(CASES / "linkpe2020usnum_noweight.csv")
    assert (unweighted.rows_kept, rules(unweighted)) == (120, {"unweighted_records"})


@pytest.mark.parametrize(
    ("name", "column", "options"),
    [
        ("extract.csv", "ucod", {}),
        ("linkpe2020usnum.csv", "other", {}),
        ("linkpe2020usnum.csv", "aged", {"records": "births"}),
    ],
)
def test_an_nchs_file_of_deaths_is_never_read_as_births(write, name, column, options):
    with pytest.raises(InputError, match="deaths"):
        read(write(name, f"dob_yy,dob_mm,{column}", [(2020, month, 72) for month in range(1, 13)]), **options)


@pytest.mark.parametrize("year", ORIGINALS)
def test_nchs_originals_are_told_apart_by_their_content(tmp_path, year):
    birth, death, width = ORIGINALS[year]
    deaths = read(original(tmp_path / "one.dat", year, birth | death))
    assert totals(deaths, "deaths", "sex", "age") == {("female", "day 3"): 12}
    assert by_group(deaths, "deaths", "cause", "icd_revision") == {9 if year < 1999 else 10: 12}
    births = read(original(tmp_path / "other.dat", year, birth, width))
    assert by_group(births, "births", "birthweight", "period", "category") == {(str(year), "1000-1499 g"): 12}


def test_an_original_that_was_cut_short_is_refused(tmp_path):
    birth, death, _ = ORIGINALS[2021]
    path = original(tmp_path / "VS21LINK.USNUMPUB", 2021, birth | death)
    path.write_bytes(path.read_bytes()[:-100])
    with pytest.raises(InputError, match=r"row 12.*shorter"):
        read(path)
