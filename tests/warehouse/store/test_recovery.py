"""An old, lost or damaged manifest costs no data, and a damaged database is built again."""

import shutil

import pytest

import firstyear
from firstyear import FirstyearWarning, WarehouseError
from firstyear.warehouse.store import seal
from tests.helpers import keyed, rows, run, snapshot, write

HEAD = "place,year,births,deaths\n"
LOADS = "select load_id, source, file, sha256, format, options, loaded_at, rows_kept from core.loads order by load_id"
pytestmark = pytest.mark.filterwarnings("ignore::firstyear.FirstyearWarning")


def state(warehouse):
    return keyed(warehouse, "select source, sum(infant_deaths) from rates.counts group by source")


@pytest.fixture(scope="module")
def original(small_original, tmp_path_factory):
    folder = tmp_path_factory.mktemp("two")
    warehouse = firstyear.connect(shutil.copytree(small_original.folder, folder / "w"))
    shutil.copyfile(warehouse.store.manifest_path, warehouse.folder / "backup.json")
    warehouse.load(write(folder / "b.csv", HEAD + "Brill,2000,500,5"))
    return warehouse


@pytest.fixture
def two(original, tmp_path):
    return firstyear.connect(shutil.copytree(original.folder, tmp_path / "w"))


def restore(warehouse):
    shutil.copyfile(warehouse.folder / "backup.json", warehouse.store.manifest_path)


@pytest.mark.parametrize("has_records", [True, False])  # The first release kept no copies of them.
def test_a_load_outlasts_an_old_manifest_and_comes_back(two, tmp_path, has_records):
    files, loads = snapshot(two.store.data), rows(two, LOADS)
    restore(two)
    if not has_records:
        shutil.rmtree(two.store.records)
    status = run("status", "-w", two.folder)
    assert "Load 2 of b, from b.csv" in status.stdout and "data/000002-births.parquet" in status.stdout
    with pytest.warns(FirstyearWarning, match="firstyear recover"):
        (result,) = two.load(write(tmp_path / "c.csv", HEAD + "Colne,2000,700,7"))
    assert result.load_id == 3
    assert files.items() <= snapshot(two.store.data).items()
    assert state(two) == {"town": 208, "c": 7}
    assert run("recover", "-w", two.folder).stderr == "Brought back b.csv (load 2) into b.\n"
    assert state(two) == {"town": 208, "b": 5, "c": 7}
    assert rows(two, LOADS)[:2] == loads


def test_a_load_that_was_repeated_is_not_brought_back_and_unload_deletes_it(two, original):
    restore(two)
    two.load(original.folder.parent / "b.csv")
    assert "has since been loaded again, as load 3" in run("recover", "--id", 2, "-w", two.folder).stderr
    two.unload(ids=[2])
    assert {path.name[:6] for path in two.store.data.iterdir()} == {"000001", "000003"}


def test_an_added_file_does_not_come_back_beside_its_own_revision(two, tmp_path):
    shutil.copyfile(two.store.manifest_path, two.folder / "backup.json")
    two.load(write(tmp_path / "late.csv", HEAD + "Brill,2000,10,1"), source="b", add=True)
    restore(two)
    two.load(write(tmp_path / "late.csv", HEAD + "Brill,2000,20,2"), source="b", add=True)
    assert two.recover() == []
    assert state(two) == {"town": 208, "b": 7}


@pytest.mark.parametrize("content", [None, b'{"format_version": 1, "loa'])
def test_a_lost_or_damaged_manifest_is_made_again(two, content):
    manifest = two.store.read_manifest()
    two.store.manifest_path.unlink()
    if content:
        two.store.manifest_path.write_bytes(content)
    assert "firstyear recover" in run("status", "-w", two.folder).stderr
    two.recover()
    assert two.store.read_manifest() == manifest


def test_the_data_folder_alone_gives_the_figures_back(two, tmp_path):
    shutil.copytree(two.store.data, tmp_path / "bare/data")
    cut = tmp_path / "bare/data/000002-deaths.parquet"
    cut.write_bytes(cut.read_bytes()[:100])
    said = run("recover", "-w", tmp_path / "bare").stderr
    assert "Load 1 has no record" in said and "Load 2 was not brought back" in said
    assert state(firstyear.connect(tmp_path / "bare")) == {"town": 208}


def spoil(path):
    with path.open("r+b") as stream:
        for start in range(300_000, path.stat().st_size - 64, 2**18):
            stream.seek(start)
            stream.write(b"\xa5" * 64)


def test_a_database_damaged_in_the_middle_is_built_again(two):
    spoil(two.store.database)
    assert state(two) == {"town": 208, "b": 5}
    assert seal.is_whole(two.store)


def test_a_load_does_not_build_upon_damage_that_readers_would_miss(two, tmp_path, monkeypatch):
    monkeypatch.setattr(seal, "looks_whole", lambda store: True)
    spoil(two.store.database)
    two.load(write(tmp_path / "c.csv", HEAD + "Colne,2000,700,7"))
    assert state(two) == {"town": 208, "b": 5, "c": 7}


def test_damage_that_a_query_meets_is_mended(two, monkeypatch):
    import duckdb

    with pytest.raises(WarehouseError, match="has been built again"), two.reading():
        spoil(two.store.database)
        raise duckdb.IOException("Corrupt database file")
    assert seal.is_whole(two.store)
