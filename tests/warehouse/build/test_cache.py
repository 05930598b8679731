"""No state of the cache folder changes a result."""

import os
from concurrent.futures import ThreadPoolExecutor

import duckdb
import pytest

import firstyear
from firstyear.warehouse.build import cache, template
from firstyear.warehouse.resources import Resources
from firstyear.warehouse.store import stamp
from tests.helpers import SMALL, keyed, write


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("FIRSTYEAR_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(template, "_made", {})
    return tmp_path / "cache"


def test_content_is_made_once(folder):
    assert [cache.kept("a", lambda text=text: text) for text in (b"first", b"second")] == [b"first", b"first"]


@pytest.mark.parametrize("damage", [lambda b: b"", lambda b: b[:-1], lambda b: b[:-1] + b"?", lambda b: b + b"\0"])
def test_a_damaged_entry_is_made_again(folder, damage):
    cache.kept("a", lambda: b"old")
    (path,) = folder.iterdir()
    path.write_bytes(damage(path.read_bytes()))
    assert cache.kept("a", lambda: b"new") == cache.kept("a", lambda: b"newer") == b"new"


def test_an_entry_under_another_name_is_not_used(folder):
    cache.kept("a", lambda: b"a")
    (folder / "a.cached").rename(folder / "b.cached")
    assert cache.kept("b", lambda: b"b") == b"b"


def test_an_entry_that_cannot_be_written_leaves_nothing(folder):
    folder.mkdir(mode=0o700)
    (folder / "a.cached").mkdir()
    assert cache.kept("a", lambda: b"a") == b"a"
    assert len(list(folder.iterdir())) == 1


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions")
def test_a_folder_that_others_can_write_to_is_not_used(folder):
    cache.kept("a", lambda: b"theirs")
    folder.chmod(0o777)
    assert cache.kept("a", lambda: b"ours") == b"ours"


def test_the_entries_used_longest_ago_go_and_other_files_stay(folder, monkeypatch):
    monkeypatch.setattr(cache, "MOST_ENTRIES", 2)
    for age, name in enumerate("ab"):
        cache.kept(name, bytes)
        os.utime(folder / f"{name}.cached", (age, age))
    os.utime(write(folder / "notes.txt", "mine"), (0, 0))
    cache.kept("a", bytes)
    cache.kept("c", bytes)
    assert {path.name for path in folder.iterdir()} == {"a.cached", "c.cached", "notes.txt"}


def test_writers_at_once_each_get_whole_content(folder, monkeypatch):
    monkeypatch.setattr(cache, "MOST_ENTRIES", 2)
    contents = [bytes([turn % 3]) * 100_000 for turn in range(60)]
    with ThreadPoolExecutor(6) as pool:
        assert list(pool.map(lambda content: cache.kept(str(content[0]), lambda: content), contents)) == contents


def test_another_release_or_engine_has_its_own_template(folder, tmp_path, monkeypatch):
    made = iter([b"1", b"2", b"3"])
    monkeypatch.setattr(template, "_make", lambda path, resources: next(made))

    def written():
        template._made.clear()
        template.write_template(tmp_path / "template", Resources())
        return (tmp_path / "template").read_bytes()

    assert written() == written() == b"1"
    monkeypatch.setattr(duckdb, "__version__", "9.9.9")
    assert written() == b"2"
    monkeypatch.setattr(stamp, "_release_digest", lambda: "the next release")
    assert written() == b"3"


def test_a_load_needs_no_cache(folder, tmp_path):
    write(folder, "a file where the folder should be")
    warehouse = firstyear.connect(tmp_path / "warehouse")
    warehouse.load(write(tmp_path / "town.csv", SMALL))
    assert keyed(warehouse, "select period, infant_deaths from rates.counts") == {"2000": 100, "2001": 108}
