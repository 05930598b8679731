"""Rates by group, their comparisons and their part of the star, on invented tables whose answers are worked by hand."""

from itertools import pairwise

import numpy as np
import pytest

from tests.helpers import keyed, one, rows
from tests.sql.stated_tables import cell, table, warehouse_with

WEIGHTS = {  # Births and deaths.
    "<2500": (700, 70),
    "<1500": (100, 40),
    "<1000": (40, 28),
    "1000-1499": (60, 12),
    "1500-2499": (600, 30),
    "2500 and over": (9200, 20),
    "Not stated": (100, 10),
}
WEALTH = {"Middle": (1000, 20), "Poorest": (1000, 30), "Richest": (1000, 10)}


def groups(dimension, counts, **keys):
    return [cell(f"{dimension}: {name}", births=born, deaths=dead, **keys) for name, (born, dead) in counts.items()]


def random_bands(seed):
    """Births and deaths cut at edges of their own, each with a subtotal. Every 500 g has 1,000 births and 10 deaths."""
    random = np.random.default_rng(seed)
    for measure, count in (("births", 1000), ("deaths", 10)):
        edges = [0, *sorted(random.choice(range(1, 12), 5, replace=False)), 12]
        for start, end in {*pairwise(edges), (0, random.choice(edges[1:-1]))}:
            band = f"birthweight: {500 * start}-{500 * end - 1} g"
            yield cell(band, place=f"Town {seed}", **{measure: count * (end - start)})


@pytest.fixture(scope="module")
def warehouse(tmp_path_factory):
    whole = cell(births=10000, deaths=100)
    crossed = {("A", "urban"): (100, 1), ("A", "rural"): (300, 7), ("B", "urban"): (200, 2), ("B", "rural"): (400, 20)}
    cross = [cell(f"race: {a}; residence: {b}", births=n, deaths=d) for (a, b), (n, d) in crossed.items()]
    old = {
        "499 grams or less": (10, 8),
        "500 - 2499 grams": (690, 62),
        "2500 - 8165 grams": (9300, 30),
        "Not Stated": (5, 1),
    }
    return warehouse_with(
        tmp_path_factory.mktemp("groups"),
        table("nested", whole, *groups("birthweight", WEIGHTS), *groups("wealth", WEALTH)),
        table("random", *(each for seed in range(40) for each in random_bands(seed))),
        table("gapped", whole, *groups("birthweight", {"<1500": (100, 40), "<2500": (700, 70)})),
        table(
            "apart", *(cell(f"mother_age x: {k}", births=n) for k, n in (("<20", 500), ("20-24", 2000), ("25+", 7500)))
        ),
        table("apart", *(cell(f"mother_age y: {k}", deaths=n) for k, n in (("<15", 2), ("15-19", 8), ("20+", 38)))),
        table("hidden", whole, *groups("race", {"A": (9000, 80), "B": (900, None), "C": (100, 12)})),
        table(
            "unknowns", *groups("race", {"A": (9000, 80), "B": (900, 10), "Not Stated": (60, 6), "Unknown": (40, 4)})
        ),
        table("left over", whole, *groups("race", {"A": (9000, 60), "B": (900, 10), "Not Stated": (100, 5)})),
        table("overlapping", whole, *groups("union", {"in": (6000, 50), "out": (4000, 50), "sole": (1000, 20)})),
        table(
            "two variables",
            *groups("race 6", {"A": (5, 1), "B": (3, 1), "C": (2, 0)}),
            *groups("race 2", {"X": (6, 1), "Y": (4, 1)}),
        ),
        table("crossed", *cross),
        table("crossed in part", *cross[1:]),
        table("format 1", *groups("Birth Weight", old), *groups("Race", {"White": (5, 1)}), explained=False),
        table("published", *(cell(f"race: {name}", rates={"imr": rate}) for name, rate in (("A", 5), ("B", 12)))),
        table("north", *groups("birthweight", {"<2500": (1000, 100), "2500+": (9000, 45)})),
        table("south", *groups("birthweight", {"<1500": (100, 25), "1500-2499": (400, 15), "2500+": (9500, 38)})),
        table("empty band", *groups("birthweight", {"<1500": (0, 2), "1500-2499": (500, 38), "2500+": (9500, 38)})),
        table(
            "places",
            *groups("race", {"A": (600, 6), "B": (400, 8)}, place="Realm"),
            *groups("race", {"A": (200, 2), "B": (100, 3)}, place="East"),
            *groups("race", {"A": (400, 4), "B": (300, 5)}, place="West"),
            *groups("plurality", {"single": (970, 11), "twin": (30, 3)}, place="Realm"),
            regions={"East": "Realm", "West": "Realm"},
        ),
    )


def by_group(warehouse, source, columns, where="true"):
    return keyed(warehouse, f"select category, {columns} from rates.by_group where source = ? and {where}", source)


def test_overlapping_bands_have_rates_but_only_the_finest_add_up(warehouse):
    assert by_group(warehouse, "nested", "rate", "dimension = 'birthweight'")["<1500"] == pytest.approx(400)
    query = "select category from rates.by_group where source = 'nested' and dimension = 'birthweight' and is_finest"
    found = [name for (name,) in rows(warehouse, f"{query} order by position")]
    assert found == ["<1000", "1000-1499", "1500-2499", "2500 and over", "unknown"]
    assert by_group(warehouse, "gapped", "is_finest") == {"<1500": False, "<2500": True}


def test_the_unknown_share_is_beside_every_rate(warehouse):
    assert set(by_group(warehouse, "nested", "unknown_share", "dimension = 'birthweight'").values()) == {0.1}
    assert "10% of the deaths" in by_group(warehouse, "nested", "flag", "dimension = 'birthweight'")["<2500"]
    assert by_group(warehouse, "unknowns", "deaths")["unknown"] == 10
    assert by_group(warehouse, "left over", "unknown_share")["A"] == pytest.approx(0.3)
    assert set(by_group(warehouse, "gapped", "unknown_share").values()) == {None}  # The rest are heavier, not unknown.


def test_births_and_deaths_meet_in_common_bands_and_are_flagged_as_not_linked(warehouse):
    assert by_group(warehouse, "apart", "rate") == pytest.approx({"<20": 20, "20+": 4})
    assert all("not linked" in flag for flag in by_group(warehouse, "apart", "flag").values())
    assert by_group(warehouse, "north", "flag") == {"<2500": None, "2500+": None}


def test_any_two_sets_of_bands_meet_and_count_everybody_once(warehouse):
    assert rows(warehouse, "select distinct rate from rates.by_group where source = 'random'") == [(10,)]
    query = "select place, sum(deaths) from rates.by_group where source = 'random' and is_finest group by place"
    assert list(keyed(warehouse, query).values()) == [120] * 40
    call = "compare.decompose('birthweight', 'random', 'Town 1', '2015', 'random', 'Town 2', '2015')"
    assert rows(warehouse, f"select distinct due_to_mix, due_to_rates from {call}") == [(0, 0)]


def test_a_hidden_cell_is_neither_zero_nor_unknown(warehouse):
    assert by_group(warehouse, "hidden", "rate")["B"] is None
    assert "hidden" in by_group(warehouse, "hidden", "flag")["B"]
    assert by_group(warehouse, "hidden", "unknown_share")["A"] is None


def test_categories_that_overlap_are_not_finest(warehouse):
    assert not any(by_group(warehouse, "overlapping", "is_finest").values())
    assert {name for name, is_finest in by_group(warehouse, "two variables", "is_finest").items() if is_finest} == set(
        "ABC"
    )


def test_a_cross_table_is_summed_only_where_it_is_whole(warehouse):
    assert by_group(warehouse, "crossed", "deaths") == {"A": 8, "B": 22, "urban": 3, "rural": 27}
    assert by_group(warehouse, "crossed in part", "deaths", "rate is not null") == {"B": 22, "rural": 27}


def test_labels_that_no_loader_explained_are_read(warehouse):
    assert set(
        rows(warehouse, "select dimension, category, from_value, to_value from core.groups where source = 'format 1'")
    ) == {
        ("birthweight", "499 grams or less", 0, 500),
        ("birthweight", "500 - 2499 grams", 500, 2500),
        ("birthweight", "2500 - 8165 grams", 2500, 8166),
        ("birthweight", "unknown", None, None),
        ("race", "White", None, None),
    }


def test_groups_are_set_against_the_one_with_most_births(warehouse):
    query = (
        "select reference, rate_ratio, difference, excess_deaths from compare.groups where source = ? and category = ?"
    )
    assert one(warehouse, query, "north", "<2500") == ("2500+", pytest.approx(20), pytest.approx(95), pytest.approx(95))
    assert one(warehouse, query, "published", "B") == ("A", 2.4, 7, None)
    # The exact conditional limits for 100 deaths to 45, from the beta distribution, are 13.93 and 29.10.
    limits = one(
        warehouse, "select ratio_low, ratio_high from compare.groups where source = 'north' and category = '<2500'"
    )
    assert limits == pytest.approx((13.93, 29.10), rel=0.01)


def test_the_slope_index_needs_an_order(warehouse):
    query = "select distinct dimension, slope_index from compare.groups where source in ('nested', 'unknowns')"
    found = keyed(warehouse, query)
    assert found["wealth"] == pytest.approx(-30)  # 10 fewer in each third of the births.
    assert found["race"] is None


def test_a_gap_is_split_into_mix_and_rates(warehouse):
    call = "compare.decompose('birthweight', 'north', 'Arden', 2015, ?, 'Arden', '2015')"
    for other in ("south", "empty band"):
        found = rows(warehouse, f"select from_value, due_to_mix, due_to_rates from {call}", other)
        assert found == [pytest.approx(row) for row in ((0, 0.05 * 90, 20 * 0.075), (2500, -0.05 * 4.5, 1 * 0.925))]


@pytest.mark.parametrize(("other", "rate"), [("nested", 10), ("gapped", 10), ("south", 7.8)])
def test_the_parts_of_a_gap_sum_to_it(warehouse, other, rate):
    call = "compare.decompose('birthweight', 'north', 'Arden', '2015', ?, 'Arden', '2015')"
    assert one(warehouse, f"select sum(due_to_mix + due_to_rates) from {call}", other) == pytest.approx(14.5 - rate)


def test_a_band_without_births_joins_the_next(warehouse):
    call = "compare.decompose('birthweight', 'empty band', 'Arden', '2015', 'south', 'Arden', '2015')"
    assert keyed(warehouse, f"select category, due_to_rates from {call}") == {"under 2,500 g": 0, "2,500 g or more": 0}


def test_a_standardised_rate_has_the_standards_mix(warehouse):
    call = "rates.standardised('birthweight', 'south', 'Arden', '2015')"
    found = keyed(warehouse, f"select source, rate from {call} where place = 'Arden'")
    assert (found["north"], found["south"]) == pytest.approx((0.05 * 100 + 0.95 * 5, 7.8))


def test_a_threshold_cuts_births_and_deaths_and_is_never_inside_a_band(warehouse):
    found = keyed(warehouse, "select source, threshold, rate from rates.from_threshold where source <> 'random'")
    assert found == pytest.approx({("nested", "1000 g"): 1000 * 62 / 9860, ("format 1", "500 g"): 1000 * 92 / 9990})


def test_the_star_counts_nobody_twice(warehouse):
    query = (
        "select source, dimension, sum(deaths) from bi.fact_groups join bi.dim_period using (period_key) group by all"
    )
    found = keyed(warehouse, query)
    assert (found["nested", "birthweight"], found["gapped", "birthweight"], found["two variables", "race"]) == (
        100,
        70,
        2,
    )
    assert (found["places", "race"], found["places", "plurality"]) == (14, 14)
    assert ("overlapping", "union") not in found
