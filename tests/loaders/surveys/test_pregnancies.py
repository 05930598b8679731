"""Stillbirths from the reproductive calendar and from a pregnancy history."""

import pandas as pd
import pytest

from tests.loaders.surveys.survey_files import NA, births, load, save, women

# From the interview in month 1374 back to month 1305. The first woman gave birth in 1370 and 1330, and between them
# had a stillbirth in 1350, after seven months, and a miscarriage in 1340, after six.
FIRST = "0000" + "B" + "P" * 8 + "0" * 11 + "T" + "P" * 6 + "000" + "T" + "P" * 5 + "0000" + "B" + "P" * 8 + "0" * 17
CHILDLESS = "T" + "P" * 8 + "0" * 52 + "T" + "P" * 6 + "00"  # In the month of interview, and 61 months before it.


def pregnancies(reading, *columns):
    rows = reading.tables["pregnancies"].to_pylist()
    return sorted(tuple(row[column] for column in ("months_before", "stillborn", *columns)) for row in rows)


@pytest.mark.parametrize("suffix", [".dta", ".sav", ".csv"])
@pytest.mark.parametrize("align", [str.rjust, str.ljust, lambda text, width: text])
def test_the_calendar(tmp_path, suffix, align):
    """The second woman has no calendar, so her birth of 14 months ago is not among the pregnancies."""
    calendars = [align(text, 80) for text in (FIRST, "", "0" * 70, CHILDLESS)]
    reading = load(save(women("{0}_{1:0{2}}").assign(vcal_1=calendars, v017=1305), tmp_path / f"w{suffix}"))
    assert pregnancies(reading, "weight", "cluster", "pregnancy_interval_months") == [
        (0, True, 0.25, 20, 52),
        (4, False, 1.5, 7, 11),
        (24, True, 1.5, 7, 3),
        (44, False, 1.5, 7, 80),
        (44, False, 1.5, 7, 80),
    ]


EXPECTED = [(4, False), (14, False), (24, True), (44, False), (44, False)]


def test_a_womens_pregnancies_are_numbered_apart_from_her_births(tmp_path):
    slots = {1: (1370, 1), 2: (1350, 2), 3: (1340, 3), 4: (1330, 1), 5: (1330, 1), 6: (1250, 1)}
    frame = women("{0}_{1:0{2}}").assign(
        **{
            f"p{variable}_0{slot}": [value, NA, NA, NA]
            for slot in slots
            for variable, value in zip((3, 32), slots[slot], strict=True)
        }
    )
    reading = load(save(frame, tmp_path / "w.dta"))
    assert (reading.rows_kept, pregnancies(reading)) == (6, EXPECTED)


def test_a_pregnancies_recode_with_no_birth_variables(tmp_path):
    live = births().rename(columns=lambda name: f"p{name[1:]}" if name[0] == "b" and name[1].isdigit() else name)
    lost = live.filter(regex="^v")[:2].assign(p3=[1350, 1340], p32=[2, 4])
    reading = load(save(pd.concat([live.assign(p32=1), lost]), tmp_path / "KEGR8BFL.DTA"))
    assert (reading.rows_kept, reading.findings, pregnancies(reading)) == (6, [], EXPECTED)


def test_live_births_alone_say_nothing_of_stillbirths(tmp_path):
    assert "pregnancies" not in load(save(births(p32=1, vcal_1=FIRST), tmp_path / "b.dta")).tables


def test_a_births_recode_takes_the_calendar_from_the_womens_file(tmp_path):
    """That file has no residence, so no pregnancy may be counted by residence."""
    women = pd.DataFrame({"v001": [9, 7], "v002": 1, "v003": [1, 2], "v005": [750_000, 1_500_000], "v008": 1374})
    save(women.assign(v190=[5, 1], vcal_1=["0" * 70, FIRST]), tmp_path / "calendar.csv")
    save(births(v002=1, v021=[3, 3, 3, 3, 4, 5])[:5], tmp_path / "births.csv")
    wealth = ["poorest", "richest", "poorest", "poorest", "poorest"]
    assert pregnancies(load(tmp_path), "residence", "wealth") == [
        (*row, None, group) for row, group in zip(EXPECTED, wealth, strict=True)
    ]
