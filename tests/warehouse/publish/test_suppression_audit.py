"""A reader with a linear-programming solver can work out nothing that is withheld from seeded, simulated tables."""

import zlib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.suppression_audit import AGES, DESIGNS, SEXES, Design, Table, tree
from firstyear.warehouse.publish.suppression import protection
from firstyear.warehouse.publish.suppression.hierarchies import sums_of_spans
from tests.helpers import rows, warehouse_of

TABLES = {name: Table(design, seed) for seed, (name, design) in enumerate(DESIGNS.items())}
TABLES["wide"] = Table(Design(tree(2, 9), sexes=SEXES, ages=AGES, deaths=3), 0)


@pytest.fixture(scope="module")
def warehouse(tmp_path_factory):
    """Each table has places of its own, so that none tells of another."""
    frames = {name: table.frame().replace("^Land", f"Land{name}", regex=True) for name, table in TABLES.items()}
    return warehouse_of(tmp_path_factory.mktemp("audited"), **frames)


def shown_in(warehouse, smallest):
    with warehouse.reading(suppress=smallest) as copy:
        return {name: table.shown(copy, name, f"Land{name}") for name, table in TABLES.items()}


@pytest.fixture(scope="module")
def shown(warehouse):
    return shown_in(warehouse, 10)


@pytest.mark.parametrize("name", TABLES)
def test_nothing_withheld_can_be_worked_out(shown, name):
    table, cells = TABLES[name], shown[name]
    assert not cells[(table.deaths > 0) & (table.deaths < 10)].any()
    assert cells[table.deaths == 0].all()
    assert not table.worked_out(cells, 10)


@pytest.mark.parametrize("step", [1, -1])
def test_totals_that_only_stand_beside_their_parts_protect_them(tmp_path, step):
    """One year, no regions, and names whose own order says nothing. The totals come before their parts, or after."""
    designs = [tree(5, 6), tree(2, 3, 4)]
    tables = [Table(Design(places, deaths=14, has_regions=False), seed) for seed, places in enumerate(designs)]
    names = [
        {place: f"Area {zlib.crc32(f'{at}{place}'.encode()):x}x" for place in places}
        for at, places in enumerate(designs)
    ]
    frames = {f"table {at}": table.frame().replace({"place": names[at]})[::step] for at, table in enumerate(tables)}
    query = "select place from rates.counts where infant_deaths is not null"
    shown = {place for (place,) in rows(warehouse_of(tmp_path, **frames), query, suppress=10)}
    for table, own in zip(tables, names, strict=True):
        cells = np.array([own[place] in shown for place, *_ in table.keys])
        assert not table.worked_out(cells, 10)
        assert cells[table.deaths >= 10].mean() > 2 / 3


def test_the_audit_sees_through_withholding_small_counts_alone():
    table = TABLES["sexes_and_ages"]
    assert table.worked_out((table.deaths == 0) | (table.deaths >= 10), 10)


def test_most_large_counts_stay(shown):
    large = np.concatenate([shown[name][table.deaths >= 10] for name, table in TABLES.items()])
    assert large.mean() > 2 / 3


def test_the_search_for_large_tables_is_as_safe(warehouse, monkeypatch):
    monkeypatch.setattr(protection, "_BATCH", 20)
    for name, cells in shown_in(warehouse, 5).items():
        assert not TABLES[name].worked_out(cells, 5), name


def test_ones_are_safe_under_a_threshold_of_two(warehouse):
    for name, cells in shown_in(warehouse, 2).items():
        assert not TABLES[name].worked_out(cells, 2, knows_small=False), name


@given(st.sets(st.tuples(st.integers(0, 6), st.integers(1, 5)), max_size=7))
def test_every_sum_of_spans_leaves_a_count_and_none_is_missed(drawn):
    spans = {f"{start}+{length}": (start, start + length) for start, length in sorted(drawn)}
    years = {name: (np.arange(12) >= start) & (np.arange(12) < end) for name, (start, end) in spans.items()}
    sums = sums_of_spans(spans)
    left = [sum(sign * years[name] for name, sign in terms.items()) for terms in sums]
    assert all(set(each) <= {0, 1} for each in left)
    exact = [[terms.get(name, 0) for name in spans] for terms, each in zip(sums, left, strict=True) if not each.any()]
    if spans:
        independent = np.linalg.matrix_rank(np.array(list(years.values()), float))
        assert (np.linalg.matrix_rank(np.array(exact)) if exact else 0) == len(spans) - independent
