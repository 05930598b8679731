"""Counts by cause and by group, and stillbirths, from plain files of records."""

from collections import Counter
from datetime import date, timedelta
from functools import partial

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from firstyear.loaders.records.trait_values import icd_revisions
from firstyear.warehouse.errors import InputError
from tests.loaders.records.record_files import by_group, days, read, rules, totals, write_rows

YEAR = days("2019-01-01", "2019-12-31")[::5]  # 73 days.


@pytest.fixture
def write(tmp_path):
    return partial(write_rows, tmp_path)


def births_with(write, header, values, **options):
    """A year of births in which each value is met once, and the first in all the other records."""
    rows = [f'{day},"{value}"' for day, value in zip(YEAR, [*values, *values[:1] * len(YEAR)], strict=False)]
    return read(write("register.csv", f"birth_date,{header}", rows), place="Arden", **options)


@pytest.mark.parametrize(
    ("header", "dimension", "values", "starts"),
    [
        ("bwt", "birthweight", ["3200", "499", "500", "2499.9", "2,500", "5100"], [3000, 0, 500, 2000, 2500, 4000]),
        ("Birthweight (kg)", "birthweight", ["3.2", "0.45", "1,5", "4"], [3000, 0, 1500, 4000]),
        ("birthweight_lbs", "birthweight", ["7", "5.5", "2.1"], [3000, 2000, 500]),
        ("birth weight", "birthweight", ["7.25", "5.5", "8.9"], [3000, 2000, 4000]),
        ("Peso al nacer", "birthweight", ["2500 a 2999", "1500 a 2499", "Menos de 1500"], [2500, 1500, 0]),
        ("gest_age", "gestation", ["40", "21", "22", "36+6", "37w0d", "27.9", "42"], [39, 0, 22, 34, 37, 24, 42]),
        ("gestation_days", "gestation", ["280", "258", "259", "154"], [39, 34, 37, 22]),
        ("Age of mother", "mother_age", ["30", "14", "19", "20", "52"], [30, 0, 15, 20, 45]),
    ],
)  # fmt: skip
def test_a_measure_goes_into_its_band_whatever_its_unit(write, header, dimension, values, starts):
    expected = Counter(starts) + Counter({starts[0]: len(YEAR) - len(starts)})
    assert by_group(births_with(write, header, values), "births", dimension, "from_value") == expected


def test_a_missing_or_impossible_value_is_unknown(write):
    reading = births_with(write, "birthweight", ["3200", "", "NA", "9999", "0", "-1", "Not stated", "35"])
    assert by_group(reading, "births", "birthweight") == {"3000-3499 g": 66, "unknown": 7}


def test_numbers_take_the_wider_bands_that_other_records_give(write):
    reading = births_with(write, "gestation", ["40", "33", "35", *["32-36 weeks"] * 5])
    assert by_group(reading, "births", "gestation") == {"39-41 weeks": 66, "32-36 weeks": 7}


def test_a_flag_is_not_taken_for_the_measure_that_it_names(write):
    assert "births_by_group" not in births_with(write, "low_birth_weight", ["0", "1"]).tables
    kept = births_with(write, "low_birth_weight", ["0", "1"], keep=("low_birth_weight",))
    assert by_group(kept, "births", "low_birth_weight") == {"0": 72, "1": 1}


def test_any_column_can_be_kept_in_one_spelling(write):
    reading = births_with(write, "Smoker", ["No", "yes", "NO", " no", "?"], keep=("smoker",))
    assert by_group(reading, "births", "smoker") == {"No": 71, "yes": 1, "unknown": 1}
    assert "births_by_group" not in births_with(write, "Smoker", ["No", "yes"]).tables


def test_a_column_that_is_absent_or_tells_records_apart_is_not_kept(write):
    rows = [f"{day},{number}" for number, day in enumerate(days("2019-01-01", "2019-12-31"))]
    path = write("register.csv", "birth_date,id", rows)
    with pytest.raises(InputError, match="no column 'smoker' to keep"):
        read(path, keep=("smoker",))
    with pytest.raises(InputError, match="365 different values"):
        read(path, keep=("id",))


@pytest.mark.parametrize("spelling", ["%Y-%m-%d", "%d/%m/%Y", "%d%m%Y", "%d %b %Y 10:30", "%d.%m.%y"])
def test_groups_hold_the_births_of_each_year_and_no_others(write, spelling):
    rows = [f"{day:{spelling}},Twin" for day in days("2018-01-01", "2019-12-31")]
    unreadable = date(2019, 12, 30).strftime(spelling.replace("%m", "13").replace("%b", "Xyz"))
    reading = read(
        write("register.csv", "birth_date,plurality", [*rows, f"{unreadable},Twin", ",Twin"]), date_order="dmy"
    )
    assert by_group(reading, "births", "plurality", "period") == {"2018": 365, "2019": 365}


@settings(max_examples=8)
@given(st.randoms(use_true_random=False))
def test_a_linked_file_is_counted_as_a_loop_over_its_records_would(tmp_path_factory, random):
    rows, born, died = [], Counter(), Counter()
    for day in YEAR:
        grams, weight = random.randrange(300, 4400), random.choice([1, 2.5])
        age = random.choice([None, None, None, 0, 6, 7, 27, 28, 200, 400])
        rows.append((day, "" if age is None else day + timedelta(age), grams, weight))
        born[grams // 500 * 500] += weight
        if age is not None and age < 365:
            died[grams // 500 * 500, min(edge for edge in (7, 28, 365) if age < edge)] += weight
    path = write_rows(tmp_path_factory.mktemp("linked"), "x.csv", "birth_date,death_date,bwt,sample weight", rows)
    reading = read(path, records="linked", followed_to="2020-12-31")
    assert by_group(reading, "births", "birthweight", "from_value") == born
    found = Counter()
    for row in reading.tables["deaths_by_group"].to_pylist() if died else ():
        assert row["linked"]
        found[row["from_value"], 365 if row["age_to_days"] > 28 else row["age_to_days"]] += row["deaths"]
    assert found == died


def test_causes_are_kept_as_written_with_their_revision(write):
    causes = ["P07.2", "q249", "R95 Sudden infant death", "", "Prematurity"]
    rows = [(day, day, causes[min(at, 4)]) for at, day in enumerate(YEAR)]
    reading = read(write("register.csv", "birth_date,death_date,Underlying cause", rows))
    assert by_group(reading, "deaths", "cause", "category", "icd_revision") == {
        ("P07.2", 10): 1, ("q249", 10): 1, ("R95", 10): 1, ("unknown", None): 1, ("Prematurity", None): 69
    }  # fmt: skip


def test_codes_that_both_revisions_have_go_with_the_others():
    assert icd_revisions({"7650": 9, "798.0": 5, "E911": 1}, is_icd=False) == {"7650": 9, "798.0": 9, "E911": 9}
    assert icd_revisions({"P072": 9, "E849": 1}, is_icd=False) == {"P072": 10, "E849": 10}
    assert icd_revisions({"101": 9, "102": 5}, is_icd=False) == {}  # An office's own list.


def test_stillbirths_are_counted_apart_with_their_zeros(write):
    rows = [(day, place, "live birth") for day in days("2019-01-01", "2020-02-29") for place in ("North", "South")]
    rows += [("2019-03-04", "North", "stillbirth")] * 2 + [("2020-02-04", "North", "stillborn")]
    reading = read(write("register.csv", "birth_date,place,outcome", rows))
    assert totals(reading, "stillbirths", "place", "period") == {
        ("North", "2019"): 2, ("North", "2020-01"): 0, ("North", "2020-02"): 1,
        ("South", "2019"): 0, ("South", "2020-01"): 0, ("South", "2020-02"): 0,
    }  # fmt: skip
    assert totals(reading, "births", "place") == {"North": 425, "South": 425}


def test_a_file_of_stillbirths_alone_gives_nothing_else(write):
    reading = read(write("register.csv", "birth_date", [str(day) for day in YEAR]), records="stillbirths")
    assert totals(reading, "stillbirths", "period") == {"2019": 73}
    assert not reading.tables.keys() & {"births", "deaths", "coverage"}


def test_a_few_stillbirths_among_deaths_give_no_count(write):
    rows = [(day, day, "stillbirth" if at < 2 else "died") for at, day in enumerate(YEAR)]
    reading = read(write("register.csv", "birth_date,death_date,outcome", rows))
    assert "stillbirths" not in reading.tables
    assert "stillbirths_set_aside" in rules(reading)


@pytest.mark.parametrize(("name", "header"), [("infant_deaths.csv", "when"), ("register.csv", "cause of death")])
def test_deaths_with_no_date_of_death_are_not_read_as_births(write, name, header):
    path = write(name, f"birth_date,{header}", [(day, "P072") for day in YEAR])
    with pytest.raises(InputError, match="no column gives the date of death"):
        read(path)
    assert read(path, records="births").rows_kept == 73
