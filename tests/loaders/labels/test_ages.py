from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from firstyear.loaders.labels.age_labels import parse_age
from firstyear.loaders.labels.ages import crossing, read_ages

MONTH = 365.25 / 12


def edges(*labels, **options):
    return [band[1:] for band in read_ages("f", labels, **options).bands.values()]


@pytest.mark.parametrize(
    ("labels", "band"),
    [
        (
            ["1-6 days", "1 to 6 days", "1–6 d", "1 day and under 1 week", "de 1 a 6 días", "1 à 6 jours", "1_6_days"],
            (1, 7),
        ),
        (
            ["0-6 days", "under 1 week", "<7 days", "less than one week", "early neonatal", "≤6 days", "0-7 days"],
            (0, 7),
        ),
        (["day 0", "0 days", "under 24 hours", "0-23 hours", "menos de 1 día", "first day"], (0, 1)),
        (["7-27 days", "1-3 weeks", "1 week and under 4 weeks", "7 bis 27 Tage", "7 - <28 days"], (7, 28)),
        (["neonatal", "Neonatal (0-27 days)", "under 4 weeks", "<28d", "0-27", "0-27 (days)"], (0, 28)),
        (["28-364 days", "28-365 days", "28 days to 11 months", "post-neonatal", "28+ days", "4-51 weeks"], (28, 365)),
        (["6-11 months", "6 to 12 months", "6 months and under 1 year", "6 a 11 meses"], (6 * MONTH, 365)),
        (
            ["under 1 year", "<1", "0", "0 years", "0-11 months", "infant", "Total", "moins d'un an", "All ages"],
            (0, 365),
        ),
        (["unknown", "Not stated", "Age unknown", "ignorado"], (None, None)),
    ],
)
def test_one_band_in_many_spellings(labels, band):
    assert {label: edges(label)[0] for label in labels} == dict.fromkeys(labels, band)


@pytest.mark.parametrize(
    ("labels", "cuts"),
    [
        (["under 28 days", "28 days to 6 months", "6 to 12 months"], [0, 28, 6 * MONTH, 365]),
        (["0-1 days", "1-7 days", "7-28 days", "28-365 days"], [0, 1, 7, 28, 365]),
        (["0-1 days", "1-6 days", "7-27 days"], [0, 1, 7, 28]),
        (["0-1 months", "1-2 months", "2-3 months", "3-4 months"], [0, MONTH, 2 * MONTH, 3 * MONTH, 4 * MONTH]),
        (["0-7 days", "8-28 days", "29-364 days"], [0, 8, 29, 365]),
        (["14-28 days", "29-59 days", "2 months", "3 months"], [14, 29, 60, 3 * MONTH, 4 * MONTH]),
        (["7-27 days", "1-11 months"], [7, 28, 365]),
        (["7-27 days", "28 days to under 1 month", "1-11 months"], [7, 28, MONTH, 365]),
        (["under 1 month", "1-11 months"], [0, MONTH, 365]),
        (["under 1 hour", "1-23 hours", "1-6 days"], [0, pytest.approx(1 / 24), 1, 7]),
    ],
)
def test_neighbours_settle_the_edges(labels, cuts):
    assert edges(*labels) == list(pairwise(cuts))


@given(st.sets(st.integers(1, 360), min_size=1, max_size=12), st.randoms())
def test_any_division_of_the_year_in_days_reads_back(inner, random):
    bands = list(pairwise([0, *sorted(inner), 365]))
    random.shuffle(bands)
    labels = [f"{start}-{end - 1} days" if end - start > 1 else f"day {start}" for start, end in bands]
    assert edges(*labels, "total") == [*bands, (0, 365)]


def test_totals_of_all_ages_are_not_infants():
    bands = read_ages("f", ["0", "1-4", "85+", "total", "unknown"]).bands
    assert [label for label, band in bands.items() if band.is_infant] == ["0"]


@pytest.mark.parametrize("label", ["", "days", "6-Jan", "2015-01-06", "stillborn", "1-6 apples"])
def test_no_age(label):
    assert parse_age(label) is None


def test_bands_may_nest_but_not_cross():
    assert crossing([(0, 365), (0, 28), (0, 7), (7, 28), (28, 365)]) is None
    assert crossing([(0, 365), (0, 28), (0, 1), (7, 60)]) == ((0, 28), (7, 60))
