"""The columns of a table of children ever born and dead by the mother's age, from its headers and its ages."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cache

from firstyear.loaders.files import InputFile, tabular
from firstyear.loaders.labels import word_lists
from firstyear.loaders.labels.numbers import is_number
from firstyear.loaders.labels.spelling import plain
from firstyear.loaders.options import Options
from firstyear.loaders.surveys.selection import named_columns

CHILDREN = ("children_born", "children_dead", "children_living")
_HEADER_ROWS = 20
_AGE = re.compile(r"(?:[a-z ]* )?(\d\d)(?: (?:a |to |bis )?(\d\d))?(?: [a-z ]*)?")


@dataclass(frozen=True)
class Measure:
    role: str  # women, or one of CHILDREN.
    sex: str = "total"  # The children's.
    is_mean: bool = False  # Whether it is for each woman.


@dataclass(frozen=True)
class Header:
    row: int  # The index of its last row.
    title: str
    labels: list[str]
    age: int  # A column's index, as are the values below.
    measures: dict[Measure, int]
    keys: dict[str, list[int]]
    rivals: dict[str, list[str]]  # By role, the labels of several columns that could each hold it.


def ages_of(label: str) -> range | None:
    """The completed years of `25-29`, `25 a 29 años` or `27`."""
    match = _AGE.fullmatch(plain(label))
    return range(int(match[1]), int(match[2] or match[1]) + 1) if match else None


def find(file: InputFile, options: Options) -> Header | None:
    """The first row, or pair of stacked rows, that names children born and dead above the ages of mothers."""
    rows = tabular.head_grid(file, options.sheet)
    top = plain(" ".join(cell for row in rows[:_HEADER_ROWS] for cell in row))
    named = {plain(header): role for role, headers in named_columns(options).items() for header in headers}
    if not set(named.values()) & set(CHILDREN) and sum(_says(top, role) for role in CHILDREN) < 2:
        return None
    for at, row in enumerate(rows[:_HEADER_ROWS]):
        found, may_stack = [], at and not any(map(is_number, row))
        for first, labels in ((at, row), *([(at - 1, _stacked(rows[at - 1], row))] if may_stack else [])):
            title = " ".join(cell for above in rows[:first] for cell in above if cell)
            found.append(_header(at, title, labels, rows[at + 1 :], named))
        if any(found):
            return max(filter(None, found), key=lambda header: len(header.measures))
    return None


def _stacked(upper: list[str], lower: list[str]) -> list[str]:
    """An upper label also stands over the blank cells to its right that have a lower one."""
    width, labels, over = max(len(upper), len(lower)), [], ""
    for top, bottom in zip(*(row + [""] * (width - len(row)) for row in (upper, lower)), strict=True):
        over = top or (over if bottom else "")
        labels.append(f"{over} {bottom}".strip())
    return labels


def _header(at: int, title: str, labels: list[str], body: list[list[str]], named: Mapping[str, str]) -> Header | None:
    """`named` has the role that the user gave a label."""
    words = {index: plain(label) for index, label in enumerate(labels) if named.get(plain(label)) != "ignore"}
    ages = [index for index, label in words.items() if _holds_ages(index, label, body, named.get(label))]
    if not ages or _is_subheading(body[0]):
        return None
    age = min(ages, key=lambda index: words[index] not in named)
    columns: dict[Measure, list[int]] = defaultdict(list)
    keys: dict[str, list[int]] = defaultdict(list)
    for index, label in words.items():
        if index not in ages and (measure := _measure(label, named.get(label))):
            columns[measure].append(index)
        elif index not in ages:
            keys[named.get(label, "").replace("year", "period") or _key(label)].append(index)
    roles = {measure.role for measure in columns}
    if len(roles & set(CHILDREN)) < 2 or not (set(named.values()) & set(CHILDREN) or _is_census(roles, words.values())):
        return None
    best = {measure: _plainest(found, words, named) for measure, found in columns.items()}
    rivals = {measure.role: [labels[index] for index in found] for measure, found in best.items() if len(found) > 1}
    return Header(at, title, labels, age, {measure: found[0] for measure, found in best.items()}, dict(keys), rivals)


def _holds_ages(index: int, label: str, body: list[list[str]], role: str | None) -> bool:
    cells = [row[index] for row in body if index < len(row)]
    found = [ages for cell in cells if not re.fullmatch(r"\d+[.,]\d*[1-9]", cell) and (ages := ages_of(cell))]
    is_age = role == "mother_age" or _says(label, "age") or any(len(ages) == 5 for ages in found)
    return is_age and sum(15 <= ages.start < 50 for ages in found) > len(body) / 4


def _is_census(roles: set[str], labels: Collection[str]) -> bool:
    """Registers have births and deaths by the mother's age too, but they count no women and date their births."""
    if "women" in roles:
        return True
    dates = word_lists.by_meaning("record_headers")
    is_dated = any(label in dates[role] for label in labels for role in ("birth_date", "birth_year", "death_date"))
    return not is_dated and any(_says(label, "lifetime") for label in labels)


def _plainest(columns: list[int], words: Mapping[int, str], named: Mapping[str, str]) -> list[int]:
    """Of the columns that hold one measure: the one that was named, the total, or the one that the others qualify."""
    return (
        [index for index in columns if words[index] in named]
        or [index for index in columns if _says(words[index], "total")]
        or [index for index in columns if all(words[index] in words[other] for other in columns)]
        or columns
    )


def _is_subheading(row: list[str]) -> bool:
    """Whether a row under the header only splits its columns by sex."""
    return any(_says(plain(cell), "male") for cell in row) and any(_says(plain(cell), "female") for cell in row)


def _says(label: str, meaning: str) -> bool:
    return _phrases(meaning).search(label) is not None


@cache
def _phrases(meaning: str) -> re.Pattern[str]:
    return re.compile(rf"\b({'|'.join(word_lists.by_meaning('survey_headers')[meaning])})\b")


def _measure(label: str, role: str | None) -> Measure | None:
    if role is None:
        if _says(label, "share"):
            return None
        rest = label.replace("born alive", "born")  # Which says nothing of survival.
        role = next((each for each in ("children_dead", "children_living", "children_born") if _says(rest, each)), None)
        if role is None and _says(label, "women") and not _says(label, "mothers"):
            role = "women"
    if role == "women":
        return Measure(role)
    sex = next((sex for sex in ("male", "female") if _says(label, sex)), "total")
    return Measure(role, sex, _says(label, "mean")) if role in CHILDREN else None


def _key(label: str) -> str:
    """Any column that is not known may split the women into subgroups."""
    if _says(label, "weight"):
        return "weight"
    role = word_lists.by_word("key_headers").get(label, "")
    if role in ("place", "subnational", "region"):
        return "place"
    if role in ("period", "date") or _says(label, "census_date"):
        return "period"
    return "sex" if role == "sex" else "other"
