"""Counts by group follow the revisions of their records, and never disagree with core.births and core.deaths."""

import pytest

from tests.helpers import keyed, one, rows, warehouse_of
from tests.loaders.records.record_files import days, write_rows

HEADER = "birth_date,death_date,race,cause"


def records(first, last, race, cause="P072"):
    """Five births a day, of whom one dies that day."""
    return [(day, "" if turn else day, race, "" if turn else cause) for day in days(first, last) for turn in range(5)]


@pytest.fixture(scope="module")
def warehouse(tmp_path_factory):
    folder = tmp_path_factory.mktemp("breakdowns")

    def load(source, name, content, header=HEADER, **options):
        path = write_rows(folder, f"{source}_{name}.csv", header, content)
        return path, {"source": source, "place": "Arden", "records": "linked", "followed_to": "2021-12-31", **options}

    year, later = records("2019-01-01", "2019-12-31", "A"), records("2020-01-01", "2020-12-31", "A")
    other = records("2019-01-01", "2019-12-31", "B", "Q249")
    return warehouse_of(
        folder,
        *(load("revised", "first", year + later), load("revised", "second", other)),
        *(load("added", "first", year), load("added", "second", other, add=True)),
        *(load("halves", "first", year[: 181 * 5]), load("halves", "second", other[181 * 5 :])),
        *(load("patched", "first", year + later), load("patched", "second", other[334 * 5 :])),
        *(load("late", "first", year), load("late", "second", other[-2:] + other[-5:-4] + later, add=True)),
        *(load("bare", "first", year), load("bare", "second", [row[:2] for row in other], HEADER[:21], add=True)),
        load("part", "only", year[: 181 * 5]),
    )


@pytest.mark.parametrize(
    ("source", "births", "deaths"),
    [
        ("revised", {("2019", "B"): 1825, ("2020", "A"): 1830}, {("2019", "B"): 365, ("2020", "A"): 366}),
        ("added", {("2019", "A"): 1825, ("2019", "B"): 1825}, {("2019", "A"): 365, ("2019", "B"): 365}),
        ("halves", {("2019", "A"): 905, ("2019", "B"): 920}, {("2019", "A"): 181, ("2019", "B"): 184}),
        ("patched", {("2020", "A"): 1830}, {("2020", "A"): 366}),
        (
            "late",
            {("2019", "A"): 1825, ("2019", "B"): 3, ("2020", "A"): 1830},
            {("2019", "A"): 365, ("2019", "B"): 1, ("2020", "A"): 366},
        ),
        ("bare", {}, {}),
        ("part", {}, {}),
    ],
)
def test_groups_follow_their_records(warehouse, source, births, deaths):
    assert (
        keyed(warehouse, "select period, category, births from core.births_by_group where source = ?", source) == births
    )
    query = "select period, category, deaths from core.deaths_by_group where source = ? and year_of = 'birth'"
    assert keyed(warehouse, query, source) == deaths


def test_causes_follow_too(warehouse):
    query = "select code, deaths from core.deaths_by_cause where source = 'added' and year_of = 'birth'"
    assert keyed(warehouse, query) == {"P072": 365, "Q249": 365}


def test_a_year_that_has_lost_its_groups_says_so(warehouse):
    query = "select distinct source, period from quality.finding_details where rule = 'breakdown_lost' order by all"
    assert rows(warehouse, query) == [("bare", "2019"), ("patched", "2019")]


def test_the_core_tables_gain_no_rows(warehouse):
    assert one(warehouse, "select count(*) from core.deaths where subgroup <> 'all' or cause <> 'all'") == 0
    assert one(warehouse, "select sum(births) from core.births where source = 'added'") == 3650
