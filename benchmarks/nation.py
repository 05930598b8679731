"""The speed of a whole country's register: its records, its towns and their site."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from benchmarks import generate_records, generate_towns
from benchmarks.measuring import Cost, Result, Trial, command, linear, load, python

BIRTHS, TOWNS, YEARS = 30_000_000, 5570, range(2001, 2021)
_CELL = "place, sex, date_trunc('month', birth_date), date_trunc('month', death_date)"
_IN_YEAR = "place, year(birth_date), year(death_date)"
_GROUPS = ("cause", "birthweight // 500", "gestation", "mother_age // 5")


def _records(trial: Trial, births: int, other_columns: int = 0, *, details: bool = False) -> tuple[Cost, Cost]:
    """The cost of their load, and of one GROUP BY."""
    files = generate_records.write_records(
        trial.folder / "records", trial.size(births), generate_towns.STATES, 10, 0, other_columns, details=details
    )
    sets = [f"({_CELL})", *(f"({_IN_YEAR}, {group})" for group in _GROUPS if details)]
    query = f"""
        select {", ".join([_CELL, *(_GROUPS if details else ())])}, count(*)
        from read_csv({list(map(str, files))}, union_by_name = true) group by grouping sets ({", ".join(sets)})
    """
    ours = load(trial.folder / f"warehouse-{births}-{other_columns}-{details}", *files, "--source", "register")
    return ours, python("-c", f"import duckdb; duckdb.execute({query!r}).fetchall()")


def records(trial: Trial) -> Iterator[Result]:
    narrow, plain = _records(trial, BIRTHS)
    yield Result("load records of 4 columns, against one GROUP BY", narrow, plain, "2 or less, under 1 GB")
    yield linear("records", narrow, _records(trial, BIRTHS // 10)[0])


def detailed_records(trial: Trial) -> Iterator[Result]:
    work = "load records with cause, birthweight, gestation and mother's age, against one GROUP BY of those sets"
    yield Result(work, *_records(trial, BIRTHS, details=True), "2 or less, under 2 GB")


def wide_records(trial: Trial) -> Iterator[Result]:
    work = "load records of 40 columns, against one GROUP BY"
    yield Result(work, *_records(trial, BIRTHS, 36), "2 or less, under 2 GB")


def _load(trial: Trial, name: str, table: pd.DataFrame, *options: str, release: Path | None = None) -> Cost:
    """Into the warehouse called `name`. A file with an earlier one's name would be taken for its new version."""
    table.to_csv(path := trial.folder / f"towns-{len(table)}.csv", index=False)
    return load(trial.folder / name, path, "--source", "towns", *options, release=release)


def _against_released(trial: Trial, work: str, ours: Cost, table: pd.DataFrame, target: str) -> Iterator[Result]:
    if trial.released:
        theirs = _load(trial, "released", table, release=trial.released)
        yield Result(f"{work}, against the first release", ours, theirs, target)


def towns(trial: Trial) -> Iterator[Result]:
    table = generate_towns.by_year_and_sex(trial.size(TOWNS), YEARS)
    ours = _load(trial, "ours", table)
    yield from _against_released(trial, "load towns by year and sex", ours, table, "0.33 or less")
    tenth = generate_towns.by_year_and_sex(trial.size(TOWNS // 10), YEARS)
    yield linear("towns by year and sex", ours, loaded := _load(trial, "tenth", tenth))
    query = "select count(*) from rates.counts"
    suppressed = command("sql", trial.folder / "tenth", "--suppress", 10, query)
    yield Result("a query under --suppress 10 on a tenth of the towns, against loading those", suppressed, loaded, "")


def months(trial: Trial) -> Iterator[Result]:
    count = trial.size(TOWNS)
    ours = _load(trial, "ours", table := generate_towns.by_month(count, YEARS))
    yield from _against_released(trial, "load towns by month", ours, table, "0.33 or less, under 1.5 GB")
    yield linear("towns by month", ours, _load(trial, "tenth", generate_towns.by_month(trial.size(TOWNS // 10), YEARS)))

    query = f"select * from rates.estimates where place = '{generate_towns.name_of(count // 2)}'"
    one = command("sql", trial.folder / "ours", "--format", "csv", query, repeats=9)
    yield Result(
        "one town's rates, against importing duckdb", one, python("-c", "import duckdb", repeats=9), "2 or less"
    )
    more = _load(trial, "ours", generate_towns.by_month(count, range(YEARS.stop, YEARS.stop + 1)))
    yield Result("one more year of months, against loading them all", more, ours, "0.2 or less")


def capped(trial: Trial) -> Iterator[Result]:
    table = generate_towns.by_month(trial.size(TOWNS), YEARS)
    within, free = _load(trial, "capped", table, "--memory", "1GB"), _load(trial, "free", table)
    yield Result("load towns by month under --memory 1GB, against no cap", within, free, "under 1.25 GB")


def site(trial: Trial) -> Iterator[Result]:
    if trial.released:
        table = generate_towns.with_states(generate_towns.by_year_and_sex(trial.size(TOWNS), YEARS))
        _load(trial, "ours", table)
        ours = command("report", trial.folder / "ours")
        _load(trial, "released", table, release=trial.released)
        theirs = command("report", trial.folder / "released", release=trial.released)
        yield Result("the site of the towns and their states, against the first release's", ours, theirs, "1 or less")


def profiles(trial: Trial) -> Iterator[Result]:
    _load(trial, "ours", generate_towns.by_year_and_sex(count := trial.size(250), YEARS))
    one = command("report", trial.folder / "ours", "profile", "--place", generate_towns.name_of(0), repeats=3)
    yield Result(
        f"{count} profiles, against one", command("report", trial.folder / "ours", "profile"), one, "25 or less"
    )
