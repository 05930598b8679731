"""The count tables sum to each source's total: nothing twice, nothing absent."""

import numpy as np
import pandas as pd
import pytest

from tests.helpers import keyed, one, rows, warehouse_of

LINKED = "place,region,year,births,deaths\n"
UNLINKED = "place,year,births,deaths\n"
GROUPED = "place,year,subgroup,births,deaths\n"
TOWNS = "Ash,2020,12011,61\nBeech,2020,8002,43\nCedar,2020,6507,30\nDamson,2020,3604,19\n"
CHAIN = "".join(f"L{n},{f'L{n - 1}' if n else ''},2020,{1000 - 10 * n},{50 - n}\n" for n in (range(12)))

# By source: the table, and its births and deaths in each year.
CASES = {
    "versions": (
        UNLINKED + "United Kingdom,2010,800000,3400\nEngland and Wales,2010,720000,3100\n"
        '"England and Wales, civilian population",2010,720000,3100\nScotland,2010,55000,200\n'
        "Northern Ireland,2010,25000,100",
        {2010: (800_000, 3400)},
    ),
    "britain": (
        UNLINKED + "United Kingdom,2010,800000,3400\nEngland and Wales,2010,720000,3100\nEngland,2010,685000,2950\n"
        "Wales,2010,35000,150\nScotland,2010,55000,200\nEngland,2011,680000,2900\nGreat Britain,2011,770000,3200",
        {2010: (800_000, 3400), 2011: (770_000, 3200)},
    ),
    "gap": (
        LINKED + "Nation,,2019,30000,150\nNation,,2020,30000,150\nNorth,Nation,2020,20000,100\n"
        "South,Nation,2020,10000,50\nNorth,Nation,2021,19000,90\nSouth,Nation,2021,9000,40",
        {2019: (30_000, 150), 2020: (30_000, 150), 2021: (28_000, 130)},
    ),
    "some_parts": (LINKED + "Nation,,2020,30000,150\nNorth,Nation,2020,20000,100", {2020: (30_000, 150)}),
    "no_deaths": (
        LINKED + "Nation,,2020,30000,150\nNorth,Nation,2020,20000,100\nSouth,Nation,2020,10000,",
        {2020: (30_000, 150)},
    ),
    "no_middle": (
        LINKED + "Nation,,2020,30000,150\nNorth,Nation,2019,20000,100\nAsh,North,2020,12000,70",
        {2019: (20_000, 100), 2020: (30_000, 150)},
    ),
    "deep": (LINKED + CHAIN, {2020: (1000, 50)}),
    "circle": (LINKED + "Ash,Beech,2020,700,7\nBeech,Ash,2020,400,3", {2020: (1100, 10)}),
    "moved": (
        LINKED + "North,,2019,2000,20\nSouth,,2019,1000,10\nAsh,North,2019,1500,15\nBeech,South,2019,500,5\n"
        "Cedar,South,2019,1000,10",
        {2019: (3000, 30)},
    ),
    "total": (UNLINKED + "World,2020,40000,200\n" + TOWNS, {2020: (40_000, 200)}),
    "two_levels": (
        UNLINKED + "Kingdom,2019,30000,150\nAlder,2019,20000,100\nBirch,2019,10000,50\n"
        "Kingdom,2020,30000,153\nAlder,2020,20000,100\nBirch,2020,10000,50",
        {2019: (30_000, 150), 2020: (30_000, 153)},
    ),
    "three_levels": (
        UNLINKED + "Kingdom,2020,30124,153\nUpper,2020,20013,104\nLower,2020,10111,49\n" + TOWNS,
        {2020: (30_124, 153)},
    ),
    "no_top": (UNLINKED + "Upper,2020,15615,80\nLower,2020,14509,73\n" + TOWNS, {2020: (30_124, 153)}),
    "coincidence": (UNLINKED + "Ash,2020,30000,150\nBeech,2020,20000,190\nCedar,2020,10000,80", {2020: (60_000, 420)}),
    "pooled_parts": (
        "place,region,period,births,deaths\nNation,,2019,3000,15\nNation,,2020,3100,16\nNorth,Nation,2019-2020,4000,20",
        {2019: (3000, 15), 2020: (3100, 16)},
    ),
    "rolling": (
        "place,period,births,deaths\n" + "".join(f"Ash,{y}-{y + 2},300,3\n" for y in range(2010, 2015)),
        {2010: (300, 3), 2013: (300, 3)},
    ),
    "two_dimensions": (
        GROUPED + "Subia,2020,Urban,20000,100\nSubia,2020,Rural,10000,80\nSubia,2020,Mother under 20,3000,30\n"
        "Subia,2020,Mother 20 and over,27000,150",
        {2020: (30_000, 180)},
    ),
    "crossed": (
        GROUPED + "Ash,2020,Area: a,600,6\nAsh,2020,Area: b,400,4\nAsh,2020,Area: a; Wealth: poor,250,4\n"
        "Ash,2020,Wealth: poor,500,7",
        {2020: (1000, 10)},
    ),
    "nested_bands": (
        GROUPED + "Ash,2020,<1500 g,10,3\nAsh,2020,1500-2499 g,60,2\nAsh,2020,<2500 g,70,5\n"
        "Ash,2020,2500 g and over,920,2\nAsh,2020,Not stated,10,1",
        {2020: (1000, 8)},
    ),
    "one_dimension": (GROUPED + "Ash,2020,Urban,600,6\nAsh,2020,Rural,400,4", {2020: (1000, 10)}),
    "unclear": (GROUPED + "Ash,2020,Capital,600,6\nAsh,2020,Rural,400,4", {2020: (1000, 10)}),
}
DOUBTFUL = {
    "country": UNLINKED + "Malaysia,2020,470000,2700\nAlder,2020,57000,330\nBirch,2020,35000,190",
    "subtotal": UNLINKED + "Upper,2020,15615,80\n" + TOWNS,
}


def independent_places(sources=60):
    random, frames = np.random.default_rng(5), []
    for number in range(sources):
        places, years = random.integers(3, 30), random.integers(1, 8)
        births = random.poisson(np.repeat(10 ** random.uniform(2, 5) * random.lognormal(0, 0.8, places), years))
        names = np.repeat([f"Town {n}" for n in range(places)], years)
        columns = {"place": names, "year": np.tile(2000 + np.arange(years), places), "births": births}
        frames.append(pd.DataFrame({"source": f"clean {number}", **columns, "deaths": random.poisson(births / 100)}))
    return pd.concat(frames)


@pytest.fixture(scope="module")
def star(tmp_path_factory):
    folder = tmp_path_factory.mktemp("star")
    independent_places().to_csv(folder / "clean.csv", index=False)
    tables = {name: table for name, (table, _) in CASES.items()}
    return warehouse_of(folder, (folder / "clean.csv", {}), **tables, **DOUBTFUL)


def by_year(warehouse, fact, measure, source):
    query = f"""
        select year, sum({measure}) from bi.{fact} join bi.dim_period using (period_key) join bi.dim_place using (place)
        where source = ? and {measure} is not null group by year
    """
    return keyed(warehouse, query, source)


@pytest.mark.parametrize("source", CASES)
def test_each_table_sums_to_the_total(star, source):
    for position, measure in enumerate(("births", "deaths")):
        expected = {year: counts[position] for year, counts in CASES[source][1].items()}
        assert by_year(star, f"fact_{measure}", measure, source) == expected
        assert by_year(star, "fact_infant_mortality", measure, source) == expected


def test_parts_keep_their_own_counts_beside_the_remainder(star):
    query = "select place, [births, births_of_aggregate] from bi.fact_births where source = 'some_parts'"
    assert keyed(star, query) == {
        "North": [20_000, None],
        "Nation (remainder)": [10_000, None],
        "Nation": [None, 30_000],
    }


def test_what_was_judged_or_cannot_be_told_is_a_finding(star):
    query = """
        select source, place, severity from quality.finding_details
        where rule like '%may_overlap' and source not like 'clean%'
    """
    assert set(rows(star, query)) == {
        *((source, "Kingdom", "note") for source in ("two_levels", "three_levels")),
        *((source, "Ash", "note") for source in ("crossed", "nested_bands", "unclear")),
        *(("no_top", place, "note") for place in ("Upper", "Lower")),
        ("three_levels", "Kingdom", "warning"),
        ("moved", "South", "warning"),
        ("country", "Malaysia", "warning"),
        ("subtotal", "Upper", "warning"),
        ("pooled_parts", "North", "note"),
        ("two_dimensions", "Subia", "note"),
    }


def test_independent_places_are_all_counted_and_seldom_doubted(star):
    query = "select sum(births) from bi.fact_infant_mortality where source like 'clean%'"
    assert one(star, query) == independent_places().births.sum()
    query = (
        "select count(distinct source) from quality.findings where rule like '%may_overlap' and source like 'clean%'"
    )
    assert one(star, query) <= 3


def test_a_suppressed_copy_counts_nothing_twice(star):
    query = "select sum(births) from bi.fact_births where source = 'two_levels'"
    assert rows(star, query, suppress=60) == [(60_000,)]


def test_the_real_files_count_each_country_once(data, tmp_path):
    files = (data / "hmd/Births.txt", {"source": "hmd"}), (data / "eurostat/demo_gind.tsv", {"source": "eurostat"})
    warehouse = warehouse_of(tmp_path, *files)
    for source, country, pattern, years in (
        ("eurostat", "Germany", "Germany", 55),
        ("hmd", "France", "France", 218),
        ("hmd", "New Zealand", "New Zealand", 74),
        ("hmd", "United Kingdom", "Kingdom|England|Scotland|Northern Ireland", 182),
    ):
        summed = "select period_key // 100000000, sum(births) from bi.fact_births where source = ? and "
        found = keyed(warehouse, summed + "regexp_matches(place, ?) group by 1", source, pattern)
        stated = "select year(period_start), births from core.births where (source, place, sex) = (?, ?, 'total')"
        expected = keyed(warehouse, stated, source, country)
        assert len(expected) == years
        assert {year: found[year] for year in expected} == pytest.approx(expected, rel=1e-3)
