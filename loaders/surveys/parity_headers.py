"""The columns of a table of children ever born and dead by the mother's age, from its headers and its ages."""

from __future__ import annotations

import re
from dataclasses import dataclass

from firstyear.loaders.files import InputFile, tabular
from firstyear.loaders.labels import word_lists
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


def ages_of(label: str) -> range | None:
    """The completed years of `25-29`, `25 a 29 años` or `27`."""
    match = _AGE.fullmatch(plain(label))
    return range(int(match[1]), int(match[2] or match[1]) + 1) if match else None


def find(file: InputFile, options: Options) -> Header | None:
    """The first row, or pair of stacked rows, that names children born and dead above the ages of mothers."""
    rows = tabular.head_grid(file, options.sheet)
    for at, row in enumerate(rows[:_HEADER_ROWS]):
        for first, labels in ((at, row), *([(at - 1, _stacked(rows[at - 1], row))] if at else [])):
            title = " ".join(cell for above in rows[:first] for cell in above if cell)
            if header := _header(at, title, labels, rows[at + 1 :], named_columns(options)):
                return header
    return None


def _stacked(upper: list[str], lower: list[str]) -> list[str]:
    """An upper label also stands over the blank cells to its right that have a lower one."""
    width, labels, over = max(len(upper), len(lower)), [], ""
    for top, bottom in zip(*(row + [""] * (width - len(row)) for row in (upper, lower)), strict=True):
        over = top or (over if bottom else "")
        labels.append(f"{over} {bottom}".strip())
    return labels


def _header(
    at: int, title: str, labels: list[str], body: list[list[str]], named: dict[str, list[str]]
) -> Header | None:
    given = {plain(header): role for role, headers in named.items() for header in headers}
    measures: dict[Measure, int] = {}
    for index in sorted(range(len(labels)), key=lambda index: plain(labels[index]) not in given):
        if measure := _measure(plain(labels[index]), given.get(plain(labels[index]))):
            measures.setdefault(measure, index)
    if len({measure.role for measure in measures} & set(CHILDREN)) < 2 or not body:
        return None

    def holds_ages(index: int) -> bool:
        found = [ages for row in body if index < len(row) and (ages := ages_of(row[index]))]
        is_age = given.get(plain(labels[index])) == "mother_age" or any(len(ages) == 5 for ages in found)
        is_age = is_age or bool(_says(plain(labels[index]), "age"))
        return is_age and 2 * sum(15 <= ages.start < 50 for ages in found) > len(body) / 2

    others = [index for index in range(len(labels)) if index not in measures.values()]
    others = [index for index in others if given.get(plain(labels[index])) != "ignore"]
    ages = sorted(filter(holds_ages, others), key=lambda index: given.get(plain(labels[index])) != "mother_age")
    is_crossed = (
        ages and ages_of(body[0][ages[0]] if ages[0] < len(body[0]) else "") is None and _is_subheading(body[0])
    )
    if not ages or is_crossed:
        return None
    keys: dict[str, list[int]] = {}
    for index in (index for index in others if index != ages[0]):
        role = given.get(label := plain(labels[index])) or _key(label)
        keys.setdefault({"year": "period"}.get(role, role), []).append(index)
    return Header(at, title, labels, ages[0], measures, keys)


def _is_subheading(row: list[str]) -> bool:
    """Whether a row under the header only splits its columns by sex."""
    return any(_says(plain(cell), "male") for cell in row) and any(_says(plain(cell), "female") for cell in row)


def _says(label: str, meaning: str) -> str | None:
    """The longest of the meaning's phrases in the label."""
    found = (word for word in word_lists.by_meaning("survey_headers")[meaning] if f" {word} " in f" {label} ")
    return max(found, key=len, default=None)


def _measure(label: str, role: str | None) -> Measure | None:
    if role is None:
        if _says(label, "share") or _says(label, "age"):
            return None
        # "Born alive" says nothing of survival, but "born alive who have died" does.
        rest = label.replace(born := _says(label, "children_born") or "\0", " ")
        role = next((each for each in ("children_dead", "children_living") if _says(rest, each)), None)
        role = role or ("children_born" if born in label else None)
        if role is None and _says(label, "women") and not _says(label, "mothers"):
            role = "women"
    if role == "women":
        return Measure(role)
    sex = next((sex for sex in ("male", "female") if _says(label, sex)), "total")
    return Measure(role, sex, bool(_says(label, "mean"))) if role in CHILDREN else None


def _key(label: str) -> str:
    """Any column that is not known may split the women into subgroups."""
    if _says(label, "weight"):
        return "weight"
    role = word_lists.by_word("key_headers").get(label, "")
    if role in ("place", "subnational", "region"):
        return "place"
    return (
        "period" if role in ("period", "date") or _says(label, "census_date") else "sex" if role == "sex" else "other"
    )
