"""A very long file of records, whose survivors are counted by codes, gives what a short one would."""

import random
from collections import Counter
from datetime import date, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from firstyear.loaders import registry
from firstyear.loaders.files import stretches
from firstyear.loaders.records import survivors
from firstyear.warehouse.errors import InputError
from tests.loaders.records.record_files import by_group, read, totals, write_rows

HEADER = "id,place,region,sex,birth_date,death_date,birthweight,mother_age,race,cause"
ODD_CELLS = ["", '""', " ", "NA", '"2020-02-03"', "2020-02-31", "31/01/2020", "São", '"a, b"', '"say ""when"""', '5"']
ODD_CELLS += [' "spaced"', '"spaced" ', '"two\nlines"', '"unclosed', "one,more", "\n", "\ufeff", "3,25", "3.25", "9999"]


def simulated(count, seed=0, spelling="%Y-%m-%d", alive=""):
    chance, rows = random.Random(seed), []
    for number in range(count):
        born = date(2019, 1, 1) + timedelta(chance.randrange(730))
        died = (born + timedelta(chance.randrange(300))).strftime(spelling) if chance.random() < 0.05 else alive
        place = chance.choice([("Arden", "North"), ("Arden", "South"), ("Brill", "South")])
        traits = chance.randrange(400, 5000), chance.randrange(14, 50), chance.choice(["white", "black", ""])
        cause = "" if died == alive else chance.choice(["P072", "Q249"])
        rows.append(
            list(map(str, [number, *place, chance.choice("MF"), born.strftime(spelling), died, *traits, cause]))
        )
    return rows


def shorten_stretches(patch):
    """Returns a list that says of each tally whether it was made by codes."""
    made, tally = [], survivors.tally
    patch.setattr(stretches, "BYTES", 4000)
    patch.setattr(stretches, "BLOCK", 900)
    patch.setattr(survivors, "FEWEST_IN_A_CELL", 0)
    patch.setattr(survivors, "tally", lambda *given: made.append(tally(*given)) or made[-1])
    return made


def outcome(path):
    try:
        reading = read(path)
    except InputError as error:
        return str(error)
    tables = {name: sorted(map(repr, table.to_pylist())) for name, table in reading.tables.items()}
    return tables, reading.rows_kept, reading.skipped, reading.findings, reading.understood


def test_the_counts_are_those_of_the_rows(tmp_path, monkeypatch):
    made, rows = shorten_stretches(monkeypatch), simulated(2000)
    reading = read(write_rows(tmp_path, "linked.csv", HEADER, rows), covers="2019-2020", followed_to="2021-12-31")
    assert made == [True]
    assert totals(reading, "births", "period") == Counter(row[4][:7] for row in rows)
    assert sum(totals(reading, "deaths", "sex").values()) == sum(bool(row[5]) for row in rows)
    assert by_group(reading, "births", "birthweight")["2500-2999 g"] == sum(2500 <= int(row[6]) < 3000 for row in rows)
    assert by_group(reading, "deaths", "cause") == Counter(row[9] for row in rows if row[9])


@pytest.mark.parametrize(
    ("kept", "spelling", "alive", "quote", "ending"),
    [
        ((0, 1, 3, 4), "%Y-%m-%d", "", "", "\n"),
        ((1, 2, 3, 4, 6, 7, 8), "%d/%m/%Y", "", '"', "\r\n"),
        ((1, 3, 4, 5), "%Y%m%d", "NA", "", "\n"),
        (range(10), "%d %b %Y", "", '"', "\n"),
    ],
)
def test_both_ways_read_a_regular_file_alike(tmp_path, monkeypatch, kept, spelling, alive, quote, ending):
    rows = [HEADER.split(","), *simulated(600, 1, spelling, alive)]
    lines = (",".join(f"{quote}{row[at]}{quote}" for at in kept) for row in rows)
    (path := tmp_path / "register.csv").write_bytes(ending.join(["A register", *lines]).encode("utf-8-sig"))
    by_scan = outcome(path)
    made = shorten_stretches(monkeypatch)
    assert outcome(path) == by_scan
    assert made == [True]


@settings(max_examples=20)
@given(st.lists(st.tuples(st.integers(0, 199), st.integers(0, 9), st.sampled_from(ODD_CELLS)), max_size=3))
def test_both_ways_give_odd_cells_the_same_reading_or_the_same_refusal(tmp_path_factory, changes):
    rows = simulated(200)
    for row, column, text in changes:
        rows[row][column] = text
    path = write_rows(tmp_path_factory.mktemp("odd"), "linked.csv", HEADER, rows)
    by_scan = outcome(path)
    with pytest.MonkeyPatch.context() as patch:
        shorten_stretches(patch)
        assert outcome(path) == by_scan


def test_a_late_sign_of_another_encoding_is_met(tmp_path, monkeypatch):
    made, rows = shorten_stretches(monkeypatch), simulated(2000)
    for row in rows[-300:]:
        row[1:3] = "São João", "South"
    reading = read(write_rows(tmp_path, "linked.csv", HEADER, rows, "cp1252"), covers="2019-2020")
    assert totals(reading, "births", "place")["São João"] == 300
    assert made == [False, True]


def test_records_that_hardly_repeat_are_left_to_the_scan(tmp_path, monkeypatch):
    made = shorten_stretches(monkeypatch)
    monkeypatch.setattr(survivors, "FEWEST_IN_A_CELL", 8)
    reading = read(write_rows(tmp_path, "linked.csv", HEADER, simulated(300)), covers="2019-2020")
    assert sum(totals(reading, "births", "sex").values()) == 300
    assert made == [False]


def test_the_share_that_is_read_is_told(tmp_path, monkeypatch):
    shorten_stretches(monkeypatch)
    told = []
    path = write_rows(tmp_path, "linked.csv", HEADER, simulated(1000))
    list(registry.read([path], progress=lambda *step: told.append(step)))
    done = [done for _, done, _ in told]
    assert len(set(done)) > 5 and done == sorted(done)
    assert told[-1] == ("reading linked.csv", 1000, 1000)
