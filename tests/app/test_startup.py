"""The command `load` does without pandas, which only a process of its own can show."""

import subprocess
import sys

import pyarrow as pa
import pyarrow.parquet as pq

import firstyear
from tests.helpers import one

LOAD = """
import sys
from firstyear.cli import cli
cli(["load", "-w", *sys.argv[1:]], standalone_mode=False)
print("pandas" in sys.modules)
import pyarrow
print(pyarrow.table({"x": [7]}).to_pandas().x.sum())
"""


def test_a_load_reads_nanoseconds_without_pandas_which_arrow_can_still_use(tmp_path):
    columns = {"place": ["Arden"] * 2, "year": [2020, 2021], "births": [1000, 900], "infant deaths": [12, 11]}
    exported = pa.array([1_700_000_000_123_456_789] * 2, pa.timestamp("ns"))
    pq.write_table(pa.table(columns | {"exported": exported}), path := tmp_path / "town.parquet")
    command = [sys.executable, "-c", LOAD, tmp_path / "warehouse", path, "--column", "ignore=exported"]
    assert subprocess.run(command, capture_output=True, text=True, check=True).stdout.split() == ["False", "7"]
    assert one(firstyear.connect(tmp_path / "warehouse"), "select sum(deaths) from core.deaths") == 23
