"""No withheld count of a group, a cause or stillbirths comes back from a share, rank, ratio, rate or subtotal."""

import numpy as np
import pytest

from benchmarks.suppression_audit import SEXES, Design, Table, tree
from tests.helpers import write
from tests.sql.stated_tables import cell, table, warehouse_with

CODES = ("P07.0", "P07.1", "P22.0", "P22.1", "Q24.9", "Q90.9", "R95")
CAUSES = {"all": list(range(7))} | {code: [position] for position, code in enumerate(CODES)}
# The lists cut across one another.
LISTED = {"88": [0, 1], "96": [2, 3], "70": [0, 1, 2, 3], "XVII": [4, 5], "1.2.1": [0, 1, 2], "1": [0, 1, 2, 3, 5, 6]}
BY_CAUSE = Table(Design(tree(2, 2), subgroups=CAUSES | LISTED, deaths=25), 1)
STAGES = {"perinatal": [0, 1], "stillbirth": [0], "enmr": [1]}
STILLBIRTHS = Table(Design(tree(2, 2), sexes=SEXES, ages=STAGES, deaths=12), 2)
SMALL_CHAPTER = {"all": 130, "Q24.9": 93, "R95": 30, "P07.2": 3, "P22.0": 4}
BANDS = {"<1500": 42, "<2500": 49, "1500-2499": 7, "2500+": 40, "Not stated": 11}


def regions(simulated, name):
    places = [place.replace("Land", name) for place in simulated.design.places]
    return {place: place.rpartition("_")[0] for place in places if "_" in place}


def by_cause():
    for (place, year, _, cause, _), deaths, births in zip(BY_CAUSE.keys, BY_CAUSE.deaths, BY_CAUSE.births, strict=True):
        if cause in CAUSES:
            born = {"births": births} if cause == "all" else {}
            yield cell(place=place.replace("Land", "Cause"), period=year, cause=cause, deaths=deaths, **born)


def stillbirths():
    for row in range(0, len(STILLBIRTHS.keys), 3):
        (place, year, sex, *_), (perinatal, still, early) = STILLBIRTHS.keys[row], STILLBIRTHS.deaths[row : row + 3]
        births = STILLBIRTHS.births[row]
        rates = {"stillbirth": 1000 * still / (births + still), "perinatal": 1000 * perinatal / (births + still)}
        counts = {"births": births, "stillbirths": still, "early": early, "perinatal_deaths": perinatal, "rates": rates}
        yield cell(place=place.replace("Land", "Still"), period=year, sex=sex, **counts)


@pytest.fixture(scope="module")
def shown(tmp_path_factory):
    born = dict(zip(BANDS, (100, 700, 600, 9200, 100), strict=True))
    subtotals = {"Realm": {"P00-P96": 57, "P07": 30, "P22": 27}, "East": {"P00-P96": 7}, "West": {"P00-P96": 50}}
    rates_only = {"Union": (6000, 107), "Islet": (1000, 7), "Coast": (2000, 40), "Upland": (3000, 60)}
    warehouse = warehouse_with(
        tmp_path_factory.mktemp("suppressed groups"),
        table("causes", *by_cause(), regions=regions(BY_CAUSE, "Cause")),
        table("stillbirths", *stillbirths(), regions=regions(STILLBIRTHS, "Still")),
        table(
            "bands",
            cell(births=10000, deaths=100),
            *(cell(f"birthweight: {band}", births=born[band], deaths=deaths) for band, deaths in BANDS.items()),
        ),
        table(
            "few unknown",
            cell(place="Brill", births=10000, deaths=100),
            *(cell(f"race: {name}", "Brill", births=n, deaths=d) for name, n, d in (("A", 7000, 57), ("B", 2900, 40))),
        ),
        table(
            "subtotals",
            *(cell(place=place, cause=name, deaths=n) for place, own in subtotals.items() for name, n in own.items()),
            regions={"East": "Realm", "West": "Realm"},
        ),
        table(
            "rates only",
            *(cell(place=p, births=n, rates={"stillbirth": 1000 * s / (n + s)}) for p, (n, s) in rates_only.items()),
            regions=dict.fromkeys(("Islet", "Coast", "Upland"), "Union"),
        ),
        table("chapter", *(cell(place="Esk", cause=name, deaths=deaths) for name, deaths in SMALL_CHAPTER.items())),
        table("few early", cell(place="Crewe", births=9000, stillbirths=40, perinatal_deaths=44)),
        table(
            "two",
            *(cell(place="Deal", stillbirths=n, definition=f"{weeks} weeks") for weeks, n in ((24, 43), (28, 40))),
        ),
    )
    records = "".join(
        f"Fen,2015-{1 + n % 12:02d}-05,2,{code}\n"
        for code in list(SMALL_CHAPTER)[1:]
        for n in range(SMALL_CHAPTER[code])
    )
    written = write(warehouse.folder.parent / "records.csv", f"place,death_date,age_days,cause\n{records}")
    warehouse.load(written, records="deaths", covers="2015")
    with warehouse.reading(suppress=10) as connection:
        yield connection


def test_no_cause_comes_back_from_a_subtotal_or_another_list(shown):
    query = """
        select replace(place, 'Cause', 'Land'), code, deaths from rates.by_cause
        where source = 'causes' and coalesce(deaths, share, rate, rank) is not null
        union all
        select replace(place, 'Cause', 'Land'), 'all', infant_deaths from rates.counts where source = 'causes'
    """
    found = {(place, code): deaths for place, code, deaths in shown.execute(query).fetchall()}
    figures = np.array([found.get((key[0], key[3])) for key in BY_CAUSE.keys], float)
    is_shown = figures == BY_CAUSE.deaths
    assert 0.4 < is_shown.mean() < 1
    assert not ((figures > 0) & (figures < 10)).any()
    assert np.isnan(figures[~is_shown]).all()
    assert not BY_CAUSE.worked_out(is_shown, 10)


def test_no_stillbirths_come_back_from_perinatal_deaths_or_a_published_rate(shown):
    query = "select replace(place, 'Still', 'Land'), period, sex, subgroup, indicator from rates.estimates"
    found = set(shown.execute(f"{query} where source = 'stillbirths'").fetchall())
    is_shown = np.array([key in found for key in STILLBIRTHS.keys])
    assert 0.3 < is_shown.mean() < 1
    assert not is_shown[(STILLBIRTHS.deaths > 0) & (STILLBIRTHS.deaths < 10)].any()
    assert not STILLBIRTHS.worked_out(is_shown, 10)


def values(shown, query):
    return {value for (value,) in shown.execute(query).fetchall()} - {None}


def test_a_withheld_band_has_no_rate_ratio_or_slope_of_its_own(shown):
    kept = values(shown, "select category from rates.by_group where source = 'bands' and coalesce(deaths, rate) > 0")
    assert "1500-2499" not in kept
    assert not kept >= {"<1500", "<2500"}
    assert not kept >= {"<1500", "2500+", "unknown"}
    assert values(shown, "select category from compare.groups where source = 'bands'") <= kept
    assert values(shown, "select category from bi.fact_groups where source = 'bands' and deaths > 0") <= kept


def test_few_unknown_do_not_come_back_as_a_share(shown):
    assert values(shown, "select unknown_share from rates.by_group where source = 'few unknown'") == set()
    assert values(shown, "select deaths from rates.by_group where source = 'few unknown'") == {57}


def test_a_subtotal_is_guarded_where_another_place_gives_its_parts(shown):
    assert values(shown, "select deaths from rates.by_cause where source = 'subtotals'") == {57}


@pytest.mark.parametrize("source", ["chapter", "records"])
def test_a_small_chapter_does_not_follow_from_the_total(shown, source):
    assert values(shown, f"select deaths from rates.by_cause where source = '{source}' and list = 'icd_chapter'") == {
        93
    }


def test_published_rates_perinatal_deaths_and_second_definitions_give_no_small_count(shown):
    assert values(shown, "select place from rates.stillbirths where source = 'rates only'") == {"Union", "Upland"}
    assert values(shown, "select indicator from rates.stillbirths where source = 'few early'") == {"stillbirth"}
    assert values(shown, "select stillbirths from staging.stillbirth_counts where source = 'two'") == {40}
