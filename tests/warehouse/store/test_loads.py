"""What loading, revising and unloading do to the cells."""

import shutil

import pytest

import firstyear
from firstyear import FirstyearError, InputError, WarehouseError
from firstyear.demo import simulation
from firstyear.warehouse.build.models import built_in
from tests.helpers import SMALL, assert_same_rows, keyed, one, rows, snapshot, warehouse_of, write

DEATHS = "select period, infant_deaths from rates.counts where sex = 'total' and source = 'town'"


def test_the_same_file_again_changes_nothing(small, tmp_path):
    before = snapshot(small.folder)
    (result,) = small.load(write(tmp_path / "another name.csv", SMALL), source="town")
    assert result.status == "unchanged"
    assert snapshot(small.folder) == before


def test_a_revision_replaces_the_cells_that_it_covers_until_it_is_unloaded(small, tmp_path):
    revised = write(tmp_path / "revised.csv", "place,year,neonatal,postneonatal\nArden,2001,70,50\nArden,2002,5,5")
    (result,) = small.load(revised, source="town")
    assert result.replaced == 2
    assert keyed(small, DEATHS) == {"2000": 100, "2001": 120, "2002": 10}
    small.unload("revised.csv")
    assert keyed(small, DEATHS) == {"2000": 100, "2001": 108}
    assert len(list(small.store.data.iterdir())) == 3  # Births, deaths and place names.


def test_a_file_that_goes_back_to_its_old_content_is_loaded_again(small, tmp_path):
    small.load(write(tmp_path / "town.csv", SMALL.replace("66", "67")))
    small.load(write(tmp_path / "town.csv", SMALL))
    assert keyed(small, DEATHS)["2001"] == 108


def test_cells_that_a_corrected_file_no_longer_has_are_named(small, tmp_path):
    small.load(write(tmp_path / "town.csv", SMALL.replace("2000,10000", "2002,10000")), source="town")
    assert one(small, "select period from quality.findings where rule = 'left_from_earlier_version'") == "2000"


def test_later_files_with_other_bands_never_count_twice(tmp_path):
    first = "place,year,births,0-6 days,7-27 days,1-11 months,under 1 year\nArden,2000,1000,10,5,15,30"
    later = {
        "finer": "place,year,under 1 day,1-6 days,7-27 days,1-11 months\nArden,2000,8,4,5,15",
        "crossing": "place,year,0-2 days,3-27 days,1-11 months\nArden,2000,9,9,15",
        "neonatal": "place,year,neonatal\nArden,2000,15",
        "missing": "place,year,0-6 days,7-27 days,1-11 months,under 1 year\nArden,2000,10,5,..,..",
    }
    earlier = [(write(tmp_path / "first.csv", first), {"source": name}) for name in later]
    warehouse = warehouse_of(tmp_path, *earlier, **later)
    assert keyed(warehouse, "select source, [early_deaths, neonatal_deaths, infant_deaths] from rates.counts") == {
        "finer": [12, 17, 32],
        "crossing": [None, 18, 33],
        "neonatal": [10, 15, 30],
        "missing": [10, 15, None],
    }


def test_revised_records_replace_all_within_their_reach(tmp_path):
    header = "place,birth_date,death_date\n" + "Arden,2000-01-01,2000-01-02\nArden,2000-11-01,2000-12-30\n"
    old = write(tmp_path / "old.csv", header + "Arden,2000-05-01,2000-06-20")
    new = write(tmp_path / "new.csv", header)
    options = {"source": "town", "records": "deaths"}
    assert keyed(warehouse_of(tmp_path, (old, options), (new, options)), DEATHS)["2000"] == 2


def test_one_bad_file_stops_the_whole_load(small, tmp_path):
    before = snapshot(small.folder)
    good = write(tmp_path / "good.csv", "place,year,births,deaths\nBrill,2000,500,5")
    bad = write(tmp_path / "bad.csv", "place,year,births,deaths\nCrewe,2000,500,-5")
    with pytest.raises(InputError, match=r"bad\.csv, row 2"):
        small.load(good, bad)
    assert snapshot(small.folder) == before
    with pytest.raises(InputError):
        firstyear.connect(tmp_path / "new").load(good, bad)
    assert not (tmp_path / "new").exists()


def test_building_changed_sources_alone_gives_what_a_full_build_gives(demo, tmp_path):
    warehouse = firstyear.connect(shutil.copytree(demo.folder, tmp_path / "a [moved] warehouse*"))
    warehouse.load(write(tmp_path / "china.csv", "place,year,births,deaths\nChina,1995,20000000,700000"))
    warehouse.load(
        write(tmp_path / "survey.csv", simulation.birth_histories(3000, 30, seed=5)),
        source="simulated survey",
        place="Arden",
    )
    warehouse.unload("Dellaportas")
    afresh = firstyear.connect(shutil.copytree(warehouse.folder, tmp_path / "afresh"))
    afresh.rebuild()
    with warehouse.reading() as stepwise, afresh.reading() as whole:
        for model in built_in().models.values():
            if model.stored:
                assert_same_rows(stepwise, whole, model.name, 1e-6)


def test_unloading_everything_leaves_an_empty_warehouse(small):
    with pytest.raises(FirstyearError, match="No load matches 'twon'"):
        small.unload("twon")
    small.unload("town")
    assert rows(small, "from rates.estimates") == rows(small, "from core.loads") == []


def test_an_alias_joins_two_names_now_and_later(small, tmp_path):
    small.alias("Arden", "SWE")
    small.load(write(tmp_path / "other.csv", "place,year,imr\nARDEN,2000,11"))
    assert one(small, "select place, difference from compare.sources where source = 'other'") == ("Sweden", 1)
    assert rows(small, "select distinct iso_code, kind from core.places") == [("SWE", "country")]


def test_an_alias_may_not_merge_two_places_of_one_file(tmp_path):
    warehouse = warehouse_of(tmp_path, towns="place,year,births,deaths\nArden,2000,100,1\nBrill,2000,200,2")
    with pytest.raises(WarehouseError, match="two values for 2000"):
        warehouse.alias("Arden", "Brill")
    assert warehouse.store.read_manifest().aliases == {}
