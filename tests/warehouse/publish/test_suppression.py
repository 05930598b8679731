"""With a threshold of 10, no count from 1 to 9 can be read, or worked out, from what leaves the warehouse."""

import psycopg
import pytest

from firstyear.warehouse.build.models import built_in, is_public
from tests.helpers import keyed, read_csv, rows, warehouse_of, write

PLACES, GROUPS = "place,region,year,births,deaths\n", "place,year,subgroup,births,deaths\n"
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
        rolling="place,period,births,deaths\nRoll,2000-2001,2000,40\nRoll,2002-2005,4000,90\nRoll,2000-2004,5000,123",
        regions="""
            place,region,year,births,deaths
            Nation,,2020,41500,227
            North,Nation,2020,20000,100
            South,Nation,2020,20000,120
            Isles,Nation,2020,1500,7
            N1,North,2020,12000,60
            N2,North,2020,8000,40
            S1,South,2020,11000,70
            S2,South,2020,9000,50
            I1,Isles,2020,900,4
            I2,Isles,2020,600,3
        """,
        ones=f"{PLACES}Shire,,2020,20400,102\nTown,Shire,2020,20000,100\nHam,Shire,2020,200,1\nCroft,Shire,2020,200,1",
        rest=f"{PLACES}Province,,2020,30500,153\nP1,Province,2020,20000,100\nP2,Province,2020,10000,50",
        offbyone=f"{GROUPS}Vast,2015,all,4000000,23001\nVast,2015,A,3000000,15000\nVast,2015,B,1000000,8000",
        unknown_group=f"{GROUPS}Wee,2015,all,4000,51\nWee,2015,A,3000,30\nWee,2015,B,1000,20",
        parts=f"{PLACES}W1,Whole,2020,900,6\nW2,Whole,2020,4000,31\nW3,Whole,2020,9000,72",
        **{"parts: totals": f"{PLACES}Whole,,2020,13900,109"},
        towns=f"{PLACES}T1,County,2020,900,5\nT2,County,2020,4000,33\nT3,County,2020,9000,172",
        county=f"{PLACES}County,,2020,13900,210",
        again=f"{PLACES}T2,,2020,4000,33",
        few_births=f"{PLACES}Vale,,2020,1408,0\nV1,Vale,2020,8,0\nV2,Vale,2020,500,0\nV3,Vale,2020,900,0",
        rates_only="""
            place,region,year,births,imr
            Union,,2020,6000,17.83
            Islet,Union,2020,1000,7.00
            Coast,Union,2020,2000,20.00
            Upland,Union,2020,3000,20.00
        """,
        counts="place,year,births,deaths\nTwice,2000,2000,25",
        elsewhere="place,year,nmr,imr,u5mr\nTwice,2000,9.0,12.5,14.0",
        chance=f"{PLACES}Mark,,2020,9000,103\nM1,Mark,2020,1100,20\nM2,Mark,2020,2300,30\nM3,Mark,2020,4700,50",
        weights=f"{GROUPS}Lb,2015,all,9000,200\nLb,2015,under 1500 g,100,40\nLb,2015,under 2500 g,600,46",
        britain=f"{PLACES}England and Wales,,2020,9000,107\nEngland,,2020,8000,100\nScotland,,2020,3000,30",
        swapped="place,year,births,deaths\nSwap,2000,40,5000\nSwap,2001,900,4",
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
        ("tiny", {7}),
        ("ages", {7, 100}),
        ("sexes", {7, 30}),
        ("leftover", {20}),
        ("groups", {7, 80}),
        ("nation", {7, 40}),
        ("kinds", {93}),
        ("runs", {40}),
        ("rolling", {40}),
        ("months", {7, 20}),
        ("places", {7, 20}),
        ("regions", {7, 4, 3, 100, 40}),
        ("ones", {1, 100}),
        ("rest", {50}),
        ("chance", {20, 50}),  # A reader may also take 50 for the sum of 20 and 30.
        ("weights", {40}),
        ("britain", {100}),
        ("offbyone", set()),
        ("unknown_group", {20}),
        ("parts", {6, 31}),
        ("parts: totals", set()),
        ("towns", {5, 33}),
        ("county", set()),
        ("again", {33}),
        ("few_births", {8, 500}),
    ],
)
def test_a_small_count_takes_with_it_only_what_would_reveal_it(warehouse, shown, source, expected):
    query = """
        select distinct place, sex, subgroup, period, item, amount
        from (
            unpivot rates.counts
            on births, early_deaths, late_deaths, neonatal_deaths, postneonatal_deaths, infant_deaths
            into name item value amount
        )
        where source = ?
    """
    gone = set(rows(warehouse, query, source)) - set(shown.execute(query, [source]).fetchall())
    assert {row[-1] for row in gone} == expected


def test_published_rates_go_with_the_counts_that_they_imply(shown):
    query = "select place, indicator from rates.estimates where source = ? and method = 'published'"
    assert not shown.execute(query, ["implied"]).fetchall()
    assert set(shown.execute(query, ["rates_only"]).fetchall()) == {("Union", "imr"), ("Upland", "imr")}
    assert shown.execute(query, ["elsewhere"]).fetchall() == [("Twice", "imr")]  # 25 less 18, and 28 less 25
    assert not shown.execute("from core.published_rates where place = 'Tiny'").fetchall()


def test_running_totals_stop_at_a_withheld_band(shown):
    query = "select deaths, cumulative_deaths, cumulative_rate from rates.bands where source = 'ages'"
    assert shown.execute(query).fetchall() == [(50, None, None)]


def test_flags_and_findings_do_not_measure_what_is_left_over(warehouse, shown):
    for query in (
        "from rates.estimates where source = 'leftover' and flag like '%no sex%'",
        "from quality.finding_details where source = 'leftover' and rule = 'unknown_sex_or_month'",
    ):
        assert not shown.execute(query).fetchall()
    assert rows(warehouse, "from rates.estimates where source = 'leftover' and flag like '%12% of the deaths%'")


def test_a_fault_in_what_is_shown_is_still_found(shown):
    query = "select rule from quality.findings where source = 'swapped' and severity = 'error'"
    assert ("more_deaths_than_births",) in shown.execute(query).fetchall()


def test_a_small_triangle_takes_the_other_and_leaves_the_year_and_the_cohort(shown):
    query = "select method, deaths from rates.estimates where source = 'lexis' and method <> 'weighted_births'"
    assert set(shown.execute(query).fetchall()) == {("conventional", 77), ("cohort", 71)}
    assert not shown.execute("from cohort.deaths where source = 'lexis'").fetchall()


def test_a_town_of_few_records_loses_its_months_and_keeps_its_year(tmp_path):
    deaths = [
        f"Burgh,{sex},2001-{month:02d}-01,2001-{month:02d}-{day}"
        for month in range(1, 13)
        for sex in ("male", "female")
        for day in ("02", "12")
    ]
    town = warehouse_of(tmp_path, town="\n".join(["place,sex,birth_date,death_date", *deaths]))
    query = "select period, sex, early_deaths, infant_deaths from rates.counts where infant_deaths is not null"
    with town.reading(suppress=10) as copy:
        assert set(copy.execute(query).fetchall()) == {
            ("2001", "total", 24, 48),
            ("2001", "male", 12, 24),
            ("2001", "female", 12, 24),
        }
        assert not copy.execute("from rates.bands").fetchall()


def test_wonder_keeps_every_race(data, tmp_path):
    real = warehouse_of(tmp_path, (data / "wonder/imr by year by race, 2007-2016.txt", {"source": "race"}))
    query = "select subgroup, period, method, rate from rates.estimates"
    assert keyed(real, query, suppress=10) == keyed(real, query)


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
    assert len(rows(warehouse, "from custom.leaky where deaths = 7")) == 9


def test_reports_and_their_files_are_suppressed(warehouse, tmp_path):
    warehouse.report(output=tmp_path)
    assert any("5.672" in path.read_text(encoding="utf-8") for path in tmp_path.rglob("*.csv"))
    warehouse.report("quality", tmp_path, suppress=10)
    assert not (tmp_path / "methods.html").exists()
    warehouse.report(output=tmp_path, suppress=10)
    assert not any("5.672" in path.read_text(encoding="utf-8") for path in tmp_path.rglob("*.csv"))
    assert all(float(row.get("deaths") or 0) != 7 for path in tmp_path.rglob("*.csv") for row in read_csv(path))
    assert "withheld" in (tmp_path / "methods.html").read_text(encoding="utf-8")


def test_publishing_is_suppressed_even_over_an_earlier_copy(warehouse, postgres):
    query = "select (select count(*) from core.deaths) + (select count(*) from rates.estimates where deaths = 7)"
    for suppress in (None, 10):
        warehouse.publish(postgres, suppress=suppress)
        with psycopg.connect(postgres) as connection:
            assert (connection.execute(query).fetchone() == (0,)) == bool(suppress)
