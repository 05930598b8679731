"""The fixed-width files that NCHS hands out. `positions.csv` says where its user guides put each field."""

from __future__ import annotations

import csv
import re
from collections import defaultdict
from functools import cache
from pathlib import Path

from firstyear.loaders.files import InputFile, fixed_width
from firstyear.loaders.records.record_table import FixedWidthRecords

Fields = dict[str, slice]

_SHAPES = {"mm|mon": r"0[1-9]|1[0-2]", "sex": "[MF12]", "status|statb": "[1-4]"}  # By the end of a field's name.
_AGER5_DAYS = {"1": range(1), "2": range(2), "3": range(7), "4": range(6, 28), "5": range(27, 367)}
_MOST = 0.9


@cache
def _layouts() -> dict[tuple[str, range], Fields]:
    """By the kind of file and its years of birth. A period file has births of the year before."""
    layouts: dict[tuple[str, range], Fields] = defaultdict(dict)
    with Path(__file__).with_name("positions.csv").open(encoding="utf-8", newline="") as stream:
        for row in csv.DictReader(stream):
            years = range(int(row["first_year"]) - 1, int(row["last_year"] or 2199) + 1)
            layouts[row["files"], years][row["column"]] = slice(int(row["first"]) - 1, int(row["last"]))
    return layouts


def find_original(file: InputFile) -> FixedWidthRecords | None:
    """The file's table, if its first lines have their dates, sex and residence where one of the layouts does."""
    lines = fixed_width.first_lines(file)
    fitting = [fields for (_, years), fields in _layouts().items() if _fit(lines, fields, years)]
    if not fitting:
        return None
    fields = next((each for each in fitting if _has_deaths(lines, each)), None)
    if fields is None:  # In a natality file, other items lie where a linked one has those of the death.
        fields = _before(fitting[0], "aged")
    elif sum(line[fields[_death_year(fields)]].isdigit() for line in lines) <= len(lines) / 2:
        fields = _before(fields, _death_year(fields))  # A denominator has no dates of death.
    shortest = max(span.stop for name, span in fields.items() if re.search("(yy|yr|mm|mon|sex)$", name))
    return FixedWidthRecords(file, list(fields), spans=tuple(fields.values()), shortest=shortest)


def _death_year(fields: Fields) -> str:
    return "dod_yy" if "dod_yy" in fields else "dthyr"


def _before(fields: Fields, first: str) -> Fields:
    return {name: span for name, span in fields.items() if first not in fields or span.start < fields[first].start}


def _fit(lines: list[str], fields: Fields, years: range) -> bool:
    year = fields.get("dob_yy") or fields["biryr"]
    shapes = [
        (next(span for name, span in fields.items() if re.search(f"({ending})$", name)), shape)
        for ending, shape in _SHAPES.items()
    ]
    fitting = sum(
        bool(re.fullmatch(r"[0-9]{4}", line[year]))
        and int(line[year]) in years
        and all(re.fullmatch(shape, line[span]) for span, shape in shapes)
        for line in lines
    )
    return fitting > _MOST * len(lines)


def _has_deaths(lines: list[str], fields: Fields) -> bool:
    """Whether most lines have an age in days that agrees with the recode beside it."""
    if "aged" not in fields:
        return False
    ages = [(line[fields["aged"]], line[fields["ager5"]]) for line in lines]
    agreeing = sum(
        bool(re.fullmatch("[0-9]{3}", days)) and int(days) in _AGER5_DAYS.get(code, ()) for days, code in ages
    )
    return agreeing > len(lines) / 2
