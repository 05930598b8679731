import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from firstyear.loaders import registry
from firstyear.loaders.options import Options
from firstyear.warehouse.errors import InputError

LINKED, NATALITY = "Linked Birth / Infant Death Records, 2007-2016", "Natality, 2007-2016"
AGE = "Age of Infant at Death"
SUPPRESSED = "1. Rows with suppressed Deaths are hidden. Use Quick Options above to show suppressed rows."
ZEROS = "1. Rows with zero {} are hidden. Use Quick Options above to show zero rows."


def export(by, rows, *filters, dataset=LINKED, message=None, mark="\t"):
    """A row is its labels (`name=code`, or blank in a total), then its measures."""
    measures = ["Deaths", "Births", "Death Rate"] if dataset == LINKED else ["Births"]
    lines = [["Notes", *(column for name in by for column in (name, f"{name} Code")), *measures]]
    for row in rows:
        labels, numbers = row[: len(by)], list(row[len(by) :])
        pairs = [cell for label in labels for cell in [*label.split("="), label][:2]]
        lines.append(["" if all(labels) else "Total", *pairs, *numbers, *[""] * (len(measures) - len(numbers))])
    notes = ["---", f"Dataset: {dataset}", "Query Parameters:", *filters, f"Group By: {'; '.join(by)}"]
    notes += ["Show Suppressed: False", "Calculate Rates Per: 1,000", "---", "Query Date: Jan 1, 2020", "---"]
    notes += ["Messages:", message, "---"] if message else []
    stream = io.StringIO()
    csv.writer(stream, delimiter=mark).writerows([*lines, *([note] for note in [*notes, "Caveats:", "1. None."])])
    return stream.getvalue()


@pytest.fixture
def load(tmp_path):
    def load(content, encoding="utf-8"):
        (tmp_path / "export.txt").write_bytes(content.encode(encoding))
        (reading,) = registry.read([tmp_path / "export.txt"])
        assert (reading.format, reading.source) == ("wonder", "wonder")
        return reading

    return load


def cells(reading, table, *keys):
    value = "rate" if table == "published_rates" else table
    rows = reading.tables[table].to_pylist() if table in reading.tables else []
    found = {tuple(row[key] for key in keys) if keys[1:] else row[keys[0]]: row[value] for row in rows}
    assert len(found) == len(rows)
    return found


BY_AGE = [
    ("Under 1 hour", 15, 9000, "1.67 (Unreliable)"),
    ("1 - 6 days", "Suppressed", "Suppressed", "Suppressed"),
    ("7 - 27 days", 27, 9000, "3.00"),
    ("", 90, 9000, "10.00"),
]


def test_births_are_counted_once_and_the_printed_total_stands(load):
    reading = load(export([AGE], BY_AGE, "Year of Death: 2015", message=SUPPRESSED))
    assert cells(reading, "births", "place", "period") == {("United States", "2015"): 9000}
    assert cells(reading, "deaths", "age", "flag") == {
        ("Under 1 hour", None): 15,
        ("1 - 6 days", "suppressed"): None,
        ("7 - 27 days", None): 27,
        ("under 1 year", None): 90,
    }
    assert cells(reading, "published_rates", "indicator", "rate_step") == {("lnmr", 0.01): 3, ("imr", 0.01): 10}


@pytest.mark.parametrize(("mark", "encoding"), [(",", "utf-8-sig"), (";", "cp1252"), ("\t", "utf-16")])
def test_saved_another_way(load, mark, encoding):
    rows = [(*row[:3], row[3].replace(".", ",") if mark == ";" else row[3]) for row in BY_AGE]
    saved = export([AGE], rows, "Race: Asian; White", mark=mark)
    assert load(saved, encoding).tables == load(export([AGE], BY_AGE, "Race: Asian; White")).tables


def test_a_filter_and_a_grouping_give_the_same_cell(load):
    by = ["State", "Race", "Gender", "Year of Death", "Education"]
    grouped = load(export(by, [("Georgia=13", "White", "Male", "2015", "None", 30, 5000)], message=SUPPRESSED))
    filters = "States: Georgia (13)", "Race: White", "Gender: Male", "Year of Death: 2015", "Plurality: All"
    filtered = load(export(["Education"], [("None", 30, 5000)], *filters, message=SUPPRESSED))
    assert grouped.tables["deaths"] == filtered.tables["deaths"]
    assert cells(filtered, "births", "sex", "subgroup") == {("male", "Education: None; Race: White"): 5000}
    assert filtered.tables["place_names"]["iso_code"].to_pylist() == ["US-GA"]


@pytest.mark.parametrize(
    ("chosen", "expected"),
    [
        ("ICD-10 Codes: R95 (Sudden infant death)", (0, 365, "ICD-10 Codes: R95 (Sudden infant death)")),
        (f"{AGE}: Under 1 hour; 1 - 23 hours; 1 - 6 days", (0, 7, "all")),
        (f"{AGE}: Under 1 hour; 7 - 27 days", (0, 365, f"{AGE}: Under 1 hour or 7 - 27 days")),
    ],
)
def test_a_cause_or_age_filter_is_never_all_infant_deaths(load, chosen, expected):
    reading = load(export(["Year of Death"], [("2015", 30, 5000, "6.00")], chosen))
    assert cells(reading, "deaths", "age_from_days", "age_to_days", "cause") == {expected: 30}
    assert cells(reading, "births", "subgroup") == {"all": 5000}
    assert "imr" not in cells(reading, "published_rates", "indicator")


def test_a_wrapped_filter_is_read_whole(load):
    years = "Year of Death: " + "; ".join(["2007"] * 18) + ";"
    assert cells(load(export(["Gender"], [("Male", 30, 5000)], years, "2008")), "deaths", "period") == {"2007-2008": 30}


def test_causes_are_never_summed(load):
    reading = load(export(["Cause of death"], [("Other=P07.2", 30, 5000), ("Other=Q24.8", 20, 5000)]))
    assert cells(reading, "deaths", "cause") == {"Other (P07.2)": 30, "Other (Q24.8)": 20}
    assert [finding.rule for finding in reading.findings] == ["no_total"]


def test_a_variable_whose_births_repeat_splits_only_deaths(load):
    reading = load(export(["Certifier"], [("Coroner", 30, 5000), ("Doctor", 20, 5000), ("", 50, 5000)]))
    assert cells(reading, "births", "subgroup") == {"all": 5000}
    assert cells(reading, "deaths", "cause") == {"Certifier: Coroner": 30, "Certifier: Doctor": 20, "all": 50}


def test_years_that_do_not_adjoin_are_not_the_run(load):
    reading = load(
        export(["Year of Death"], [("2007", 30, 500), ("2009", 20, 400), ("", 50, 900)], "Year of Death: 2007; 2009")
    )
    expected = {("2007", "all"): 30, ("2009", "all"): 20, ("2007-2009", "Years: 2007, 2009"): 50}
    assert cells(reading, "deaths", "period", "subgroup") == expected


def test_a_month_is_a_period_only_where_it_is_one(load):
    def periods(table, by, *filters, dataset=LINKED):
        rows = [("March=3", 30, 500)] if dataset == LINKED else [("March=3", 500)]
        content = export([by], rows, *filters, dataset=dataset, message=SUPPRESSED)
        return list(cells(load(content), table, "period", "subgroup"))

    assert periods("births", "Month", "Year: 2015", dataset=NATALITY) == [("2015-03", "all")]
    assert periods("births", "Month", dataset=NATALITY) == [("2007-2016", "Month of birth: March")]
    assert periods("deaths", "Month", "Year of Death: 2015") == [("2015", "Month of birth: March")]
    assert periods("deaths", "Month of Death", "Year of Death: 2015") == [("2015-03", "all")]
    assert periods("births", "Month of Death", "Year of Death: 2015") == []


@given(st.lists(st.integers(1, 10**6), min_size=1, max_size=6))
def test_natality_is_summed_where_only_zeros_are_hidden(load, counts):
    rows = [(f"group {index}", count) for index, count in enumerate(counts)]
    reading = load(export(["Race"], rows, dataset=NATALITY, message=ZEROS.format("Births")))
    assert cells(reading, "births", "subgroup")["all"] == sum(counts)


def test_groups_with_hidden_rows_are_not_summed(load):
    rows = [("Asian", 30, 500), ("White", 20, 400)]
    whole = export(["Race"], rows)
    assert cells(load(whole), "deaths", "subgroup")["all"] == 50
    for content in (
        export(["Race"], rows, message=SUPPRESSED),
        export(["Race"], rows, message=ZEROS.format("Deaths")),
        export(["Race"], [*rows, ("Other", "Suppressed", "Suppressed")]),
        whole[: whole.index("Caveats")],
    ):
        reading = load(content)
        assert "all" not in cells(reading, "deaths", "subgroup") | cells(reading, "births", "subgroup")


def test_counties_and_the_totals_of_chosen_ones(load):
    rows = [
        ("Alabama=1", "Lee County, AL=1081", 30, 500),
        ("Alabama=1", "Unidentified Counties, AL=1999", 20, 400),
        ("Alabama=1", "", 50, 900),
    ]
    lee, rest = "Lee County, AL (01081)", "Unidentified Counties, AL (01999, linked file)"
    assert cells(load(export(["State", "County"], rows)), "deaths", "place") == {lee: 30, rest: 20, "Alabama": 50}
    chosen = "States: Lee County, AL (01081); Unidentified Counties, AL (01999)"
    assert cells(load(export(["State", "County"], rows, chosen)), "deaths", "place")[f"{lee} + {rest}"] == 50


def test_a_year_that_is_not_over_is_left_out(load):
    rows = [("2023 (provisional)", 500), ("2024 (provisional and partial)", 90), ("", 590)]
    reading = load(export(["Year"], rows, dataset="Provisional Natality, 2023 through Last Month"))
    assert cells(reading, "births", "period", "flag") == {("2023", "provisional"): 500}


@pytest.mark.parametrize("before", ["7 - 27", "---", "Race: White"])
def test_a_cut_download_is_refused(load, before):
    content = export([AGE], BY_AGE, "Race: White")
    with pytest.raises(InputError, match="cut short"):
        load(content[: content.index(before)])


def test_other_datasets_are_refused(load):
    with pytest.raises(InputError, match="Vaccine Adverse"):
        load(export(["Year"], [("2015", 5)], dataset="Vaccine Adverse Events"))


def test_what_subgroups_are_made_of(load):
    by = ["Infant Birth Weight 12", "Age of Mother 9", "Marital Status"]
    rows = [("500 - 999 grams", "Under 15 years", "Unknown or Not Stated", 30, 50)]
    groups = load(export(by, rows, "Race: White", message=SUPPRESSED)).tables["groups"].drop_columns("subgroup")
    assert {tuple(row.values()) for row in groups.to_pylist()} == {
        ("birthweight", "500 - 999 grams", 500, 1000),
        ("mother_age", "Under 15 years", 0, 15),
        ("Marital Status", "unknown", None, None),
        ("race", "White", None, None),
    }


def test_headers_in_capitals(load):
    content = export(["Race", AGE], [("White", *row) for row in BY_AGE])
    header, rest = content.split("\n", 1)
    assert load(f"{header.upper()}\n{rest}").tables == load(content).tables


def test_fetal_deaths_are_stillbirths(load):
    by, rows = (
        ["Standard Residence States", "OE Gestational Age Recode 4"],
        [("Ohio=39", "28 weeks or more", 400), ("Ohio=39", "", 900)],
    )
    content = export(by, rows, "Year: 2019", dataset="Fetal Deaths, 2014-2019 expanded").replace(
        "Births", "Fetal Deaths"
    )
    assert cells(load(content), "stillbirths", "place", "subgroup", "definition") == {
        ("Ohio", "OE Gestational Age Recode 4: 28 weeks or more", "20 weeks"): 400,
        ("Ohio", "all", "20 weeks"): 900,
    }


def mortality(tmp_path, by, rows, *filters):
    content = export(by, rows, *filters).replace(LINKED, "Underlying Cause of Death, 2018-2021")
    (tmp_path / "all.txt").write_text(content.replace("Births", "Population").replace("Death Rate", "Crude Rate"))
    (reading,) = registry.read([tmp_path / "all.txt"])
    assert reading.source == "wonder-mortality"
    return reading


def test_deaths_of_all_ages_give_only_infants(tmp_path):
    rows = [
        ("< 1 year", 50, 9000, "5.6"),
        ("1-4 years", 9, 40000),
        ("Not Stated", 1, "Not Applicable"),
        ("", 60, 49000),
    ]
    reading = mortality(tmp_path, ["Ten-Year Age Groups"], rows, "Year/Month: 2019")
    assert (cells(reading, "deaths", "period"), cells(reading, "population", "period")) == (
        {"2019": 50},
        {"2019": 9000},
    )
    assert reading.tables.keys().isdisjoint({"births", "published_rates"})
    with pytest.raises(InputError, match="no figures for infants"):
        mortality(tmp_path, ["Year"], [("2019", 60, 49000)])


def test_some_months_of_deaths_are_not_a_year(tmp_path):
    rows = [("2020", "Dec., 2020", 5), ("2020", "", 5), ("2021", "Jan., 2021", 6), ("2021", "Feb., 2021", 7)]
    filters = "Single-Year Ages: < 1 year", "Year/Month: Dec., 2020; Jan., 2021; Feb., 2021"
    reading = mortality(tmp_path, ["Year", "Month"], [*rows, ("2021", "", 13), ("", "", 18)], *filters)
    assert cells(reading, "deaths", "period") == {"2020-12": 5, "2021-01": 6, "2021-02": 7}


def test_real_exports_of_other_kinds(data):
    (all_deaths,) = registry.read([data / "wonder/wonder_provisional_under1_2019.txt"])
    assert cells(all_deaths, "deaths", "period") == {"2019": 20_921}
    assert cells(all_deaths, "population", "period") == {"2019": 3_783_052}
    (saved,) = registry.read([data / "wonder/wonder_2016_state_birthweight.csv"])
    cell = ("Alabama", "2016", "Birth Weight: 499 grams or less")
    assert [cells(saved, table, "place", "period", "subgroup")[cell] for table in ("deaths", "births")] == [128, 160]


def test_an_export_with_no_footer_needs_the_users_word(tmp_path):
    content = export([AGE], BY_AGE)
    (path := tmp_path / "linked_2016.txt").write_text(content[: content.index("---")])
    with pytest.raises(InputError, match="--year 2016"):
        next(registry.read([path]))
    (reading,) = registry.read([path], Options(year="2016"))
    assert cells(reading, "births", "period") == {"2016": 9000}
    assert [finding.rule for finding in reading.findings] == ["no_footer"]


def test_a_disease_called_total_is_not_all_causes(load):
    reading = load(export(["Cause of death"], [("Total anomalous pulmonary venous connection=Q26.2", 30, 5000)]))
    assert list(cells(reading, "deaths", "cause")) == ["Total anomalous pulmonary venous connection (Q26.2)"]


def test_the_real_files_agree_wherever_they_share_a_cell(data):
    births, deaths = {}, {}
    for reading in registry.read(
        path
        for path in sorted((data / "wonder").iterdir())
        if "provisional" not in path.name and "2016_state" not in path.name
    ):
        for table, store, more in (
            ("births", births, ()),
            ("deaths", deaths, ("age_from_days", "age_to_days", "cause")),
        ):
            for cell, value in cells(reading, table, "period", "subgroup", *more).items():
                assert store.setdefault(cell, value) == value
    assert (deaths["2020", "all", 0, 365, "all"], births["2020", "all"]) == (19_578, 3_613_647)
    days = [n for (year, _, start, end, _), n in deaths.items() if year == "2020" and end and end - start == 1]
    assert sum(days) == 18_844
    assert deaths["2015", "all", 0, 365, "all"] == 23_458
    assert deaths["2007-2016", "all", 28, 365, "all"] == 83_792
    assert births["2007-01", "all"] == 354_943
    assert births["2007", "all"] == sum(births[f"2007-{month:02}", "all"] for month in range(1, 13)) == 4_316_233
    assert ("2023", "all") not in births


def test_a_column_that_a_user_added_is_ignored(load):
    content = export([AGE], BY_AGE, "Race: White", mark=",")
    header, *rows = csv.reader(io.StringIO(content))
    stream = io.StringIO()
    csv.writer(stream).writerows(
        [[*header, "Checked"], *([*row, *[""] * (len(header) - len(row)), "yes"] for row in rows)]
    )
    assert load(stream.getvalue()).tables == load(content).tables
