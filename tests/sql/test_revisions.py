"""After a revised table, every figure is of one version."""

import itertools
import random
from pathlib import Path

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from firstyear import loading
from tests.helpers import keyed, one, rows, warehouse_of, write

CASES = Path(__file__).parents[1] / "cases/figures/revisions"
YEAR = "sex = 'total' and subgroup = 'all' and period = '2015'"

# Each kind: the header, then the rows of the first version and of the second, then the cells that must be left.
KINDS = {
    "agreeing parts stay": ("sex,deaths", "male,60 female,40", "total,100", "male,60 female,40 total,100"),
    "an agreeing total stays": ("sex,deaths", "total,100", "male,60 female,40", "male,60 female,40 total,100"),
    "one sex revised": ("sex,deaths", "male,60 female,40 total,100", "male,70", "male,70 female,40"),
    "the rest agrees": ("sex,deaths", "male,60 female,40", "male,70 total,110", "male,70 female,40 total,110"),
    "the rest differs": ("sex,deaths", "male,60 female,40", "male,70 total,120", "male,70 total,120"),
    "a part fits": ("sex,deaths", "total,100", "male,60", "male,60 total,100"),
    "a part exceeds": ("sex,deaths", "total,100", "male,110", "male,110"),
    "two parts exceed": ("sex,deaths", "total,100 male,60", "female,50", "male,60 female,50"),
    "unknown stays": ("sex,deaths", "male,60 female,40 unknown,5", "male,62", "male,62 female,40 unknown,5"),
    "withheld unknown": ("sex,deaths", "male,60 female,40 unknown,..", "male,62 female,41", "male,62 female,41"),
    "its own mismatch": ("sex,deaths", "male,60 female,38 total,100", "total,100", "male,60 female,38 total,100"),
    "subgroups outdated": ("subgroup,deaths", "all,100 urban,60 rural,40", "all,120", "all,120"),
    "all outdated": ("subgroup,deaths", "all,100 urban,60 rural,40", "urban,50 rural,30", "urban,50 rural,30"),
    "subgroups exceed": ("subgroup,deaths", "all,100", "urban,70 rural,50", "urban,70 rural,50"),
    "subgroups moved": (
        "subgroup,deaths",
        "all,100 urban,60 rural,40",
        "urban,55 rural,45",
        "all,100 urban,55 rural,45",
    ),
    "bands overlap": ("subgroup,deaths", "all,100", "<1500,50 <2500,70", "all,100 <1500,50 <2500,70"),
    "causes outdated": ("cause,deaths", "all,100 P07,30", "all,120", "all,120"),
    "causes overlap": ("cause,deaths", "all,100", "P00-P96,70 P07,40", "all,100 P00-P96,70 P07,40"),
    "one age of the sexes": (
        "sex,age,deaths",
        "male,neonatal,40 male,postneonatal,20 female,neonatal,30 female,postneonatal,10",
        "total,neonatal,80 total,postneonatal,30",
        "male,postneonatal,20 female,postneonatal,10 total,neonatal,80 total,postneonatal,30",
    ),
    "ages moved": (
        "sex,age,deaths",
        "male,infant,60 female,infant,40 total,neonatal,70 total,postneonatal,30",
        "total,neonatal,65 total,infant,100",
        "male,infant,60 female,infant,40 total,neonatal,65 total,infant,100",
    ),
    "across two axes": (
        "sex,age,deaths",
        "male,infant,60 female,infant,40",
        "total,neonatal,80 total,postneonatal,40",
        "total,neonatal,80 total,postneonatal,40",
    ),
}


def table(header, cells, period="2015"):
    return f"place,period,{header}\n" + "".join(f"Arden,{period},{cell}\n" for cell in cells.split())


@pytest.fixture(scope="module")
def revised(tmp_path_factory):
    folder = tmp_path_factory.mktemp("revised")
    texts = {kind: [table(header, first), table(header, second)] for kind, (header, first, second, _) in KINDS.items()}
    months = [f"Arden,2015-{month:02d},10\n" for month in range(1, 13)]
    day = "Arden,male,2015-{0:02d}-{1:02d},2015-{0:02d}-{1:02d}\n"
    records = "place,sex,birth_date,death_date\n" + "".join(day.format(m, d) for m in range(1, 13) for d in (1, 28))
    records += "".join(records.splitlines(True)[1:]).replace("2015", "2016")
    texts |= {
        "halves": [table("deaths", "130"), *("place,period,deaths\n" + "".join(m) for m in (months[:6], months[6:]))],
        "run": [table("deaths", "50") + "Arden,2014,60\nArden,2014-2015,110", table("deaths", "55")],
        "complete by births": [
            table("subgroup,births,deaths", "all,1000,20"),
            table("subgroup,births,deaths", "urban,600,9 rural,400,8"),
        ],
        "published": [table("births,deaths,imr", "1000,20,20"), table("deaths", "25")],
        "records overruled": [records, table("deaths", "30")],
        "records agree": [records, table("deaths", "24")],
    }
    loads = [
        (write(folder / f"{kind} {turn}.csv", text), {"source": kind})
        for kind, versions in texts.items()
        for turn, text in enumerate(versions)
    ]
    return warehouse_of(folder, *loads, *((CASES / name, {"source": "cases"}) for name in ("v1.csv", "v2.csv")))


def test_the_later_version_wins_in_every_shape(revised):
    right = dict.fromkeys(["TotalThenSexes", "SexesThenTotal", "BandsThenTotal", "TotalThenBands"], 120)
    right |= {"FineThenCoarse": 120, "SubtotalThenOneBand": 120, "UnknownSexResolved": 100, "UnknownAgeResolved": 100}
    right |= {"YearThenMonths": 144, "MonthsThenYear": 144}
    assert keyed(revised, f"select place, infant_deaths from rates.counts where source = 'cases' and {YEAR}") == right
    assert keyed(revised, "select place, sum(deaths) from bi.fact_deaths where source = 'cases' group by 1") == right
    indicators = rows(revised, "select distinct indicator from rates.conventional where place = 'FineThenCoarse'")
    assert sorted(indicators) == [("imr",), ("nmr",), ("pnmr",)]
    assert rows(revised, "from quality.finding_details where source = 'cases' and rule like '%mismatch'") == []


def test_retired_cells_are_named(revised):
    query = "select message from quality.finding_details where rule = 'retired_cells' and place = 'FineThenCoarse'"
    assert "v2.csv: deaths, 0-6 days (50); deaths, 7-27 days (20)." in one(revised, query)


@pytest.mark.parametrize("kind", KINDS)
def test_cells_that_agree_stay_and_the_others_go(revised, kind):
    header, _, _, left = KINDS[kind]
    query = f"select {header.replace('deaths', 'deaths::integer')} from core.deaths where source = ?"
    assert sorted(",".join(map(str, row)) for row in rows(revised, query, kind)) == sorted(left.split())


def test_totals_over_time_and_rates_follow_their_counts(revised):
    def cells(source):
        return keyed(revised, "select period, sum(deaths) from core.deaths where source = ? group by 1", source)

    assert cells("halves") == {f"2015-{month:02d}": 10 for month in range(1, 13)}
    assert cells("run") == {"2014": 60, "2015": 55}
    assert cells("complete by births") == {"2015": 17}
    assert rows(revised, "from core.published_rates where source = 'published'") == []


def test_a_later_table_overrules_the_records_of_its_period_alone(revised):
    query = "select period, infant_deaths from rates.counts where source = ? and sex = 'total' and period like '201_'"
    assert keyed(revised, query, "records overruled") == {"2015": 30, "2016": 24}
    months = "select source, count(*) from rates.counts where period like '2015-%' and sex = 'total' group by 1"
    assert keyed(revised, months).get("records overruled") is None
    assert keyed(revised, months)["records agree"] == 12


SEXES, AGES, MONTHS = ("male", "female", "unknown"), ("0-6 days", "7-27 days", "28-364 days"), range(1, 13)
SPLITS = (
    [{"total": SEXES}, {sex: [sex] for sex in SEXES}],
    [{"under 1 year": AGES}, {"0-27 days": AGES[:2], AGES[2]: AGES[2:]}, {age: [age] for age in AGES}],
    [{"2015": MONTHS}, {f"2015-{month:02d}": [month] for month in MONTHS}],
)
ATOMS = list(itertools.product(SEXES, AGES, MONTHS))


def simulated(seed):
    chance = random.Random(seed)
    return {atom: chance.randint(0, 2) for atom in ATOMS}


loads = st.tuples(st.sampled_from(["add", "replace"]), st.integers(0, 2), st.tuples(*map(st.sampled_from, SPLITS)))
histories = st.lists(loads | st.integers(0, 3), min_size=2, max_size=5)


def tabulated(events, shape):
    cells = itertools.product(*(split.items() for split in shape))
    return {
        tuple(label for label, _ in cell): sum(events[atom] for atom in itertools.product(*(part for _, part in cell)))
        for cell in cells
    }


@settings(max_examples=3, phases=[Phase.generate])
@given(st.lists(histories, min_size=8, max_size=8))
def test_any_history_of_loads_and_unloads_agrees_with_plain_bookkeeping(tmp_path_factory, places):
    folder = tmp_path_factory.mktemp("history")
    warehouse, books = warehouse_of(folder), {}
    with warehouse.changing() as manifest:
        for source, history in enumerate(places):
            standing = []
            for turn, step in enumerate(history):
                if isinstance(step, int):
                    gone = standing.pop(step % len(standing))[0] if standing else None
                    manifest.loads = [load for load in manifest.loads if load.load_id != gone]
                    continue
                way, events, shape = step[0], simulated(step[1]), step[2]
                lines = (f"Arden,{','.join(cell)},{count},{turn}\n" for cell, count in tabulated(events, shape).items())
                path = write(folder / f"{source}-{turn}.csv", "place,sex,age,period,deaths,turn\n" + "".join(lines))
                options = loading.options_from({"source": f"s{source}", way: True, "column": "ignore=turn"})
                means = warehouse.resources, warehouse.progress
                (result,) = loading.add_files(warehouse.store, manifest, [path], options, *means)
                standing.append((result.load_id, way, events, shape))
            books[f"s{source}"] = standing

    found = keyed(warehouse, f"select source, infant_deaths from rates.counts where {YEAR}")
    summed = keyed(warehouse, "select source, sum(deaths) from bi.fact_deaths group by source")
    cells = keyed(warehouse, "select source, sex, age, period, deaths from core.deaths")
    for source, standing in books.items():
        total = None
        for _, way, events, _ in standing:
            total = sum(events.values()) + ((total or 0) if way == "add" else 0)
        assert found.get(source) == summed.get(source) == total
        if standing and standing[-1][1] == "replace":
            assert all(cells[source, *cell] == count for cell, count in tabulated(*standing[-1][2:]).items())
    assert rows(warehouse, "select message from quality.finding_details where rule like '%mismatch'") == []
