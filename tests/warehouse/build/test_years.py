"""Recomputing some years of a source gives what building all of it does. The tables are simulated."""

import shutil
from functools import partial
from itertools import product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import firstyear
from firstyear.loaders.places import gazetteer
from firstyear.warehouse.build import changes, memory, years
from firstyear.warehouse.build.models import built_in
from firstyear.warehouse.build.refresh import Refresh
from firstyear.warehouse.build.scope import Scope
from tests.helpers import assert_same_rows, one, write

TOWNS = ("Arden", "Brill", "Crewe")
STATES = tuple(sorted({place.iso_code for place in gazetteer.states("BR").values()}))
BANDS = {"0-6 days": 0.006, "7-27 days": 0.002, "28-364 days": 0.004}
STORED = [name for name, model in built_in().models.items() if model.stored and name != "core.build"]


@pytest.fixture(autouse=True, scope="module")
def every_source_is_large():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(changes, "WORTH_KEEPING", 1)
        yield


def table(span, seed=0, *, places=TOWNS, by_month=True, by_sex=False, extra=(), gaps=0.0):
    random = np.random.default_rng(seed)
    periods = [f"{year}-{month:02}" for year in span for month in range(1, 13)] if by_month else list(map(str, span))
    sexes = ("male", "female") if by_sex else ("total",)
    rows = pd.DataFrame(product(places, periods, sexes), columns=["place", "period", "sex"])
    rows["births"] = random.poisson(random.uniform(2000, 4000, len(rows)))
    for band, risk in BANDS.items():
        rows[band] = random.poisson(risk * rows.births)
    others = {
        "under 1 year": rows[list(BANDS)].sum(axis=1),
        "unknown age": random.poisson(0.5, len(rows)),
        "stillbirths": random.poisson(0.005 * rows.births),
    }
    rows = rows.assign(**{name: others[name] for name in extra})
    for name in ("births", *BANDS):
        rows[name] = rows[name].astype("Int64").mask(random.random(len(rows)) < gaps)
    return rows


def triangles(span, older_share):
    cells = ((year, year - back, round(4000 * share)) for year in span for back, share in enumerate(older_share))
    return pd.DataFrame(cells, columns=["year", "birth year", "deaths"]).assign(place="Arden")


class Register:
    def __init__(self, folder):
        self.folder, self.warehouse, self.files = folder, firstyear.connect(folder / "warehouse"), 0

    def load(self, rows, source="register", **options):
        self.files += 1
        self.warehouse.load(write(self.folder / f"part {self.files}.csv", rows), source=source, **options)

    def check(self):
        """Against a build from nothing, in one turn."""
        whole = firstyear.connect(shutil.copytree(self.warehouse.folder, self.folder / "whole", dirs_exist_ok=True))
        whole.store.database.unlink()
        with self.warehouse.reading() as stepwise, whole.reading() as at_once:
            for name in STORED:
                assert_same_rows(stepwise, at_once, name, 1e-6)


@pytest.fixture
def register(tmp_path):
    return Register(tmp_path)


@pytest.fixture
def written(monkeypatch):
    """By model, the years of each insert."""
    found, insert = {}, Refresh._insert

    def noting(self, cursor, model, span):
        found.setdefault(model.name, []).append(span)
        return insert(self, cursor, model, span)

    monkeypatch.setattr(Refresh, "_insert", noting)
    return found


def test_one_more_year_writes_that_year_and_the_cohort_that_it_completes(register, written):
    register.load(table(range(2001, 2007)))
    cohorts = "select count(*) from rates.cohort where period = '2006' and indicator = 'imr'"
    assert one(register.warehouse, cohorts) == 0
    written.clear()
    register.load(table([2007], seed=1))
    assert written["core.deaths"] == written["rates.counts"] == [range(2007, 2008)]
    assert written["staging.cohort_counts"][0].start == 2006
    assert one(register.warehouse, cohorts) == len(TOWNS)
    register.check()


def test_a_corrected_year_and_its_removal_touch_no_other(register, written):
    register.load(table(range(2001, 2007)))
    register.load(table([2003]), source="another")
    correct = partial(register.load, table([2003], seed=1), replace=True)
    for change in (correct, partial(register.warehouse.unload, ids=[3])):
        written.clear()
        change()
        assert written["rates.counts"] == [range(2003, 2004)]
        register.check()


def test_a_break_found_in_a_later_year_flags_an_earlier_cohort(register):
    register.load(pd.DataFrame({"place": "Arden", "year": range(2000, 2010), "births": 400_000}))
    register.load(triangles(range(2001, 2007), (0.8, 0.2)))
    register.load(triangles([2007], (0.6, 0.4)))
    assert "jumps" in one(
        register.warehouse, "select flag from rates.cohort where period = '2006' and indicator = 'imr'"
    )
    register.check()


def test_a_run_of_years_binds_them_all(register, written):
    register.load(table([*range(2001, 2007), "2007-2009"], by_month=False))
    written.clear()
    register.load(table([2009], by_month=False))
    assert written["rates.counts"] == [years.ALL_YEARS]
    register.check()


def test_years_taken_in_turns_give_the_same(register, written, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(memory, "turns_for", lambda *_: 3)
        register.load(table(range(2001, 2010), by_sex=True, extra=["under 1 year"], gaps=0.002))
    assert [span.stop for span in written["rates.counts"][:2]] == [2004, 2007]
    register.check()


def test_under_a_cap_the_pooled_trends_are_fitted_by_indicator_and_are_the_same(register, monkeypatch):
    register.warehouse = firstyear.connect(register.warehouse.folder, memory="1GB")
    with monkeypatch.context() as patch:
        patch.setattr(memory, "turns_for", lambda *_: 2)
        register.load(table(range(2001, 2007), by_month=False))
    assert one(register.warehouse, "select count(*) from models.trends where status = 'ok'") == len(BANDS) + 2
    register.check()


def test_added_years_are_known_from_their_loads_without_a_comparison(register, written, monkeypatch):
    register.load(table(range(2001, 2007)))
    written.clear()
    with monkeypatch.context() as patch:
        patch.delattr(Scope, "differing_years")
        register.load(table([2000], seed=1))
    assert written["core.births"] == [range(2000, 2001)]
    register.check()


def test_sexes_that_a_later_year_brings_leave_the_earlier_totals(register):
    register.load(table(range(2001, 2007)))
    register.load(later := table([2007], seed=1, by_sex=True))
    months = "select count(*) from rates.counts where sex = 'total' and length(period) = 7 and births > 0"
    assert one(register.warehouse, months) == len(TOWNS) * 7 * 12
    born = "select sum(births) from rates.counts where sex = 'total' and period = '2007'"
    assert one(register.warehouse, born) == later.births.sum()
    register.check()


SHAPES = st.fixed_dictionaries(
    {
        "places": st.sampled_from([TOWNS, TOWNS[:1], STATES]),
        "by_month": st.booleans(),
        "by_sex": st.booleans(),
        "extra": st.lists(st.sampled_from(["under 1 year", "unknown age", "stillbirths"]), max_size=1),
        "gaps": st.sampled_from([0, 0.02]),
    }
)


@settings(max_examples=4)
@given(SHAPES, st.lists(st.tuples(st.integers(1999, 2008), st.none() | SHAPES), min_size=1, max_size=2))
def test_any_years_in_any_shape_equal_one_build(tmp_path_factory, shape, steps):
    register = Register(tmp_path_factory.mktemp("years"))
    register.load(table([2001, 2002, 2003, 2005, 2006], **shape))
    for seed, (year, other_shape) in enumerate(steps, 1):
        register.load(table([year], seed, **(other_shape or shape)), replace=True)
    register.check()


@given(st.integers(1900, 2000), st.integers(1, 60), st.integers(0, 30))
def test_slices_hold_every_year_once(first, count, wanted):
    cut = years.slices(range(first, first + count), wanted)
    assert [year for span in cut for year in span] == list(years.ALL_YEARS)
    assert len(cut) <= max(wanted, 1)
