"""Queries that run beside the rendering change nothing in the site."""

import duckdb
import pytest

import firstyear
from firstyear import reporting
from firstyear.reports.ahead import Ahead
from tests.helpers import snapshot, warehouse_of


def test_the_site_is_the_same_with_the_profiles_queries_begun_early(tmp_path, monkeypatch):
    table = "place,year,births,deaths\nArden,2000,9000,90\nArden,2001,9100,80\nBree,2000,4000,20\nBree,2001,4100,30"
    warehouse = firstyear.connect(warehouse_of(tmp_path, towns=table).folder, threads=2)
    begun, start = [], Ahead.start
    monkeypatch.setattr(Ahead, "start", lambda *given: begun.append(start(*given)) or begun[-1])
    monkeypatch.setattr(reporting, "ROOM_FOR_TWO", float("inf"))
    warehouse.report(None, tmp_path / "in turn")
    assert not begun
    monkeypatch.setattr(reporting, "ROOM_FOR_TWO", 0)
    warehouse.report(None, tmp_path / "early")
    assert begun
    assert snapshot(tmp_path / "early") == snapshot(tmp_path / "in turn")


def test_leaving_stops_what_runs_and_what_waits():
    def endless(cursor):
        return cursor.execute("select sum(hash(n)) from range(1e15::bigint) as numbers (n)").fetchall()

    with duckdb.connect() as connection:
        with pytest.raises(KeyError), Ahead(connection) as ahead:
            assert ahead.start(lambda cursor: cursor.execute("select 7").fetchall()).result() == [(7,)]
            first, second = ahead.start(endless), ahead.start(endless)
            raise KeyError
        assert first.done()
        assert second.cancelled()
