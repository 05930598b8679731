"""No formula is named, no split is called observed and no rate goes unflagged beyond what the data show."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.axes import Axes
from pytest import approx

from tests.helpers import keyed, one, rows, warehouse_of

ONIA = "place,year,births,population,deaths,imr\n" + "\n".join(
    f"Onia,{year},100000,98000,500,{5.1 if year == 2018 else 5.0}" for year in range(2015, 2020)
)


def publishers(seed, places, years, printed, lived=1.0):
    """Simulated places that print `printed(table, random)` to one decimal."""
    random = np.random.default_rng(seed)
    index = pd.MultiIndex.from_product([[f"Town {seed}-{n}" for n in range(places)], range(2000, 2000 + years)])
    table = index.to_frame(index=False, name=["place", "year"])
    table["births"] = random.integers(90_000, 100_000, len(table))
    table["population"] = (table.births * random.normal(lived, 0.012, len(table))).round()
    table["deaths"] = random.poisson(0.005 * table.births)
    return table.assign(imr=(1000 * printed(table, random)).round(1))


def triangles(place, older, births=(100_000,) * 4):
    lines = (
        f"{place},{year},{year},{born},{born // 25 - 500}\n{place},{year},{year - 1},,{deaths}"
        for year, deaths, born in zip(range(2000, 2004), older, births, strict=True)
    )
    return "place,year,birth_year,births,deaths\n" + "\n".join(lines)


@pytest.fixture(scope="module")
def found(tmp_path_factory):
    usual = publishers(3, 1, 30, lambda t, _: t.deaths / t.births)
    return warehouse_of(
        tmp_path_factory.mktemp("evidence"),
        onia=ONIA,
        provisional=publishers(1, 100, 10, lambda t, random: t.deaths / t.births * random.normal(1, 0.016, len(t))),
        age_zero=publishers(2, 10, 10, lambda t, _: t.deaths / t.population, lived=0.97),
        usual=usual,
        model=usual[["place", "year", "imr"]].assign(lower=1.0, upper=9.0),
        switched=publishers(4, 1, 30, lambda t, _: t.deaths / t.births.where(t.year >= 2008, t.population), lived=0.9),
        jump=triangles("Jump", (900.4, 900.7, 500, 500)),
        boom=triangles("Boom", (500, 500, 500, 750), births=(100_000, 100_000, 150_000, 150_000)),
        misprint="place,year,births,neonatal,postneonatal\nWales,2021,103,80,23\nWales,2022,28000,80,23",
        tiniest="place,year,subgroup,births,deaths\nArden,2000,under 500 g,160,150",
        printed="place,year,imr\nArden,2000,1000",
        sons="place,year,sex,births\nArden,2000,male,58000\nArden,2000,female,50000",
        daughters="place,year,sex,births\nArden,2000,male,45000\nArden,2000,female,50000",
        pooled="place,period,births,deaths\nBrill,2010,9000,90\nBrill,2011,9000,80\nBrill,2007-2016,90000,400",
        agency="place,year,imr\nBrill,2010,9.5\nBrill,2011,9.1",
    )


def named(warehouse, source):
    query = (
        "select best_method, count(*) from compare.diagnosis where source = ? and best_method is not null group by 1"
    )
    return keyed(warehouse, query, source)


def test_a_match_that_chance_explains_names_no_formula(found):
    assert named(found, "onia") == {}
    query = "select closest_method, is_reproduced from compare.diagnosis where (source, period) = ('onia', '2018')"
    assert one(found, query) == ("age_zero", True)
    assert rows(found, "from quality.findings where source = 'onia'") == []


def test_rates_from_provisional_counts_are_neither_named_nor_warned_about(found):
    assert set(named(found, "provisional")) <= {"conventional"}
    assert sum(named(found, "provisional").values()) <= 50
    query = """
        select count(distinct place) from quality.finding_details
        where source = 'provisional' and rule like 'published%' and severity = 'warning'
    """
    assert one(found, query) <= 5


def test_a_formula_that_the_years_bear_out_is_named(found):
    assert named(found, "age_zero") == {"age_zero": 100}
    assert named(found, "usual") == {"conventional": 30}
    assert named(found, "switched") == {"age_zero": 8, "conventional": 22}


def test_a_modelled_estimate_has_no_formula_however_close_it_lies(found):
    query = "select count(*), count(best_method), bool_and(is_reproduced) from compare.diagnosis where source = 'model'"
    assert one(found, query) == (30, 0, True)


def test_a_jump_in_the_split_flags_the_cohort_across_it(found):
    query = "select source, period, flag from rates.cohort where flag is not null and source in ('jump', 'boom')"
    assert list(keyed(found, query)) == [("jump", "2001")]
    # 3,500 + 500 deaths, where the first year's split gives 3,500 + 4,000 x 900.7 / 4,400.7.
    assert "7% too low" in one(found, "select message from quality.findings where rule = 'lexis_break'")


def test_counts_with_fractions_are_not_called_observed(found):
    query = "select period, basis from cohort.previous_year_share where source = 'jump'"
    assert keyed(found, query) == {"2000": "estimated", "2001": "estimated", "2002": "observed", "2003": "observed"}


def test_hmds_united_states_cohort_of_1958(data, tmp_path):
    warehouse = warehouse_of(tmp_path, (data / "hmd/Births.txt", {}), (data / "hmd/USA", {}))
    query = "select period, rate from rates.estimates where method = 'cohort' and sex = 'total' and flag is not null"
    flagged = keyed(warehouse, query)
    assert set(flagged) == {"1958", "2017"}
    query = "select shift_percent from staging.lexis_breaks where period = '1958'"
    assert flagged["1958"] / (1 + one(warehouse, query) / 100) == approx(27.0, rel=0.02)  # Guralnick and Winter.
    query = "select distinct basis from cohort.previous_year_share where period <= '1958'"
    assert one(warehouse, query) == "estimated"


def test_every_rate_on_implausible_counts_is_flagged(found):
    query = """
        select period, method, indicator, coalesce(flag like '%implausible%', false) from rates.estimates
        where source = 'misprint'
    """
    flagged = keyed(found, query)
    assert len(flagged) == 9
    assert flagged == {key: key[:2] != ("2022", "conventional") for key in flagged}
    query = "select source, flag from rates.estimates where source in ('tiniest', 'printed')"
    assert keyed(found, query) == {"tiniest": None, "printed": "implausible: an infant rate outside anything on record"}
    query = "select flag from rates.pooled(2021, 2022) where (source, indicator) = ('misprint', 'imr')"
    assert "implausible" in one(found, query)


def test_too_many_boys_may_be_sex_selection(found):
    messages = keyed(found, "select source, message from quality.findings where rule = 'sex_ratio_at_birth'")
    assert "select for sons" in messages["sons"]
    assert "girls' births are missing" in messages["sons"]
    assert "select" not in messages["daughters"]


@pytest.mark.parametrize("page", ["methods", "sources"])
def test_a_pooled_rate_is_no_point_on_the_yearly_line(found, tmp_path, monkeypatch, page):
    lines, bars = [], []
    plot, hlines = Axes.plot, Axes.hlines
    monkeypatch.setattr(Axes, "plot", lambda axes, *a, **k: lines.extend(a[1]) or plot(axes, *a, **k))
    monkeypatch.setattr(Axes, "hlines", lambda axes, *a, **k: bars.append(a) or hlines(axes, *a, **k))
    found.report(page, tmp_path, place="Brill")
    assert approx(10) in lines
    assert approx(400 / 90) not in lines
    assert [*bars[-1][0], *bars[-1][1], *bars[-1][2]] == approx([400 / 90, 2006.5, 2016.5], abs=0.01)
