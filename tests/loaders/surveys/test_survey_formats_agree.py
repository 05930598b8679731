"""From each form of the model survey to its rates."""

import pandas as pd
import pyreadstat
import pytest

import firstyear
from tests.loaders.surveys.survey_files import as_mics, save

STATA, MICS, UNCLUSTERED = "DHS model survey 2015", "MICS Ghana 2015", "DHS Kenya 2015"
KEYS = ["years_before", "dimension", "category", "indicator"]


@pytest.fixture(scope="module")
def rates(data, tmp_path_factory):
    folder = tmp_path_factory.mktemp("formats")
    frame, _ = pyreadstat.read_dta(data / "dhs/zzbr62.dta")
    frame = frame.astype({"b6": float, "b7": float})
    mics = as_mics(frame).sample(frac=1, random_state=0)
    mics = mics.assign(PSU=9000 - 7 * mics.HH1, wmweight=3.7 * mics.wmweight)
    education = {"welevel": {0: "no education", 1: "primary", 2: "secondary", 3: "higher"}}
    unclustered = frame.drop(columns=["v001", "v021"]).assign(v000="KE6")
    warehouse = firstyear.connect(folder / "warehouse")
    warehouse.load(
        data / "dhs/zzbr62.dta",
        save(mics, folder / "Ghana MICS5" / "bh.sav", education),
        save(unclustered, folder / "unclustered.csv"),
    )
    for name in ("zzbr62.sav", "zzbr62.csv", "zzir62.zip"):
        warehouse.load(data / "dhs" / name, source=name)
    found = warehouse.sql("select * from survey.rates")
    found["category"] = found.category.str.removeprefix("region ")  # A CSV has only the regions' codes.
    return {source: part.set_index(KEYS).sort_index()[["rate", "se"]] for source, part in found.groupby("source")}


@pytest.mark.parametrize("source", ["zzbr62.sav", "zzbr62.csv", "zzir62.zip", MICS])
def test_every_form_gives_the_same_rates(rates, source):
    expected = rates[STATA]
    if source == MICS:  # Shuffled, with other cluster numbers and weights on another scale. It has no birth size.
        expected = expected.drop("birth_size", level="dimension")
    pd.testing.assert_frame_equal(rates[source], expected, rtol=1e-9)
    published = rates[source].loc["0-4", "total", :, "u5mr"].iloc[0]
    assert (published.rate, published.se) == pytest.approx((150.096, 6.657), abs=5e-4)


def test_without_clusters_there_are_rates_but_no_errors(rates):
    pd.testing.assert_series_equal(rates[UNCLUSTERED].rate, rates[STATA].rate, rtol=1e-9)
    assert rates[UNCLUSTERED].se.isna().all()
