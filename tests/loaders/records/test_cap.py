"""The engine's share of the memory while records are counted."""

import duckdb
import pytest

import firstyear
from firstyear.loaders.records import reduction
from tests.helpers import one, write

BIRTHS = "id,place,sex,birth_date\n" + "".join(f"{n},North,F,2020-{n % 12 + 1:02}-15\n" for n in range(120))


@pytest.mark.parametrize(
    ("cap", "failure", "expected"),
    [
        (None, None, ["953.6 MiB"]),
        ("400MiB", None, ["160.0 MiB"]),
        ("400MiB", MemoryError, ["160.0 MiB", "400.0 MiB"]),
        ("400MiB", duckdb.OutOfMemoryException, ["160.0 MiB", "400.0 MiB"]),
    ],
)
def test_it_leaves_room_for_python_unless_it_runs_out(cap, failure, expected, tmp_path, monkeypatch):
    """1 GB with no cap, and two fifths of a small one. A second try counts no record twice."""
    limits, tally = [], reduction.tally

    def watched(layout, options, connection):
        limits.extend(*connection.execute("select current_setting('memory_limit')").fetchall())
        tally(layout, options, connection)
        if failure and len(limits) == 1:
            raise failure

    monkeypatch.setattr(reduction, "tally", watched)
    warehouse = firstyear.connect(tmp_path / "warehouse", memory=cap)
    warehouse.load(write(tmp_path / "births.csv", BIRTHS))
    assert limits == expected
    assert one(warehouse, "select sum(births) from core.births") == 120
