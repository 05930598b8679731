"""A table that is read in blocks, with its columns in files, gives what it does in memory. The tables are simulated."""

import tempfile

import numpy as np
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks import generate_towns
from firstyear.loaders import registry
from firstyear.loaders.files import spill
from firstyear.loaders.tables import column
from firstyear.loaders.tables.column import Column
from firstyear.warehouse.resources import Resources
from tests.helpers import write


@pytest.fixture(autouse=True, scope="module")
def every_column_is_long():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(spill, "FEWEST_BYTES", 1)
        patch.setattr(column, "BLOCK", 7)
        yield


@pytest.mark.parametrize("has_room", [True, False])
def test_a_cap_changes_no_cell(tmp_path, monkeypatch, has_room):
    rows = generate_towns.by_month(130, range(2001, 2002)).astype({"0-6 days": "Int64"})
    rows.loc[5, "0-6 days"] = None
    path = write(tmp_path / "towns.csv", rows)
    [free] = registry.read([path], resources=Resources(memory=None))
    if not has_room:
        monkeypatch.setattr(tempfile, "TemporaryFile", lambda **_: (tmp_path / "absent" / "file").open("wb"))
    [capped] = registry.read([path], resources=Resources(memory="1GB"))
    assert capped == free
    assert bool(spill._maps) == has_room
    assert sum(capped.tables["births"]["births"].to_pylist()) == rows.births.sum()


@given(st.lists(st.none() | st.text(max_size=5), min_size=1), st.integers(0, 3))
def test_a_spilled_column_outlasts_the_reading(texts, start):
    with spill.spilling():
        kept = spill.kept_arrow(pa.array(texts, pa.string())[start:])
    assert kept.to_pylist() == texts[start:]


@given(st.lists(st.tuples(st.integers(0, 300), st.integers(0, 3)), min_size=1, max_size=400))
def test_blocks_and_narrow_codes_give_what_plain_lists_do(pairs):
    numbers, bins = map(list, zip(*pairs, strict=True))
    coded = Column.of(numbers)
    assert coded.pair(Column.of(bins)).array(sum, int).tolist() == list(map(sum, pairs))
    assert coded.take(np.arange(len(numbers))[::-2]).array(int, int).tolist() == numbers[::-2]
    sums = [sum(number for number, own in pairs if own == wanted) for wanted in range(4)]
    assert coded.gather(np.add, np.array(bins), int, 4).tolist() == sums
    rows = [[at for at, number in enumerate(numbers) if number == value] for value in coded.values]
    assert [each.tolist() for each in coded.positions()] == rows
