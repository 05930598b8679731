"""The engine's share of the memory in a build."""

import duckdb
import pytest

import firstyear
from firstyear.warehouse.build import memory
from firstyear.warehouse.resources import Resources
from tests.helpers import SMALL, one, write

SETTING = "select current_setting('memory_limit')"


@pytest.mark.parametrize(
    ("cap", "rows", "share"),
    [("1GB", 10**7, "572.1 MiB"), ("200MiB", 2, "80.0 MiB"), (None, 2, "953.6 MiB"), (None, 10**7, "1.9 GiB")],
)
def test_it_leaves_room_for_python_and_grows_with_the_rows(cap, rows, share):
    """Four fifths of 1 GB less 250 MB, two fifths of a small cap, 1 GB, and 210 bytes for each of ten million rows."""
    with (resources := Resources(memory=cap)).connect() as connection:
        before = connection.execute(SETTING).fetchall()
        memory.limit(connection, rows, resources)
        assert connection.execute(SETTING).fetchall() == [(share,)]
        memory.lift(connection, resources)
        assert connection.execute(SETTING).fetchall() == before


def test_a_build_that_runs_out_of_its_share_starts_again_with_all(tmp_path):
    limits = []

    def run_out_once(connection, results):
        limits.extend(connection.execute(SETTING).fetchone())
        if len(limits) == 1:
            raise duckdb.OutOfMemoryException

    warehouse = firstyear.connect(tmp_path / "warehouse", memory="400MiB")
    warehouse.load(write(tmp_path / "town.csv", SMALL), on_built=run_out_once)
    assert limits == ["160.0 MiB", "400.0 MiB"]
    assert one(warehouse, "select sum(births) from core.births") == 22000


def test_a_failure_in_reading_the_new_database_loads_nothing(small, tmp_path):
    with pytest.raises(ZeroDivisionError):
        small.load(write(tmp_path / "other.csv", SMALL), on_built=lambda *_: 1 / 0)
    assert one(small, "select list(source) from core.sources") == ["town"]
