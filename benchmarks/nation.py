"""The speed of a whole country's register: its records, its towns and their site."""

from __future__ import annotations

import shutil
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import pandas as pd

from benchmarks import generate_records, generate_towns
from benchmarks.measuring import Cost, Result, Trial, command, linear, load, python, side_by_side

BIRTHS, TOWNS, YEARS = 30_000_000, 5570, range(2001, 2021)
_CELL = "place, sex, date_trunc('month', birth_date), date_trunc('month', death_date)"
_IN_YEAR = "place, year(birth_date), year(death_date)"
_GROUPS = ("cause", "birthweight // 500", "gestation", "mother_age // 5")
_DUCKDB_ALONE = """
import csv, duckdb, io
csv.writer(text := io.StringIO()).writerows(duckdb.connect({!r}, read_only=True).execute({!r}).fetchall())
print(text.getvalue())
"""

Work = Callable[[], Cost]


def _afresh(warehouse: Path, *arguments: object, release: Path | None = None) -> Cost:
    shutil.rmtree(warehouse, ignore_errors=True)
    return load(warehouse, *arguments, release=release)


def _records(
    trial: Trial, births: int, other_columns: int = 0, *, details: bool = False, places: int = generate_towns.STATES
) -> tuple[Work, Work]:
    """Their load, and one GROUP BY."""
    folder = trial.folder / f"records-{births}"
    files = generate_records.write_records(folder, trial.size(births), places, 10, 0, other_columns, details=details)
    sets = [f"({_CELL})", *(f"({_IN_YEAR}, {group})" for group in _GROUPS if details)]
    query = f"""
        select {", ".join([_CELL, *(_GROUPS if details else ())])}, count(*)
        from read_csv({list(map(str, files))}, union_by_name = true) group by grouping sets ({", ".join(sets)})
    """
    ours = partial(_afresh, folder / "warehouse", *files, "--source", "register")
    return ours, partial(python, "-c", f"import duckdb; duckdb.execute({query!r}).fetchall()")


def records(trial: Trial) -> Iterator[Result]:
    ours, plain, tenth = side_by_side(trial.turns, *_records(trial, BIRTHS), _records(trial, BIRTHS // 10)[0])
    yield Result("load records of 4 columns, against one GROUP BY", ours, plain, "2 or less, under 1 GB")
    yield linear("records", ours, tenth)


def detailed_records(trial: Trial) -> Iterator[Result]:
    works = *_records(trial, BIRTHS, details=True), _records(trial, BIRTHS // 10, details=True)[0]
    ours, plain, tenth = side_by_side(trial.turns, *works)
    work = "load records with cause, birthweight, gestation and mother's age, against one GROUP BY of those sets"
    yield Result(work, ours, plain, "2 or less, under 2 GB")
    yield linear("records with traits", ours, tenth)


def wide_records(trial: Trial) -> Iterator[Result]:
    ours, plain = side_by_side(trial.turns, *_records(trial, BIRTHS, 36))
    yield Result("load records of 40 columns, against one GROUP BY", ours, plain, "2 or less, under 2 GB")


def town_records(trial: Trial) -> Iterator[Result]:
    for details, what, most in ((False, "of 4 columns", "1 GB"), (True, "with traits", "2 GB")):
        ours, plain = side_by_side(trial.turns, *_records(trial, BIRTHS, details=details, places=TOWNS))
        yield Result(f"load records {what} by town, against one GROUP BY", ours, plain, f"2 or less, under {most}")


def _file(trial: Trial, table: pd.DataFrame) -> Path:
    """A file with an earlier one's name would be taken for its new version."""
    if not (path := trial.folder / f"towns-{len(table)}.csv").exists():
        table.to_csv(path, index=False)
    return path


def _load(trial: Trial, name: str, table: pd.DataFrame, *options: str, release: Path | None = None) -> Work:
    """Into a new warehouse called `name`."""
    return partial(_afresh, trial.folder / name, _file(trial, table), "--source", "towns", *options, release=release)


def _in_released(trial: Trial, table: pd.DataFrame) -> list[Work]:
    return [_load(trial, "released", table, release=trial.released)] if trial.released else []


def towns(trial: Trial) -> Iterator[Result]:
    table, small = (generate_towns.by_year_and_sex(trial.size(count), YEARS) for count in (TOWNS, TOWNS // 10))
    works = _load(trial, "ours", table), _load(trial, "tenth", small), *_in_released(trial, table)
    ours, tenth, *released = side_by_side(trial.turns, *works)
    for theirs in released:
        yield Result("load towns by year and sex, against the first release", ours, theirs, "0.33 or less")
    yield linear("towns by year and sex", ours, tenth)
    query = "select count(*) from rates.counts"
    suppressed = command("sql", trial.folder / "tenth", "--suppress", 10, query)
    yield Result("a query under --suppress 10 on a tenth of the towns, against loading those", suppressed, tenth, "")


def months(trial: Trial) -> Iterator[Result]:
    table, small = (generate_towns.by_month(trial.size(count), YEARS) for count in (TOWNS, TOWNS // 10))
    later = _file(trial, generate_towns.by_month(trial.size(TOWNS), range(YEARS.stop, YEARS.stop + 1)))

    def one_more_year() -> Cost:
        shutil.rmtree(copy := trial.folder / "more", ignore_errors=True)
        return load(shutil.copytree(trial.folder / "ours", copy), later, "--source", "towns")

    works = _load(trial, "ours", table), one_more_year, _load(trial, "tenth", small), *_in_released(trial, table)
    ours, more, tenth, *released = side_by_side(trial.turns, *works)
    for theirs in released:
        yield Result("load towns by month, against the first release", ours, theirs, "0.33 or less, under 1.5 GB")
    yield linear("towns by month", ours, tenth)
    yield Result("one more year of months, against loading them all", more, ours, "0.2 or less")

    query = f"select * from rates.estimates where place = '{generate_towns.name_of(trial.size(TOWNS // 20))}'"
    queries = (partial(command, "sql", trial.folder / name, "--format", "csv", query) for name in ("ours", "tenth"))
    scripts = "import duckdb", _DUCKDB_ALONE.format(str(trial.folder / "ours" / "warehouse.duckdb"), query)
    one, among_fewer, bare, alone = side_by_side(31, *queries, *(partial(python, "-c", each) for each in scripts))
    yield Result("one town's rates, against importing duckdb", one, bare, "2 or less")
    yield Result("the same query by DuckDB alone, against importing duckdb", alone, bare, "")
    yield linear("one town's rates", one, among_fewer)


def capped(trial: Trial) -> Iterator[Result]:
    table = generate_towns.by_month(trial.size(TOWNS), YEARS)
    caps = {"1GB": "under 1.25 GB", "500MB": "under 625 MB"}
    works = (_load(trial, "capped", table, "--memory", cap) for cap in caps)
    free, *costs = side_by_side(trial.turns, _load(trial, "free", table), *works)
    for (cap, target), within in zip(caps.items(), costs, strict=True):
        yield Result(f"load towns by month under --memory {cap}, against no cap", within, free, target)


def site(trial: Trial) -> Iterator[Result]:
    def report(name: str, count: int, release: Path | None = None) -> Work:
        table = generate_towns.with_states(generate_towns.by_year_and_sex(trial.size(count), YEARS))
        _load(trial, name, table, release=release)()
        return partial(command, "report", trial.folder / name, release=release)

    works = [report("released", TOWNS, trial.released)] if trial.released else []
    ours, tenth, *released = side_by_side(trial.turns, report("ours", TOWNS), report("tenth", TOWNS // 10), *works)
    for theirs in released:
        yield Result("the site of the towns and their states, against the first release's", ours, theirs, "1 or less")
    yield linear("the site", ours, tenth)


def profiles(trial: Trial) -> Iterator[Result]:
    _load(trial, "ours", generate_towns.by_year_and_sex(count := trial.size(250), YEARS))()
    one = command("report", trial.folder / "ours", "profile", "--place", generate_towns.name_of(0), repeats=3)
    yield Result(
        f"{count} profiles, against one", command("report", trial.folder / "ours", "profile"), one, "25 or less"
    )
