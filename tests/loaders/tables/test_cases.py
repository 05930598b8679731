"""Invented tables, each in the layout of a real download."""

from pathlib import Path

import pytest

CASES = Path(__file__).parents[2] / "cases/tables"
AGES = ("age_from_days", "age_to_days")
RATES = ("place", "period", "sex", "indicator", "rate")
LIMITS = ("sex", "period", "rate", "rate_low", "rate_high")


def case(number):
    return next(CASES.glob(f"{number:02}-*"))


@pytest.mark.parametrize(
    ("number", "table", "columns", "expected"),
    [
        (1, "stillbirths", ("period", "stillbirths"), {("2018", 210), ("2019", 190)}),
        (1, "published_rates", ("indicator", "rate"), {("stillbirth", 5.2), ("stillbirth", 4.8)}),
        (3, "deaths", ("sex", *AGES, "deaths"), {("total", 0, 28, 500), ("male", 0, 28, 287)}),
        (3, "published_rates", ("sex", "indicator", "rate"), {("total", "nmr", 2.5), ("male", "nmr", 2.8)}),
        (4, "deaths", ("place", "sex", "deaths"),
         {("Nordland", "male", 120), ("Nordland", "female", 100), ("Nordland", "total", 220)}),
        (5, "deaths", ("sex", "cause", "deaths"),
         {("male", "all", 140), ("female", "all", 110), ("male", "Ursache A", 12), ("female", "Ursache A", 8),
          ("male", "Ursache B", 0), ("female", "Ursache B", 2)}),
        (6, "published_rates", RATES,
         {("Ghana", "2022", "total", "imr", 33.3), ("Peru", "2022", "total", "imr", 11.1)}),
        (7, "stillbirths", ("period", "stillbirths"), {("2019", 200), ("2020", 190)}),
        (7, "deaths", (*AGES, "deaths"),
         {(0, 7, 100), (0, 28, 130), (28, 365, 60), (0, 365, 190), (0, 7, 95), (0, 28, 125), (28, 365, 55),
          (0, 365, 180)}),
        (8, "deaths", (*AGES, "deaths"), {(0, 365, 100), (0, 28, 70), (28, 365, 30)}),
        (8, "published_rates", ("indicator", "rate"), {("imr", 5)}),
        (9, "births", ("place", "period", "births"), {("Northia", "2019", 12000), ("Northia", "2019-01", 960)}),
        (10, "published_rates", LIMITS,
         {("total", "2020", 33.34, 28.02, 39.03), ("female", "2020", 30.12, 25.01, 36.04)}),
        (11, "births", ("place", "period", "births"),
         {("Nordland", f"2019-0{month}", births) for month, counts in ((1, (510, 490, 1000)), (2, (470, 450, 920)))
          for births in counts}),
        (12, "deaths", ("place", "deaths", "flag"),
         {("Northia", 160, None), ("Southia", 120, None), ("Midia", 90, None), ("Eastia", 9, "unreliable"),
          ("Westia", 8, "unreliable"), ("Isla", 4, "unreliable")}),
        (13, "deaths", ("place", "deaths"), {("Alabama", 400), ("Vermont", 12), ("Wyoming", None)}),
        (13, "published_rates", ("place", "rate"), {("Alabama", 7.1)}),
        (14, "published_rates", ("place", "rate"),
         {("Northia", 9.1), ("Northia", 8.8), ("Southia", 12.4), ("Southia", 11.9), ("Eastia", 7.7), ("Eastia", 7.2)}),
        (15, "published_rates", ("place", "rate"), {("Ghana", 80.5), ("Ghana", 78.5), ("Peru", 55.5), ("Peru", 52.5)}),
        (16, "births", ("subgroup", "births"),
         {("all", 41000), ("all", 42000), ("Resident", 37000), ("Resident", 38000)}),
        (18, "deaths", ("sex", *AGES, "deaths"), {("male", 0, 365, 6), ("female", 0, 365, 5)}),
        (19, "published_rates", LIMITS, {("total", "2000", 64.2, 60.1, 68.3), ("total", "2010", 48.2, 44.1, 53.3)}),
        (20, "births", ("period", "subgroup", "births"),
         {("1990-1995", "15-19", 400_000), ("1990-1995", "20-24", 900_000), ("1990-1995", "25-29", 800_000)}),
        (20, "groups", ("dimension", "from_value", "to_value"), {("mother_age", age, age + 5) for age in (15, 20, 25)}),
    ],
)  # fmt: skip
def test_with_no_options(load, number, table, columns, expected):
    assert load(case(number)).rows(table, *columns) == expected


def test_an_option_adds_to_what_the_header_says(load):
    assert ("male", "all", 140) in load(case(5), column=("deaths=B",)).rows("deaths", "sex", "cause", "deaths")


def test_ages_are_no_subgroup(refusal):
    assert "holds ages at death" in refusal(case(4), column=("subgroup=B", "infant deaths=*"))


def test_without_its_name_a_file_is_not_taken_for_infants(refusal):
    assert "nothing says" in refusal(case(1).read_bytes())
    assert "nothing says that" in refusal(case(3).read_bytes())


def test_totals_have_a_source_of_their_own(load):
    parts, totals = load(case(17), column=("births=*",), source="korea").readings
    assert (parts.source, totals.source) == ("korea", "korea: totals")
    assert parts.tables["births"]["births"].to_pylist() == [9000, 8800]
    assert parts.tables["place_names"]["region"].to_pylist() == ["Total"]
    assert sorted(totals.tables["births"]["births"].to_pylist()) == [14900, 15400, 29000, 30000]
