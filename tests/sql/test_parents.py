"""Parent places, summed from their parts where all of them are there."""

import shutil

import pytest

import firstyear
from firstyear.loaders.places import gazetteer
from tests.helpers import keyed, one, rows, warehouse_of, write
from tests.loaders.records.record_files import days, write_rows

BRAZIL = sorted({place.iso_code for place in gazetteer.states("BR").values()})
UNITED_STATES = sorted({p.iso_code for p in gazetteer.states("US").values() if p.kind == "subnational"})
HEADER = "place,year,births,deaths\n"
COUNTS = """
    select place, period, births, infant_deaths from rates.counts
    where source = ? and sex = 'total' and subgroup = 'all' and length(period) = 4 order by all
"""


def table(places, year=2020, births=1000, deaths=20):
    return "".join(f"{place},{year},{births},{deaths}\n" for place in places)


@pytest.fixture(scope="module")
def warehouse(tmp_path_factory):
    folder = tmp_path_factory.mktemp("parents")

    def loaded(name, content, source):
        return write(folder / f"{name}.csv", HEADER + content), {"source": source}

    def towns(name, header, lines):
        return write_rows(folder, name, header, lines), {"source": "towns", "geography": "municipality"}

    # Three of Acre's 22 municipalities have records. One in five of the capital's deaths is of a twin.
    year = [(f"{day:%d%m%Y}", at) for at, day in enumerate(days("2019-01-01", "2019-12-31"))]
    born = [(day, town, 1) for day, _ in year for town in (120040, 120040, 120020, 120060)]
    died = [(day, day, 105, 120040, 1 + (at % 5 == 0), "P072") for day, at in year]
    died += [(day, day, 203, 120020, 1 + (at < 9), "Q249" if at < 12 else "P072") for day, at in year[::3]]
    return warehouse_of(
        folder,
        loaded("north", table(BRAZIL[:10]) + table(BRAZIL[:10], 2021), "in steps"),
        loaded("south", table(BRAZIL[10:]) + table(BRAZIL[11:], 2021), "in steps"),
        loaded("parts", table(BRAZIL) + table(BRAZIL, 2021), "stated"),
        loaded("whole", table(["Brazil"], 2020, 27040, 560), "stated: totals"),
        towns("DNAC2019.csv", "DTNASC,CODMUNRES,GRAVIDEZ", born),
        towns("DOAC2019.csv", "DTOBITO,DTNASC,IDADE,CODMUNRES,GRAVIDEZ,CAUSABAS", died),
        rounded="place,year,subgroup,births,deaths\n"
        + "".join(
            f"{place},2010,all,300000,{3000 + (at < 7)}\n{place},2010,a,100000,1200\n{place},2010,b,200000,1800\n"
            for at, place in enumerate(BRAZIL)
        ),
        lacking=HEADER + table(BRAZIL[1:]),
        hidden=HEADER + table(BRAZIL[1:]) + table(BRAZIL[:1], deaths="Suppressed"),
        with_parent=HEADER + table(BRAZIL) + table(["Brazil"], 2020, 27000, 540),
        union=HEADER + table(UNITED_STATES[1:], deaths=30) + table(["US-AK"], deaths=4) + table(["Puerto Rico"]),
    )


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("in steps", [("Brazil", "2020", 27000, 540)]),
        ("stated", [("Brazil", "2020", 27040, 560), ("Brazil", "2021", 27000, 540)]),
        ("lacking", []),
        ("hidden", [("Brazil", "2020", 27000, None)]),
        ("with_parent", []),
        ("union", [("United States", "2020", 51000, 1504)]),
        ("towns", [("Acre", "2019", 1460, 487)]),
    ],
)
def test_a_parent_is_summed_only_from_all_its_parts(warehouse, source, expected):
    assert rows(warehouse, COUNTS, f"{source}: totals") == expected


def test_a_parent_has_rates_groups_and_causes(warehouse):
    own = "source = 'towns: totals' and period = '2019'"
    rate = f"select rate from rates.conventional where {own} and indicator = 'imr' and sex = 'total'"
    assert one(warehouse, rate) == pytest.approx(487_000 / 1460)
    query = f"select category, sum(deaths) from core.deaths_by_group where {own} and year_of = 'death' group by all"
    assert keyed(warehouse, query) == {"Única": 411, "Dupla": 76}
    assert one(warehouse, f"select deaths from core.deaths_by_cause where {own} and code = 'Q249'") == 4
    place = "select place, iso_code, region from core.places where source = 'towns: totals'"
    assert one(warehouse, place) == ("Acre", "BR-AC", "Brazil")


def test_no_sum_counts_a_parent_beside_its_parts(warehouse):
    for relation in ("core.deaths", "bi.fact_deaths", "bi.fact_infant_mortality"):
        assert one(warehouse, f"select sum(deaths) from {relation} where source like 'union%'") == 1524
    assert one(warehouse, "select sum(births) from bi.fact_births where source like 'stated%'") == 54000


def test_the_states_are_those_of_the_gazetteer(warehouse):
    expected = [(code, gazetteer.by_code(code).name, len(gazetteer.municipality_codes(code))) for code in BRAZIL]
    assert rows(warehouse, "from staging.brazil_states order by all") == expected


@pytest.fixture(scope="module")
def shown(warehouse):
    with warehouse.reading(suppress=10) as connection:
        yield connection


def test_the_rounding_of_parts_is_no_small_count_of_their_parent(shown):
    query = "select count(*), count(infant_deaths) from rates.counts where source like 'rounded%'"
    assert shown.execute(query).fetchall() == [(84, 84)]


def test_a_withheld_part_does_not_come_back_from_its_parent(shown):
    blank = "select count(*) from rates.counts where source like 'union%' and infant_deaths is null"
    assert shown.execute(blank).fetchall() == [(2,)]
    for relation, key, category in (("deaths_by_group", "category", "Dupla"), ("deaths_by_cause", "code", "Q249")):
        query = f"select place, {key}, deaths from core.{relation} where source like 'towns%' and year_of = 'death'"
        cells = shown.execute(query).fetchall()
        small = [cell for cell in cells if cell[0].startswith("Cruzeiro")]
        assert [deaths for *_, deaths in small] == [None, None]  # The town's total of 122 is shown.
        assert sum(deaths is None for _, name, deaths in cells if name == category) >= 2


def test_totals_follow_their_source_and_go_with_it(warehouse, tmp_path):
    copy = firstyear.connect(shutil.copytree(warehouse.folder, tmp_path / "warehouse"))
    copy.load(write(tmp_path / "last.csv", HEADER + table(BRAZIL[10:11], 2021, 1500, 25)), source="in steps")
    assert rows(copy, COUNTS, "in steps: totals")[1:] == [("Brazil", "2021", 27500, 545)]
    copy.unload("in steps", "stated")
    assert rows(copy, "from core.sources where source like 'in steps%' or source like 'stated%'") == []
    assert rows(copy, "from rates.counts where source like 'in steps%' or source like 'stated%'") == []
