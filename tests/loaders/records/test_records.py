"""Plain tables of records. Every expected figure is counted by hand from the rows, or known from the simulation."""

import random
from collections import Counter
from datetime import date, timedelta
from functools import partial

import pandas as pd
import pytest

from benchmarks.generate_records import write_records
from firstyear.loaders import registry
from firstyear.loaders.files import InputFile
from firstyear.loaders.options import Options
from firstyear.loaders.records import plain_records
from firstyear.warehouse.errors import FirstyearError, InputError
from firstyear.warehouse.resources import Resources
from tests.loaders.records.record_files import coverage, days, read, rules, totals, write_rows


@pytest.fixture
def write(tmp_path):
    return partial(write_rows, tmp_path)


def lives(first, last, a_day=6, risk=0.3):
    """Simulated dates of birth and of death."""
    chance = random.Random(1)
    return [
        (born, born + timedelta(int(365 * chance.random() ** 3)) if chance.random() < risk else None)
        for born in days(first, last)
        for _ in range(a_day)
    ]


def test_births_are_dense_with_zeros(write):
    rows = ["North,M,2015-01-20", "North,F,2015-06-02", "North,,2015-12-30", "South,male,2015-06-30"]
    reading = read(write("register.csv", "Place,Sex,Date of birth", rows))
    cells = totals(reading, "births", "place", "sex", "period")
    assert len(cells) == 2 * 2 * 12 + 1
    assert {key for key, count in cells.items() if count} == {
        ("North", "male", "2015-01"),
        ("North", "female", "2015-06"),
        ("North", "unknown", "2015-12"),
        ("South", "male", "2015-06"),
    }
    assert (reading.source, reading.format, reading.rows_kept) == ("register", "records", 4)


def test_spellings_of_a_place_meet_and_namesakes_stay_apart(write):
    rows = ["Ashby,East", "ASHBY,East", "Newby,East", "Newby,West"]
    reading = read(write("b.csv", "place,region,dob", [f"{row},2015-06-15" for row in rows]))
    assert totals(reading, "births", "place") == {"Ashby": 2, "Newby (East)": 1, "Newby (West)": 1}


def test_the_rule(write):
    rows = [
        "2015-01-01,2015-01-07,,no",  # Day 6.
        "2015-02-01,2015-02-08,6,no",  # Six completed days can span seven dates.
        "2015-03-01,2015-03-29,,no",  # Day 28.
        "2014-04-10,2015-04-09,,no",  # The eve of the birthday.
        "2014-04-10,2015-04-10,,no",  # The birthday.
        "2015-05-05,2015-05-05,,yes",
        "2015-06-09,2015-06-01,,no",
        "2016-07-01,2015-07-03,2,no",  # Born after dying, but with an age.
        "2015-01-01,2015-08-04,3,no",  # The age wins, and rules out January.
        ",2015-09-15,40,no",
        ",2015-10-15,,no",
        "2015-10-31,,1,no",  # Died on 1 November.
        "2015-12-01,,,no",
    ]
    reading = read(write("deaths.csv", "dob,dod,age_at_death_days,stillbirth", rows), place="Chile")
    assert totals(reading, "deaths", "period", "age", "birth_period") == {
        ("2015-01", "day 6", "2015-01"): 1,
        ("2015-02", "day 6", "2015-02"): 1,
        ("2015-03", "28-30 days", "2015-03"): 1,
        ("2015-04", "month 11", "2014-04"): 1,
        ("2015-07", "day 2", "unknown"): 1,
        ("2015-08", "day 3", "unknown"): 1,
        ("2015-09", "month 1", "unknown"): 1,
        ("2015-10", "unknown", "unknown"): 1,
        ("2015-11", "day 1", "2015-10"): 1,
    }
    assert reading.skipped == {
        "death past the first birthday": 1,
        "stillbirth": 1,
        "death before birth": 1,
        "no date of death": 1,
    }
    assert rules(reading) == {
        *("death_before_birth", "age_disagrees_with_dates", "missing_age", "missing_birth_date", "missing_death_date")
    }
    assert coverage(reading) == [("Chile", "2015-01", "2015-12", None, None)]


def test_day_365_of_a_leap_year_is_before_the_birthday(write):
    reading = read(write("d.csv", "dob,dod", ["2015-06-10,2016-06-09"]), place="Chile")
    assert totals(reading, "deaths", "age") == {"month 11": 1}


def test_ages_in_words(write):
    ages = ["5 hours", "30 h", "1-6 days", "2 weeks", "3 months", "1 year", "unknown"]
    rows = [(f"2015-{month:02}-10", age) for month, age in enumerate(ages, 3)]
    reading = read(write("d.csv", "death_date,age", rows), place="Chile")
    assert totals(reading, "deaths", "age") == dict.fromkeys(
        ["day 0", "day 1", "0-6 days", "7-27 days", "month 3", "unknown"], 1
    )


def test_ages_in_whole_months_keep_the_first_month_together(write):
    rows = [(f"2015-{month:02}-10", age) for month in range(1, 13) for age in (0, 0, 4)]
    reading = read(write("d.csv", "death_date,age_months", rows), place="Chile")
    assert totals(reading, "deaths", "age_from_days", "age_to_days") == {(0, 30.4375): 24, (121.75, 152.1875): 12}


def test_weights_are_summed_and_subgroups_stand_beside_all(write):
    rows = ["a;2015-02-01;1,5", "a;2015-07-01;2", "b;2015-11-01;0,25"]
    reading = read(write("b.csv", "subgroup;birth_date;weight", rows), place="Chile")
    assert totals(reading, "births", "subgroup") == {"a": 3.5, "b": 0.25, "all": 3.75}


def test_columns_named_by_the_user(write):
    births = write("b.csv", "ort,wann,g", ["North,03.02.2015,2", "North,25.11.2015,1"])
    deaths = write("d.csv", "ort,wann,g,tot", ["North,03.02.2015,2,14.06.2015"])
    options = Options(source="town", column=("birth_date=wann", "death_date=tot", "sex=g"))
    born, died = registry.read([births, deaths], options)
    assert totals(born, "births", "sex") == {"male": 1, "female": 1}
    assert totals(died, "deaths", "sex", "age") == {("female", "month 4"): 1}


@pytest.mark.parametrize("suffix", ["parquet", "xlsx"])
def test_typed_files(tmp_path, suffix):
    frame = pd.DataFrame(
        {
            "sex": [1.0, 2.0, None],
            "birth_date": pd.to_datetime(["2015-01-31 23:10", "2015-06-01 00:00", "2015-12-01 08:00"]),
            "death_date": [date(2015, 2, 1), None, None],
        }
    )
    path = tmp_path / f"linked [1].{suffix}"
    (frame.to_parquet if suffix == "parquet" else frame.to_excel)(path)
    reading = read(path, place="Chile", followed_to="2016")
    assert totals(reading, "births", "sex") == {"male": 1, "female": 1, "unknown": 1}
    assert totals(reading, "deaths", "period", "age") == {("2015-02", "day 1"): 1}


def test_titles_blank_rows_and_a_code_page(write):
    rows = [
        "",
        "place,birth_date,note",
        "Bogotá,2015-01-05,",
        "",
        'Bogotá,2015-12-05,"two\nlines"',
        "Source: a register",
    ]
    reading = read(write("b.csv", "Births of 2015", rows, "cp1252"))
    assert totals(reading, "births", "place") == {"Bogotá": 2}


def test_a_late_change_of_spelling_or_encoding_is_not_missed(write):
    rows = [("North", day) for day in days("2015-01-01", "2016-12-31") for _ in range(280)]
    rows += [
        ("North", "13/03/2015"),
        ("North", "13/03/2016"),
        ("North", "2015-02-31"),
        *[("Bogotá", "2015-05-05")] * 12,
    ]
    reading = read(write("b.csv", "place,birth_date", rows, "cp1252"), covers="2015-2016")
    months = totals(reading, "births", "period")
    assert (months["2015-02"], months["2015-03"], months["2016-03"]) == (28 * 280 + 1, 31 * 280 + 1, 31 * 280 + 1)
    assert totals(reading, "births", "place")["Bogotá"] == 12
    assert "bad_date" in rules(reading)


@pytest.mark.parametrize(
    ("header", "rows", "message"),
    [
        ("place,dob", ["A,01/02/2015", "A,03/04/2015"], "1 February 2015 or 2 January 2015.*--date-order"),
        ("place,dob", ["A,13/02/2015", "A,03/14/2015"], "two orders"),
        ("place,dob", ["A,soon", "A,later"], "row 3: 'later' under 'dob' is not a date"),
        ("place,dob", ["A,2015-01-01", "A,B,2015-01-01"], "row 3: it has 3 values under 2 headers"),
        ("place,dob", [], "holds no births"),
        ("dob,weight", ["2015-01-01,2.9", "2015-01-02,3.4", "2015-01-03,3.1"], "weight at birth"),
        ("place,dob,sex", ["A,2015-01-01,Q"], "row 2: 'Q' under 'sex'"),
        ("place,dob,sex", ["A,2015-01-01,0", "A,2015-01-01,1"], "either way round"),
        ("place,dob,weight", ["A,2015-01-01,3250", "A,2015-01-02,2900"], "weight at birth"),
        ("place,dob,weight", ["A,2015-01-01,1", "A,2015-01-02,-2"], "row 3: '-2' under 'weight'"),
        ("place,dob,weight", ['A,2015-01-01,"1,250"'], "comma .* is ambiguous"),
        ("place,dod,age", ["A,2015-01-01,3"], "no unit"),
        ("place,dob,dod", ["A,2015-01-01,2015-01-02"] * 8 + ["A,2015-01-01,"] * 4, "--records linked"),
        ("spark:births", [], "--engine spark"),
    ],
)
def test_refusals(write, header, rows, message):
    with pytest.raises(InputError, match=message):
        read(write("x.csv", header, rows))


@pytest.mark.parametrize("option", ["date_order", "records", "covers", "followed_to"])
def test_bad_options(write, option):
    with pytest.raises(FirstyearError, match=option.replace("_", "-")):
        read(write("x.csv", "place,dob,dod", ["A,2015-01-01,2015-01-02"]), **{option: "sometime"})


def test_a_table_of_counts_by_date_is_not_records(write):
    assert not plain_records.recognises(InputFile(write("x.csv", "birth_date,births", ["2015-01-01,40"]), "x.csv"))


def test_a_part_year_and_a_mistyped_year_are_not_whole(write):
    rows = [("A", day) for day in days("2015-01-01", "2015-09-12") for _ in range(3)]
    reading = read(write("b.csv", "place,dob", [*rows, "A,2051-03-01", "A,2015-12-31"]))
    assert sorted(totals(reading, "births", "period")) == [f"2015-{month:02}" for month in range(1, 9)]
    assert reading.skipped == {"outside the months that the file covers": 12 * 3 + 2}


def test_a_stray_place_gets_no_births(write):
    rows = [("North", day) for day in days("2015-01-01", "2015-12-31")]
    assert totals(read(write("b.csv", "place,dob", [*rows, "South,2015-03-01"])), "births", "place") == {"North": 365}


def test_a_place_that_joins_late_has_no_zeros_before(write):
    rows = [("North", day, day) for day in days("2014-01-01", "2015-12-31")]
    rows += [("South", day, day) for day in days("2015-01-01", "2015-12-31")] + [("Hamlet", "2014-05-05", "2014-05-05")]
    assert coverage(read(write("d.csv", "place,dob,dod", rows))) == [
        ("Hamlet", "2014-01", "2015-12", None, None),
        ("North", "2014-01", "2015-12", None, None),
        ("South", "2015-01", "2015-12", None, None),
    ]


@pytest.mark.parametrize(
    ("born", "died", "expected"),
    [
        (("2014", "2016"), ("2015", "2015"), ("2015-01", "2015-12", None, None)),
        (("2015", "2015"), ("2015", "2016"), ("2015-01", "2016-12", "2015-01", "2015-12")),
        (("2015", "2016"), ("2015", "2016"), ("2015-01", "2016-12", "2015-01", None)),
        (("2014", "2015"), ("2015", "2016"), ("2015-01", "2016-12", None, "2015-12")),
    ],
)
def test_files_of_deaths_by_period_and_by_cohort(write, born, died, expected):
    everyone = lives(f"{born[0]}-01-01", f"{born[1]}-12-31")
    rows = [life for life in everyone if life[1] and died[0] <= str(life[1].year) <= died[1]]
    reading = read(write("d.csv", "dob,dod", rows), place="Chile")
    assert (coverage(reading), reading.rows_kept) == ([("Chile", *expected)], len(rows))


@pytest.mark.parametrize(
    ("extract", "options", "followed"),
    [
        ("2017-06-30", {}, "2016-12"),
        ("2016-06-30", {}, "2016-06"),
        ("2015-12-31", {}, "2015-12"),
        ("2016-03-10", {}, "2016-02"),
        ("2016-03-10", {"followed_to": "2016-03-10"}, "2016-02"),
        ("2016-06-30", {"followed_to": "2018-01-01"}, "2016-12"),
    ],
)
def test_how_far_a_linked_file_was_followed(write, extract, options, followed):
    rows = [(born, died if str(died) <= extract else "NA") for born, died in lives("2015-01-01", "2015-12-31")]
    reading = read(write("l.csv", "dob,dod", rows), place="Chile", **options)
    assert coverage(reading) == [("Chile", "2015-01", followed, "2015-01", "2015-12")]
    assert ("follow_up_inferred" in rules(reading)) == (not options and followed != "2016-12")
    assert totals(reading, "births", "place") == {"Chile": 365 * 6}
    assert totals(reading, "deaths", "place") == {"Chile": sum(str(died)[:7] <= followed for _, died in rows)}
    assert reading.rows_kept + reading.skipped.total() == len(rows)


def test_a_register_of_newborn_deaths_does_not_cover_the_first_year(write):
    rows = [(day - timedelta(number % 28), day) for number, day in enumerate(days("2015-01-01", "2015-12-31"))]
    reading = read(write("d.csv", "dob,dod", rows), place="Chile")
    assert reading.tables["coverage"]["age_to_days"].to_pylist() == [28]


def test_parts_add_up_and_copies_count_once(write):
    rows = [("A", day, number) for number, day in enumerate(days("2015-01-01", "2015-12-31") * 2)]
    one, two = write("b-part-1.csv", "place,dob,id", rows[:365]), write("b-part-2.csv", "place,dob,id", rows[365:])
    reading = read(two, one, write("b-part-3.csv", "place,dob,id", rows[:365]))
    assert (reading.source, totals(reading, "births", "place")) == ("b", {"A": 730})
    assert read(one, two).sha256 == reading.sha256 != read(two).sha256


def test_a_file_beside_its_revision_is_refused(write):
    rows = [("A", day) for day in days("2015-01-01", "2015-12-31")]
    old, new = write("old.csv", "place,dob", rows[1:]), write("new.csv", "place,dob", rows)
    with pytest.raises(InputError, match="count them twice"):
        read(old, new, source="register")


def test_files_of_other_places_do_not_cover_each_other(write):
    north = write("north.csv", "place,dob,dod", ["North,2014-02-01,2014-02-02", "North,2014-10-01,2014-10-02"])
    south = write("south.csv", "place,dob,dod", ["South,2015-06-01,2015-06-02"])
    assert coverage(read(north, south, source="register")) == [
        ("North", "2014-01", "2014-12", None, None),
        ("South", "2015-01", "2015-12", None, None),
    ]


def test_a_simulated_register_against_pandas(tmp_path):
    paths = write_records(tmp_path, births=60_000, places=40, years=3, seed=7)
    for path, table, column in zip(paths, ("births", "deaths"), ("birth_date", "death_date"), strict=True):
        frame = pd.read_csv(path)
        expected = Counter(zip(frame.place, frame.sex, frame[column].str[:7], strict=True))
        found = totals(read(path), table, "place", "sex", "period")
        assert {(place, sex[0].upper(), month): n for (place, sex, month), n in found.items() if n} == expected


@pytest.mark.spark
def test_spark_gives_the_same_counts(tmp_path, write):
    def cells(reading):
        return {name: sorted(map(repr, table.to_pylist())) for name, table in reading.tables.items()}

    spark = Resources(engine="spark:local[2]", memory="4g", threads=2)  # The tests of models share this session.
    births, deaths = write_records(tmp_path / "a b", births=20_000, places=5, years=2, seed=3)
    parquet = tmp_path / "deaths.parquet"
    pd.read_csv(deaths, parse_dates=["birth_date"]).to_parquet(parquet, coerce_timestamps="us")
    rows = [f'"A, b";{born:%d/%m/%Y};{died or "NA"};1,5' for born, died in lives("2015-01-01", "2015-12-31")]
    linked = write("linked.csv", "place;dob;dod;weight", rows)
    nchs = write("num.csv", "dob_yy,dob_mm,dod_yy,dod_mm,aged,recwt", ["2015,02,2015,02,0,1.5", "2015,11,2016,01,50,1"])
    pointer = write("pointer.txt", f"spark:parquet.`{parquet}`", [])
    for path, same in [(births, births), (parquet, parquet), (linked, linked), (nchs, nchs), (pointer, deaths)]:
        assert cells(read(path, resources=spark)) == cells(read(same))
    bare = read(f"spark:parquet.`{parquet}`", resources=spark)
    assert (bare.source, cells(bare)) == ("deaths.parquet", cells(read(deaths)))
    with pytest.raises(InputError, match="row 3: it has 3 values"):
        read(write("bad.csv", "place,dob", ["A,2015-01-01", "A,B,2015-01-01"]), resources=spark)
    with pytest.raises(InputError, match="cannot open"):
        read(write("gone.txt", "spark:no_such_table", []), resources=spark)
