"""Rows of unknown or foreign residence are counted, but are no places to rank or to profile. All are invented."""

import pytest

from tests.helpers import keyed, rows, warehouse_of

TABLE = """
    place,region,year,births,deaths
    Arden,,2020,100200,420
    North,Arden,2020,60000,270
    South,Arden,2020,40000,120
    Usual residence outside Arden,Arden,2020,200,30
    Brill,North,2020,20000,80
    Crewe,North,2020,20000,90
    Dent,North,2020,20000,100
    Ely,South,2020,10000,30
    Frome,South,2020,10000,30
    Goole,South,2020,20000,60
"""


@pytest.fixture(scope="module")
def warehouse(tmp_path_factory):
    return warehouse_of(tmp_path_factory.mktemp("leftover"), towns=TABLE)


def test_a_country_is_not_given_the_rate_of_what_its_regions_leave(warehouse):
    levels = keyed(warehouse, "select region, together from staging.regional_levels('imr', false, null, null)")
    assert levels == pytest.approx({"North": 4.5, "South": 3, "no region": 150, "all": 420 / 100.2})


def test_they_are_neither_smoothed_nor_profiled(warehouse):
    smoothed = {place for (place,) in rows(warehouse, "select place from models.small_areas")}
    assert "Brill" in smoothed and "Usual residence outside Arden" not in smoothed
    warehouse.report("profile")
    pages = {path.stem for path in (warehouse.folder / "reports/places").glob("*.html")}
    assert "brill" in pages and not any("outside" in page for page in pages)
