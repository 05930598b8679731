"""Ranks, shares and multipliers, which the header of the figures does not show. All are invented."""

import pytest

from firstyear.warehouse.errors import InputError, Question

TITLE = "Infant mortality rate by district\nDistrict,Year,Value\n"
BY_CAUSE = "Infant deaths by cause, Arden\nCause,2018,2019,2020\n"


def by_district(figures):
    return "".join(f"District {letter},2019,{figure}\n" for letter, figure in zip("ABCDEFGHIJKL", figures, strict=True))


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (TITLE + by_district([3, 1, 2, 4, 4, 6, 12, 8, 9, 10, 11, 7]), "as ranks do"),
        (BY_CAUSE + "P00-P96,50,52,49\nQ00-Q99,30,27,31\nR95,20,20,21\nAll causes,100,100,100", "sum to 100"),
    ],
)
def test_they_are_a_question_whose_last_answer_loads(load, table, message):
    with pytest.raises(Question, match=message) as caught:
        load(table)
    assert load(table, **caught.value.choices[-1].options).reading.rows_kept


def test_in_the_plain_table_they_are_a_lasting_warning(load):
    findings = load("place,year,imr\n" + by_district(range(1, 13))).reading.findings
    assert [finding.rule for finding in findings] == ["doubtful_figures"]


@pytest.mark.parametrize(
    "table",
    [
        TITLE + by_district([3, 5, 2, 4, 4, 6, 12, 8, 5, 7, 6, 7]),
        BY_CAUSE + "P00-P96,50,42,49\nQ00-Q99,30,27,21\nR95,20,20,21\nAll causes,100,89,91",
    ],
)
def test_figures_of_their_size_load(load, table):
    assert "doubtful_figures" not in [finding.rule for finding in load(table).reading.findings]


@pytest.mark.parametrize(
    ("header", "unit", "births"),
    [("Multiplier", 1000, 753_000), ("Multiplier", 1, 753), ("UNIT_MULT", 3, 753_000), ("UNIT_MULT", 0, 753)],
)
def test_a_multiplier_in_figures(load, header, unit, births):
    table = f"Country,Year,{header},Live births\nFrance,2019,{unit},753\nFrance,2020,{unit},753"
    assert load(table).reading.tables["births"]["births"].to_pylist() == [births] * 2


@pytest.mark.parametrize(("header", "unit"), [("UNIT_MULT", 1), ("UNIT_MULT", 2), ("Multiplier", 100)])
def test_an_unusual_multiplier_is_not_passed_over(load, header, unit):
    with pytest.raises(InputError):
        load(f"Country,Year,{header},Live births\nFrance,2019,{unit},753\nFrance,2020,{unit},735")
