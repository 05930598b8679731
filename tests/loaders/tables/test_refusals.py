import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from firstyear.warehouse.errors import InputError


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("year,deaths\n2014,1\n2015,-2", "table.csv, row 3: the count of deaths"),
        ("year,deaths\n2015,1\n2015,2", "row 3: two values for the count of deaths"),
        ("year,zone,deaths\n2015,a,1\n2015,b,2", "--column subgroup=B"),
        ("year,deaths\n2015,1\n2015,1\n2015,1", "single deaths"),
        (
            "year,age,deaths\n2015,0-9 days,1\n2015,7-27 days,2",
            "row 3: the age bands '0-9 days' and '7-27 days' overlap",
        ),
        ("year,age,deaths\n2015,tiny,1", "row 2: 'tiny' is not an age band"),
        ("year,age,deaths\n2015,0,1\n2015,1,2\n2015,2,2", "days, months or years"),
        ("year,age,deaths\n2015,,1\n2015,0-6 days,2", "row 2: the age is blank"),
        ("year,deaths\n2014,1\n2O15,2", "row 3: '2O15' is not a year"),
        ("year,deaths\n20134,2", "footnote_digits"),
        ("period,deaths\n2001-05,2\n2006-10,2", "a month or a run of years"),
        ("period,month,deaths\n2001-2005,3,2", "does not fit"),
        ("year,month,deaths\n2001,13,2", "'13' is not a month"),
        ("year,sex,deaths\n2001,0,2\n2001,1,2", "'0' is not a sex"),
        ("place,year,deaths\nHill,2001,2\n,2002,2\nDale,2001,3\nBay,2001,3", "row 3: the place is blank"),
        ("year,deaths\n2014,few\n2015,2", "row 2: 'few' is not a number"),
        ("year,births\n2015,1.234", "--decimal"),
        ("year,births,deaths\n2014,900,3\n2015,1,234,7", "row 3: the row has 4 cells"),
        ("year,births,live births\n2015,1,2", "several columns could be the births"),
        ("year,imr,infant mortality rate\n2015,1,2", "several columns could be the rate"),
        ("area,location,year,births\na,b,2015,1", "several columns could be the place"),
        ("year of occurrence,year of registration,births\n2014,2015,1", "several columns could be the period"),
        ("year,births\n2014,1000\nFemales\n2015,900", "row 3: 'Females' heads a section"),
        ("year,births,deaths,population\n2015,1000,900,90000", "so the deaths may be too"),
        ("place,births\nHill,1", "--year"),
        ("year,imr\n2015,0.035", "may not be per 1,000"),
        ("year,infant mortality\n2015,70250", "not possible"),
        ("year,birth_year,deaths\n2015,2012,1", "no infant born in 2012 can die in 2015"),
        ("birth_year,deaths\n2015,1", "year of death"),
        ("year,age,deaths\n2015,1-4 years,1", "every row was skipped (ages past the first birthday)"),
        ("year,births", "no rows under the header"),
        ("2015,1000,7\n2016,1100,8", "header"),
        ("Dear colleague, here are the files.", "no row looks like the header"),
        (b"year,births,deaths\n2014,900,3\n2015,10", "cut short"),
        (b"year,births,deaths\n2014,900,3\n20", "cut short"),
        (b'year,births,deaths\n2014,900,3\n2015,"1,0', "row 3: a quotation mark is never closed"),
        (b"year,births\n2014,900\n" + b"2015,1\n" * 900 + b"\0\0\0\0", "null bytes"),
        ("place,year,births\nSão Tomé é,2015,1\n".encode() + b"\xe9,2015,2\n", "mixes UTF-8"),
        (b"", "the file is empty"),
        (b"\xef\xbb\xbf\r\n", "the file is empty"),
        (b"\n<!DOCTYPE html><html><title>503</title></html>", "web page"),
        (b"%PDF-1.7\n", "no format that firstyear knows"),
        (b"PK\x03\x04cut", "cut short"),
        (b"\x1f\x8b\x08\x00cut", "cut short"),
        (b"PAR1\x15\x04cut", "cut short"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1cut", "cut short"),
    ],
    ids=lambda value: repr(value)[:40],
)
def test_bad_input_gets_a_message(refusal, table, message):
    assert message in refusal(table)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"column": ("births",)}, "ROLE=HEADER"),
        ({"column": ("weddings=B",)}, "not a role"),
        ({"column": ("births=Nope",)}, "no column 'Nope'"),
        ({"header_rows": "x"}, "names no rows"),
        ({"header_rows": "9"}, "header rows are empty"),
        ({"unit": "dozens"}, "not a unit"),
        ({"decimal": ";"}, "no decimal mark"),
        ({"encoding": "klingon"}, "no encoding"),
        ({"mapping": "plase = 'x'"}, "Did you mean place?"),
        ({"mapping": "place = x"}, "not valid TOML"),
        ({"mapping": "rates_per = 0"}, "a number above 0"),
        ({"mapping": "[values.sex]\n1 = 'male'"}, "no column has that role"),
    ],
)
def test_bad_options_get_a_message(refusal, options, message):
    assert message in refusal("year,births\n2015,1000", **options)


def test_what_is_doubtful_but_readable_is_a_finding(load):
    repeated = load("year,deaths\n2015,7\n2015,7")
    assert repeated.rows("deaths", "deaths") == {7}
    assert [finding.rule for finding in repeated.reading.findings] == ["repeated_cells"]
    short = load("year,births,deaths\n2014,900\n2015,1000,7")
    assert short.rows("deaths", "deaths") == {None, 7}
    assert [finding.rule for finding in short.reading.findings] == ["short_rows"]
    equal = load("year,sex,births\n2014,M,900\n2014,F,900\n2015,M,950\n2015,F,950")
    assert [finding.rule for finding in equal.reading.findings] == ["equal_births_by_sex"]


def test_suppressed_is_not_zero(load):
    loaded = load("year,deaths\n2012,<5\n2013,Suppressed\n2014,-\n2015,0\n2016,12 p")
    assert loaded.rows("deaths", "period", "deaths", "flag") == {
        ("2012", None, "suppressed"),
        ("2013", None, "suppressed"),
        ("2014", None, "missing"),
        ("2015", 0, None),
        ("2016", 12, "provisional"),
    }


HEADERS = ["year", "month", "place", "region", "sex", "age", "birth_year", "birth_month", "cause", "indicator", "group"]
FIGURES = ["births", "deaths", "imr", "rate", "population", "value", "0-6 days", "2015", "male", "total", "lower", ""]
CELLS = ["", "2015", "2015", "2014", "2015-03", "3", "0", "total", "unknown", "male", "0-6 days", "..", "1.5", "births"]


@settings(max_examples=150)
@given(st.lists(st.sampled_from(HEADERS), max_size=4), st.lists(st.sampled_from(FIGURES), max_size=3), st.data())
def test_any_table_loads_or_is_refused_on_purpose(load, keys, figures, data):
    header = ["year", *keys, *figures]
    row = st.tuples(*(st.sampled_from(CELLS[:5] if name == "year" else CELLS) for name in header))
    rows = data.draw(st.lists(row, min_size=1, max_size=3))
    try:
        loaded = load("\n".join(",".join(cells) for cells in [header, *rows]), format="table")
    except InputError as error:
        assert error.__cause__ is None
    else:
        assert 0 < loaded.reading.rows_kept <= len(rows)
