"""Nothing is ever lost: faults, kills, rival writers, damage and upgrades."""

import errno
import json
import os
import shutil
import subprocess
import sys
import threading
from pathlib import Path

import duckdb
import pyarrow.parquet as pq
import pytest

import firstyear
from firstyear import FirstyearWarning, QueryError, WarehouseError
from firstyear.warehouse import build
from firstyear.warehouse.store import stamp
from tests.helpers import SMALL, keyed, one, rows, run, snapshot, write

NEW = "place,year,births,deaths\nBrill,2000,500,5"
OLD_STATE, NEW_STATE = {"town": 208}, {"town": 208, "new": 5}
WRITES = [
    (pq, "write_table"),
    (os, "fsync"),
    (Path, "write_bytes"),
    (Path, "replace"),
    (shutil, "copyfile"),
    (build, "build_own_models"),
]
# Dies without any clean-up, just before the nth step that writes.
DYING = """
import os, sys, pathlib, shutil, firstyear
left = int(sys.argv[3])
def fatal(function):
    def step(*arguments, **options):
        global left
        left -= 1
        return function(*arguments, **options) if left else os.kill(os.getpid(), 9)
    return step
owner, name = {"fsync": (os, "fsync"), "replace": (pathlib.Path, "replace")}[sys.argv[4]]
setattr(owner, name, fatal(getattr(owner, name)))
firstyear.connect(sys.argv[1]).load(sys.argv[2])
"""


def state(warehouse):
    return keyed(warehouse, "select source, sum(infant_deaths) from rates.counts group by source")


@pytest.fixture
def new_file(tmp_path):
    return write(tmp_path / "new.csv", NEW)


def test_a_full_disk_at_every_write_leaves_the_old_state_or_the_new(small, new_file, monkeypatch, recwarn):
    """Each attempt fails one step later than the last, until one gets past the manifest."""
    before, steps, fail_at = snapshot(small.folder), [], 0

    def failing(function, name):
        def step(*arguments, **options):
            steps.append(name)
            if len(steps) == fail_at:
                raise OSError(errno.ENOSPC, "No space left on device")
            return function(*arguments, **options)

        return step

    for owner, name in WRITES:
        monkeypatch.setattr(owner, name, failing(getattr(owner, name), name))
    while True:
        steps.clear()
        fail_at += 1
        try:
            small.load(new_file)
            break
        except WarehouseError as error:
            assert "No space left" in str(error)
            assert snapshot(small.folder) == before, steps
    assert set(steps) == {name for _, name in WRITES}
    assert "The change is stored" in str(recwarn.pop(FirstyearWarning).message)
    monkeypatch.undo()
    assert state(small) == NEW_STATE


def test_a_database_that_cannot_be_replaced_keeps_the_load(small, new_file, monkeypatch):
    """As on Windows while a BI tool has it open."""
    replace = Path.replace

    def held_open(path, target):
        if Path(target).suffix == ".duckdb":
            raise PermissionError(errno.EACCES, "Access is denied")
        return replace(path, target)

    monkeypatch.setattr(Path, "replace", held_open)
    loaded, queried = run("load", new_file, "-w", small.folder), run("sql", "select 1", "-w", small.folder)
    assert (loaded.exit_code, queried.exit_code) == (0, 2)
    assert "Close the programs" in loaded.stderr
    monkeypatch.undo()
    assert state(small) == NEW_STATE


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX limits")
def test_a_real_limit_on_file_size_stops_the_engine_cleanly(small, new_file):
    code = "from resource import *; setrlimit(RLIMIT_FSIZE, (2**20, 2**20)); from firstyear.cli import main; main()"
    command = [sys.executable, "-c", code, "load", new_file, "--source", "town", "-w", small.folder]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1), done.stderr
    assert state(small) == OLD_STATE


@pytest.mark.parametrize(
    ("step", "turn", "expected"),
    [("fsync", 1, OLD_STATE), ("fsync", 7, OLD_STATE), ("replace", 1, OLD_STATE), ("replace", 2, NEW_STATE)],
)
def test_a_killed_load_leaves_the_old_state_or_the_new(small, new_file, step, turn, expected):
    assert subprocess.run(
        [sys.executable, "-c", DYING, small.folder, new_file, str(turn), step], check=False
    ).returncode
    assert state(small) == expected
    small.load(new_file)
    assert state(small) == NEW_STATE
    assert len(list(small.store.data.iterdir())) == 6
    assert not small.store.scratch.exists()


def test_two_writers_take_turns(small, new_file):
    writers = [threading.Thread(target=small.load, args=[new_file], kwargs={"source": name}) for name in "ab"]
    for writer in writers:
        writer.start()
    for writer in writers:
        writer.join()
    assert state(small) == {"town": 208, "a": 5, "b": 5}


def test_a_writer_that_waits_too_long_is_told(small, new_file, monkeypatch):
    monkeypatch.setenv("FIRSTYEAR_LOCK_WAIT", "0.1")
    with small.store.lock():
        result = run("load", new_file, "-w", small.folder)
        assert state(small) == OLD_STATE  # Readers do not wait.
    assert result.exit_code == 2
    assert "still writing" in result.stderr


@pytest.mark.parametrize("read_only", [True, False])
def test_a_reader_that_holds_the_file_never_blocks_a_load(small, new_file, read_only):
    with duckdb.connect(small.store.database, read_only=read_only) as reader:
        subprocess.run([sys.executable, "-m", "firstyear", "load", new_file, "-w", small.folder], check=True)
        assert reader.execute("select count(*) from core.loads").fetchall() == [(1,)]
        query = [sys.executable, "-m", "firstyear", "sql", "select max(load_id) from core.loads", "-w", small.folder]
        assert subprocess.check_output(query).split()[-1] == b"2"
    assert state(small) == NEW_STATE


@pytest.mark.parametrize("content", [None, b"not a database"])
def test_a_lost_database_is_restored_from_parquet(small, content):
    small.store.database.unlink()
    if content:
        small.store.database.write_bytes(content)
    assert run("rebuild", "-w", small.folder).exit_code == 0
    assert state(small) == OLD_STATE


def test_data_that_have_lost_their_manifest_are_not_written_over(small, new_file):
    small.store.manifest_path.unlink()
    small.store.database.unlink()
    before = snapshot(small.folder)
    with pytest.raises(WarehouseError, match="no manifest"):
        small.load(new_file)
    assert snapshot(small.folder) == before


def test_a_damaged_parquet_file_is_named(small):
    path = small.store.data / "000001-deaths.parquet"
    path.write_bytes(path.read_bytes().replace(b"Arden", b"Ardem"))
    with pytest.raises(WarehouseError, match=r"000001-deaths\.parquet is damaged.*unload --id 1"):
        small.rebuild()
    assert state(small) == OLD_STATE
    small.unload(ids=[1])
    assert state(small) == {}


@pytest.mark.parametrize(
    "command", [["status"], ["rebuild"], ["sql", "select 1"], ["unload", "town"], ["report"], ["load", __file__]]
)
def test_a_newer_format_is_refused_untouched(small, command):
    small.store.manifest_path.write_text(json.dumps({"format_version": 3, "loads": "kept another way"}))
    before = snapshot(small.folder)
    result = run(*command, "-w", small.folder)
    assert (result.exit_code, snapshot(small.folder)) == (2, before)
    assert "Upgrade firstyear" in result.stderr


def test_an_upgrade_with_changed_models_rebuilds_by_itself(small, monkeypatch):
    before = one(small, "select definitions from core.build")
    monkeypatch.setattr(stamp, "_release_digest", lambda: "the next release")
    assert one(small, "select definitions from core.build") != before
    assert state(small) == OLD_STATE


def test_a_stored_warehouse_of_format_1_opens_whole(tmp_path):
    """Its data are invented. Never regenerate it: it stands for the warehouses that users have."""
    warehouse = firstyear.connect(shutil.copytree(Path(__file__).parent / "format_1", tmp_path / "warehouse"))
    query = (
        "select source, method, rate from rates.estimates where (place, period, indicator) = ('Sweden', '2001', 'imr')"
    )
    assert keyed(warehouse, query) == pytest.approx(
        {
            ("table", "conventional"): 9,
            ("table", "weighted_births"): 108 / 11,
            ("table", "age_zero"): 10,
            ("table", "published"): 9.1,
            ("records", "cohort"): 1000 / 12,
        }
    )
    assert one(warehouse, "select count(*), count(distinct cluster) from core.birth_histories") == (300, 10)
    assert one(warehouse, "select count(*) from core.birth_variables") == 300
    assert rows(warehouse, "select panel, first_year, last_year from core.panels") == [("mine", 2000, 2001)]
    released = (Path(__file__).parent / "format_1/manifest.json").read_bytes()
    assert warehouse.store.manifest_path.read_bytes() == released, "reading changed the manifest"

    before = keyed(warehouse, query)
    warehouse.load(write(tmp_path / "town.csv", SMALL.replace("Arden", "Brill")))
    assert warehouse.store.read_manifest().format_version == 2
    warehouse.rebuild()
    assert keyed(warehouse, query) == before


@pytest.mark.parametrize(
    "query",
    [
        "delete from core.births",
        "drop view rates.estimates",
        "create table core.mine as select 1",
        "create table mine as pivot core.births on period",
        "use memory; detach warehouse; attach '{database}' as w; delete from w.core.births",
        "copy (select 1) to '{manifest}'",
        "/* select */ explain analyze copy (select 1) to '{manifest}'",
        "explain (analyze) copy (select 1) to '{manifest}'",
        "set log_query_path = '{manifest}'; select 'pivot'",
        "set log_query_path = /* pivot */ '{manifest}'; select 1",
        "export database '{folder}'",
    ],
)
def test_sql_cannot_alter_the_warehouse(small, query):
    before = snapshot(small.folder)
    with pytest.raises(QueryError):
        small.sql(query.format(database=small.store.database, manifest=small.store.manifest_path, folder=small.folder))
    assert snapshot(small.folder) == before


@pytest.mark.parametrize(
    "query",
    [
        "pivot (select period, births from core.births) on period using sum(births)",
        "create temp table mine as select 1; set variable x = 2; from mine",
        "explain select 1",
        "describe core.births",
    ],
)
def test_sql_that_only_reads_is_allowed(small, query):
    assert rows(small, query)


def test_a_result_cannot_be_written_over_the_warehouse(small):
    assert run("sql", "select 1", "-w", small.folder, "-o", small.store.manifest_path).exit_code == 2
    assert state(small) == OLD_STATE
