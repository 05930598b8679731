"""With a threshold of 10, no count from 1 to 9 can be read, or worked out, from what leaves the warehouse."""

import psycopg
import pytest

from firstyear.warehouse.models import built_in, is_public
from tests.helpers import keyed, read_csv, rows, warehouse_of, write

MONTHS = "\n".join(f"Arden,2000-{month:02d},1000,{7 if month == 5 else 20}" for month in range(1, 13))


@pytest.fixture(scope="module")
def warehouse(tmp_path_factory):
    built = warehouse_of(
        tmp_path_factory.mktemp("suppressed"),
        tiny="place,year,births,deaths,imr\nTiny,2000,1234,7,5.673\nNone,2000,500,0,0\nBig,2000,50000,400,8",
        ages="place,year,births,0-6 days,7-27 days,28-364 days\nAges,2000,20000,100,7,50",
        sexes="place,year,sex,births,deaths\nSexes,2000,male,1000,30\nSexes,2000,female,1000,7",
        leftover="place,year,sex,births,deaths\nLeft,2000,male,1000,30\nLeft,2000,female,1000,20\nLeft,2000,total,2000,57",
        groups="place,year,subgroup,births,deaths\nGroups,2000,all,3000,87\nGroups,2000,a,1000,7\nGroups,2000,b,2000,80",
        nation="place,year,births,deaths\nNorth,2000,1000,7\nSouth,2000,2000,40\nEast,2000,3000,60\nRealm,2000,6000,107",
        kinds="place,year,subgroup,births,deaths\nKinds,2000,all,3000,100\nKinds,2000,urban,2000,93\nKinds,2000,old,900,60",
        runs="place,period,births,deaths\nRuns,2000-2001,2000,40\nRuns,2000-2002,3000,47",
        implied="place,year,births,deaths,nmr\nImplied,2000,2000,25,3.5",
        months=f"place,period,births,deaths\n{MONTHS}",
        places="place,year,births,deaths\nMalta,2000,1000,7\nIceland,2000,4000,20\nFrance,2000,90000,400\nWorld,2000,95000,427",
        lexis="place,year,birth_year,births,deaths\nLexis,2000,2000,8000,64\nLexis,2001,2000,,7\nLexis,2001,2001,9000,70",
    )
    write(built.store.models / "leaky.sql", "select place, deaths from core.deaths")
    return built


@pytest.fixture(scope="module")
def shown(warehouse):
    with warehouse.reading(suppress=10) as connection:
        yield connection


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("tiny", {("None", "2000", "total", "all", "imr"), ("Big", "2000", "total", "all", "imr")}),
        ("ages", {("Ages", "2000", "total", "all", indicator) for indicator in ("nmr", "pnmr", "imr")}),
        ("sexes", {("Sexes", "2000", "total", "all", "imr")}),
        ("leftover", {("Left", "2000", "total", "all", "imr")}),
        ("groups", {("Groups", "2000", "total", "all", "imr")}),
        ("nation", {("East", "2000", "total", "all", "imr"), ("Realm", "2000", "total", "all", "imr")}),
        ("kinds", {("Kinds", "2000", "total", "all", "imr")}),
        ("runs", set()),
        ("implied", {("Implied", "2000", "total", "all", "imr")}),
        ("months", {("Arden", "2000", "total", "all", "imr")}),
        ("places", {("France", "2000", "total", "all", "imr"), ("World", "2000", "total", "all", "imr")}),
    ],
)
def test_small_counts_go_with_the_cells_that_would_reveal_them(shown, source, expected):
    query = "select distinct place, period, sex, subgroup, indicator from rates.estimates where source = ?"
    assert set(shown.execute(query, [source]).fetchall()) == expected


def test_a_small_triangle_takes_the_rates_that_rest_on_it(shown):
    methods = shown.execute("select distinct method from rates.estimates where source = 'lexis'").fetchall()
    assert set(methods) == {("conventional",), ("weighted_births",)}


def test_the_hidden_count_is_in_no_relation(shown):
    for name in [
        *(n for n, model in built_in().models.items() if is_public(n) and not model.parameters),
        "custom.leaky",
    ]:
        result = shown.sql(f"from {name}")
        counts = [index for index, column in enumerate(result.columns) if "deaths" in column]
        assert not [row for row in result.fetchall() if any(row[index] == 7 for index in counts)], name


def test_large_counts_keep_their_rates(warehouse, demo):
    query = """
        select place, period, indicator, method, rate from rates.estimates
        where place in ('Big', 'China', 'Simulated country') and source not like '%survey%' and deaths > 0
    """
    for each in (warehouse, demo):
        assert keyed(each, query, suppress=10) == pytest.approx(keyed(each, query))
    assert len(rows(warehouse, "from custom.leaky where deaths = 7")) == 8


def test_reports_and_their_files_are_suppressed(warehouse, tmp_path):
    warehouse.report(output=tmp_path)
    assert any("5.67" in path.read_text(encoding="utf-8") for path in tmp_path.rglob("*.csv"))
    warehouse.report("quality", tmp_path, suppress=10)
    assert not (tmp_path / "methods.html").exists()
    warehouse.report(output=tmp_path, suppress=10)
    assert not any("5.67" in path.read_text(encoding="utf-8") for path in tmp_path.rglob("*.csv"))
    assert all(float(row.get("deaths") or 0) != 7 for path in tmp_path.rglob("*.csv") for row in read_csv(path))
    assert "withheld" in (tmp_path / "methods.html").read_text(encoding="utf-8")


def test_publishing_is_suppressed_even_over_an_earlier_copy(warehouse, postgres):
    query = "select (select count(*) from core.deaths) + (select count(*) from rates.estimates where deaths = 7)"
    for suppress in (None, 10):
        warehouse.publish(postgres, suppress=suppress)
        with psycopg.connect(postgres) as connection:
            assert (connection.execute(query).fetchone() == (0,)) == bool(suppress)
