import pytest

from firstyear.loaders import registry
from firstyear.loaders.options import Options
from firstyear.warehouse.errors import InputError

OCCURRED, REGISTERED = (f"Data tabulated by year of {kind}" for kind in ("occurrence", "registration"))
FINAL, PROVISIONAL = "Final figure, complete", "Provisional figure"


def row(label, value, *, area="Total", kind=OCCURRED, reliability=FINAL, source=2003, note=""):
    return ["Curaçao", 2001, area, *label.split("|"), kind, reliability, source, value, note]


@pytest.fixture
def load(tmp_path):
    def load(*rows, by="Month", notes=(), mark=",", encoding="utf-8", cut=0, **options):
        header = ["Country or Area", "Year", "Area", *by.split("|"), "Record Type", "Reliability", "Source Year"]
        lines = [[*header, "Value", "Value Footnotes"], *rows]
        if notes:
            lines += [[], ["footnoteSeqID", "Footnote"], *enumerate(notes, 1)]
        content = "".join(mark.join(f'"{cell}"' for cell in line) + "\r\n" for line in lines)
        (tmp_path / "export.txt").write_bytes(content[: len(content) - cut].encode(encoding))
        (reading,) = registry.read([tmp_path / "export.txt"], Options(**options))
        assert (reading.format, reading.source) == ("undata", "undata")
        return reading

    return load


def cells(reading, table, *keys):
    return {tuple(row[key] for key in keys): row[table] for row in reading.tables[table].to_pylist()}


@pytest.mark.parametrize(("mark", "encoding"), [(",", "utf-8"), (";", "cp1252"), ("|", "utf-8-sig"), ("\t", "utf-16")])
def test_months_totals_and_areas(load, mark, encoding):
    rows = row("Total", 900), row("January", 70), row("January - March", 200), row("Unknown", 4)
    reading = load(*rows, row("Total", 500, area="Urban"), mark=mark, encoding=encoding)
    assert cells(reading, "births", "place", "subgroup", "period", "month_unknown") == {
        ("Curaçao", "all", "2001", False): 900,
        ("Curaçao", "all", "2001-01", False): 70,
        ("Curaçao", "all", "2001", True): 4,
        ("Curaçao", "Area: Urban", "2001", False): 500,
    }
    assert reading.skipped == {"quarters and other runs of months": 1}


def test_occurrence_then_final_then_the_later_edition(load):
    reading = load(
        row("Total", 1, kind=REGISTERED, source=2010),
        row("March", 2, kind=REGISTERED),
        row("Total", 3, reliability=PROVISIONAL, source=2009),
        row("Total", 4),
        row("January", 5),
        row("January", 6, source=2008),
        row("Unknown", 7, source=2002),
        row("February", 8, reliability=PROVISIONAL),
    )
    assert cells(reading, "births", "period", "month_unknown", "flag") == {
        ("2001", False, None): 4,
        ("2001-01", False, None): 6,
        ("2001-02", False, "provisional"): 8,
        ("2001", True, None): 7,  # February is from a poorer edition still, so these may be in no month yet.
    }
    assert any("occurrence was taken before registration" in line for line in reading.understood)


def test_a_revision_drops_the_old_unknown_month(load):
    reading = load(row("January", 5), row("Unknown", 7), row("January", 12, source=2008))
    assert cells(reading, "births", "period") == {("2001-01",): 12}


def test_a_month_that_stands_for_a_quarter_is_no_month(load):
    notes = ["Data for January refer to 'January - March'; data for April refer to 'April - June'."]
    reading = load(row("Total", 900, note="1"), row("January", 210), row("April", 220), notes=notes)
    assert cells(reading, "births", "period") == {("2001",): 900}
    assert any(notes[0] in finding.message for finding in reading.findings)


def test_total_and_unknown_are_not_infants_in_a_table_of_all_ages(load):
    rows = [row(f"Male|{age}", n) for age, n in {"Total": 900, "0": 12, "0 - 4": 15, "1": 2, "Unknown": 3}.items()]
    assert cells(load(*rows, by="Sex|Age"), "deaths", "sex", "age_from_days", "age_to_days") == {("male", 0, 365): 12}


def test_infant_ages(load):
    ages = {
        "Total": 20,
        "Less than 1 day": 4,
        "1 - 6 days": 5,
        "7 - 27 days": 3,
        "28 days - 11 months": 7,
        "Unknown": 1,
    }
    reading = load(*(row(f"Both Sexes|{age}", n) for age, n in ages.items()), by="Sex|Age")
    expected = {(0, 365): 20, (0, 1): 4, (1, 7): 5, (7, 28): 3, (28, 365): 7, (None, None): 1}
    assert cells(reading, "deaths", "age_from_days", "age_to_days") == expected


def test_a_population_is_not_taken_for_deaths(load):
    rows = (
        row("Male|0", 990, kind="Census - de facto - complete tabulation"),
        row("Male|0", 980, kind="Estimate - de jure"),
    )
    reading = load(*rows, by="Sex|Age")
    assert "deaths" not in reading.tables
    assert cells(reading, "population", "sex") == {("male",): 980}


def test_what_the_values_count_is_never_assumed_silently(load):
    assert [finding.rule for finding in load(row("Total", 9)).findings] == ["measure_assumed"]
    with pytest.raises(InputError, match="deaths of all ages"):
        load(row("Total", 9, note="1"), notes=["Excluding deaths of armed forces."])
    with pytest.raises(InputError, match="deaths=Value"):
        load(row("Male", 9), by="Sex")
    assert cells(load(row("Male", 9), by="Sex", column=("deaths=Value",)), "deaths", "sex") == {("male",): 9}


def test_a_cut_download_is_refused(load):
    for cut in (7, 12, 20):
        with pytest.raises(InputError, match="cut short"):
            load(row("Total", 900), row("January", 70), cut=cut)
    with pytest.raises(InputError, match="cut short"):
        load(row("Total", 900, note="1"))


def test_the_real_file(data):
    (reading,) = registry.read([data / "undata"])
    births = cells(reading, "births", "place", "period", "month_unknown")
    assert births["United States", "2015", False] == 3_978_497
    assert births["United States", "2015-01", False] == 325_955
    assert ("Jamaica", "1997-01", False) not in births
    assert reading.rows_kept + reading.skipped.total() == 58_102
    assert {finding.severity for finding in reading.findings} == {"note"}


def test_late_foetal_deaths_by_residence(load):
    reading = load(row("Total", 9), row("Total", 4, area="Rural"), by="Age of mother", column=("stillbirths=Value",))
    found = cells(reading, "stillbirths", "subgroup", "definition")
    assert found == {("all", "28 weeks"): 9, ("Area: Rural", "28 weeks"): 4}
    assert reading.tables["groups"]["dimension"].to_pylist() == ["residence"]
