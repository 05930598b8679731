"""Stillbirth and perinatal rates, and their revisions."""

import pytest

from firstyear.warehouse.errors import InputError
from tests.helpers import keyed, one, rows
from tests.sql.stated_tables import cell, load, table, warehouse_with

YEARS = ((1991, "28 weeks"), (1992, "28 weeks"), (1993, "24 weeks"), (1994, "24 weeks"))


@pytest.fixture(scope="module")
def warehouse(tmp_path_factory):
    live, sexes = {"births": 9950, "early": 30}, [cell(sex="male", stillbirths=30), cell(sex="female", stillbirths=20)]
    return warehouse_with(
        tmp_path_factory.mktemp("stillbirths"),
        table("counts", cell(stillbirths=50, **live)),
        table("perinatal", cell(perinatal_deaths=80, **live)),
        table("sexes", cell(**live), *sexes),
        table(
            "months",
            cell(**live),
            *(cell(period=f"2015-{n:02d}", stillbirths=6 if n == 1 else 4) for n in range(1, 13)),
        ),
        table("hidden", cell(**live), cell(sex="male", stillbirths=30), cell(sex="female", stillbirths=None)),
        table("break", *(cell(period=year, stillbirths=50, definition=text, **live) for year, text in YEARS)),
        table("published", *(cell(period=year, rates={"stillbirth": 5}, definition=text) for year, text in YEARS)),
        table("two", cell(stillbirths=70, definition="22 weeks", **live), cell(stillbirths=50, definition="28 weeks")),
        table(
            "weights",
            cell(stillbirths=50, **live),
            *(
                cell(f"gestation: {band}", stillbirths=count, definition="24 weeks")
                for band, count in (("24-27 weeks", 10), ("28 weeks and over", 40))
            ),
        ),
        table("revised", cell(stillbirths=40, perinatal_deaths=70, rates={"stillbirth": 4, "imr": 9}, **live)),
        table("revised", cell(stillbirths=50, definition="24 weeks")),
        table("new parts", cell(stillbirths=40, **live)),
        table("new parts", *sexes),
        table("added", cell(stillbirths=45, **live)),
        table("added", cell(stillbirths=5), add=True),
        table("new total", cell(sex="male", stillbirths=20), cell(sex="female", stillbirths=20), cell(**live)),
        table("new total", cell(stillbirths=50)),
    )


@pytest.mark.parametrize(
    "source", ["counts", "perinatal", "sexes", "months", "two", "revised", "new parts", "added", "new total"]
)
def test_the_same_stillbirths_are_above_and_below(warehouse, source):
    query = """
        select indicator, rate from rates.estimates
        where source = ? and sex = 'total' and period = '2015' and indicator in ('stillbirth', 'perinatal')
    """
    assert keyed(warehouse, query, source) == pytest.approx({"stillbirth": 5, "perinatal": 8})
    query = "select sum(stillbirths), sum(total_births) from bi.fact_stillbirths where source = ?"
    assert one(warehouse, query, source) == (50, 10000)


def test_a_hidden_part_gives_no_total(warehouse):
    assert rows(warehouse, "from rates.stillbirths where source = 'hidden'") == []


@pytest.mark.parametrize("source", ["break", "published"])
def test_a_change_of_definition_is_flagged(warehouse, source):
    flags = keyed(
        warehouse, "select period, flag from rates.estimates where source = ? and indicator = 'stillbirth'", source
    )
    assert (
        flags.pop("1993") == "break in series: the definition changed from 28 weeks to 24 weeks; definition: 24 weeks"
    )
    assert flags == {"1991": "definition: 28 weeks", "1992": "definition: 28 weeks", "1994": "definition: 24 weeks"}


def test_every_definition_has_its_rate(warehouse):
    query = "select definition, deaths from rates.stillbirths where source = 'two' and indicator = 'stillbirth'"
    assert keyed(warehouse, query) == {"22 weeks": 70, "28 weeks": 50}


def test_a_threshold_is_never_below_the_definition(warehouse):
    found = keyed(warehouse, "select threshold, rate from rates.from_threshold where source = 'weights'")
    assert found == pytest.approx({"24 weeks": 5, "28 weeks": 40 / 9.99})


def test_what_compares_infant_rates_sees_no_stillbirths(warehouse):
    for name in ("compare.headline_rates", "compare.sources", "compare.diagnosis"):
        assert rows(warehouse, f"from {name} where indicator in ('stillbirth', 'perinatal')") == []


def test_a_revision_is_told_and_takes_only_its_own_published_rate(warehouse):
    assert rows(warehouse, "select indicator from core.published_rates where source = 'revised'") == [("imr",)]
    message = one(
        warehouse, "select message from quality.findings where source = 'revised' and rule = 'revised_counts'"
    )
    assert "stillbirths from 24 weeks in 2015 from 40 to 50" in message
    assert keyed(warehouse, "select sex, stillbirths from core.stillbirths where source = 'new total'") == {"total": 50}


def test_far_fewer_stillbirths_are_refused(warehouse):
    with pytest.raises(InputError, match="50 stillbirths before, 3 after"):
        load(warehouse, table("counts", cell(stillbirths=3)))
