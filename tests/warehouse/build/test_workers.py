"""Statements that run side by side."""

import duckdb
import pytest

from firstyear.warehouse.build.workers import FEW_ROWS, Plan, Workers, plan_for
from firstyear.warehouse.resources import Resources

SETTINGS = "select current_setting('threads'), current_setting('disabled_optimizers')"


def running(statement):
    return lambda cursor: cursor.execute(statement).fetchall()[0][0]


@pytest.fixture
def connection():
    with Resources(threads=2).connect() as connection:
        connection.execute("attach ':memory:' as other; use other; create table numbers (n bigint)")
        yield connection


def test_they_write_to_the_current_database_and_put_the_settings_back(connection):
    with Workers(connection, Plan(2, 1, "common_subexpressions")) as workers:
        workers.start("three", running("insert into numbers from range(3)"))
        workers.start("four", running("insert into numbers from range(4)"))
        assert workers.are_busy
        assert {workers.next_finished(), workers.next_finished()} == {("three", 3), ("four", 4)}
    assert connection.execute("select count(*) from numbers").fetchall() == [(7,)]
    assert connection.execute(SETTINGS).fetchall() == [(2, "")]


def test_a_failure_stops_the_others(connection):
    with pytest.raises(duckdb.Error, match="broken"), Workers(connection, Plan(2, 1)) as workers:
        workers.start(
            "endless", running("insert into numbers select max(hash(range) % 2) from range(1000000000000000)")
        )
        workers.start("failing", running("insert into numbers select error('broken')"))
        workers.next_finished()
    assert connection.execute("from numbers").fetchall() == []


@pytest.mark.parametrize(
    ("rows", "caps", "at_once"),
    [(2, {"threads": 1}, 1), (2, {"threads": 3}, 3), (FEW_ROWS, {"memory": "1GB"}, 1), (FEW_ROWS, {}, 2)],
)
def test_large_loads_run_two_at_once_or_one_under_a_cap(rows, caps, at_once):
    with (resources := Resources(**caps)).connect() as connection:
        assert plan_for(connection, rows, resources).at_once == at_once
