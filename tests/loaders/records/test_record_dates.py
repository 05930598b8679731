import random
from collections import Counter
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from firstyear.loaders.labels.dates import Day, read_dates
from firstyear.loaders.records import spans

SPELLINGS = [
    *("%Y-%m-%d", "%Y/%m/%d %H:%M:%S", "%Y-%m-%dT%H:%M:%SZ", "%Y%m%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d%m%Y"),
    *("%d %B %Y", "%b %d, %Y", "%d%b%Y", "%A, %B %d, %Y", "%d-%b-%y", "%m/%d/%Y %I:%M %p", "%d%b%Y:%H:%M:%S"),
]


@given(st.lists(st.dates(date(1970, 1, 1), date(2024, 12, 31))), st.sampled_from(SPELLINGS))
def test_any_spelling_is_read_back(days, spelling):
    written = {day.strftime(spelling): Day(day.year, day.month, day.day) for day in [*days, date(2015, 3, 25)]}
    assert read_dates(written, None, "file")[0] == written


@pytest.mark.parametrize(
    ("text", "day"),
    [
        ("3 de marzo de 2015", Day(2015, 3, 3)),
        ("1er août 2015", Day(2015, 8, 1)),
        ("March 3rd, 2015", Day(2015, 3, 3)),
        ("42005", Day(2015, 1, 1)),
        ("1032015.0", Day(2015, 3, 1)),
        ("1/3/15", Day(2015, 3, 1)),
        ("2015-03", Day(2015, 3)),
        ("31/02/2015", Day(2015, 2, damaged=True)),
        ("00002015", Day(2015, damaged=True)),
        ("01/13/2015", None),
        ("20089", None),
        ("9999-12-31", None),
    ],
)
def test_single_dates(text, day):
    assert read_dates([text], "dmy", "file")[0].get(text) == day


@pytest.mark.parametrize(
    ("counts", "expected"),
    [
        ({5: 1}, [(0, 11)]),
        (dict.fromkeys(range(1, 11), 2), [(0, 11)]),
        (dict.fromkeys(range(1, 11), 20), [(1, 10)]),
        (dict.fromkeys(range(12), 500) | {14: 1, 400: 3, -900: 1}, [(0, 11)]),
        (dict.fromkeys(range(12), 3) | {13: 1}, [(0, 11)]),
        (dict.fromkeys([*range(12), *range(24, 36)], 5), [(0, 11), (24, 35)]),
        (dict.fromkeys(range(12), 100) | {6: 2}, [(0, 5), (7, 11)]),
        (dict.fromkeys(range(12), 100) | {0: 3000}, [(0, 11)]),
        ({month: int(5000 * 0.995**month) for month in range(1200)}, [(0, 1199)]),
    ],
)
def test_covered_months(counts, expected):
    assert spans.covered(counts) == expected


@pytest.mark.parametrize("records", [3, 10, 30, 100, 1000])
def test_whole_years_are_seldom_taken_for_less(records):
    chance = random.Random(records)
    results = [spans.covered(Counter(chance.choices(range(12), k=records))) for _ in range(200)]
    assert results.count([(0, 11)]) >= 192
