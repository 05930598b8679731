"""Which columns hold figures, which their marks, and which the labels that tell the rows apart."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

import numpy as np

from firstyear.loaders.labels import vocabulary
from firstyear.loaders.labels.categories import is_total
from firstyear.loaders.labels.groups import dimension_of
from firstyear.loaders.labels.heading_parser import group_words, known_parts, parse_heading
from firstyear.loaders.labels.headings import Heading
from firstyear.loaders.labels.key_headers import hinted_role, key_role
from firstyear.loaders.labels.periods import parse_period
from firstyear.loaders.labels.spelling import plain
from firstyear.loaders.tables import told
from firstyear.loaders.tables.grid.header import Header
from firstyear.loaders.tables.grid.sheet import MARK, NUMBER, TEXT, Sheet, letter
from firstyear.loaders.tables.table_reading import Job, listed

_FLAG = re.compile(r"[(\[]?([a-z]{1,2}|[*†‡]+|unreliable)[)\]]?")


@dataclass
class Layout:
    labels: list[int] = field(default_factory=list)
    figures: list[int] = field(default_factory=list)
    marks: dict[int, int] = field(default_factory=dict)  # By the column of figures.
    unread: list[int] = field(default_factory=list)  # Figures that are plainly of something else.
    ignored: list[int] = field(default_factory=list)
    roles: dict[int, str] = field(default_factory=dict)  # What the user said of labels,
    headings: dict[int, Heading] = field(default_factory=dict)  # and of figures.


def lay_out(job: Job, header: Header, body: Sheet) -> Layout:
    layout = Layout()
    named = {_find_column(job, header, name): role for role, name in told.entries(job) if name != "*"}
    figured = body.count(header.numeric, NUMBER) > 0
    figured = figured if figured.any() else body.count(range(len(body.columns))) > 1
    for column, label in enumerate(header.labels):
        if column in named:
            kind = _as_told(job, layout, column, named[column], label)
        elif not label and not any(body.columns[column].values):
            continue
        else:
            kind = "ignored" if job.mapping.ignore_others else _kind(header, body, column, figured, layout)
        if kind == "marks":
            layout.marks[column - 1] = column
        else:
            getattr(layout, kind).append(column)
    _set_aside(header, layout)
    return layout


def _as_told(job: Job, layout: Layout, column: int, role: str, label: str) -> str:
    if plain(role) == "ignore":
        return "ignored"
    if key_role(role):
        layout.roles[column] = role
        return "labels"
    layout.headings[column] = told.added_to(known_parts(label), told.heading(job, role))
    return "figures"


def _find_column(job: Job, header: Header, name: str) -> int:
    columns = range(len(header.labels))
    for found in (
        [column for column in columns if header.name(column) == name],
        [column for column in columns if letter(column) == name],
        [column for column in columns if plain(header.name(column)) == plain(name) != ""],
        [column for column in columns if plain(name) in map(plain, header.cells(column)[-1:])],
    ):
        if len(found) > 1:
            letters = ", ".join(map(letter, found))
            raise job.error(f"several columns are headed {name!r}", f"Name the one you mean by its letter: {letters}.")
        if found:
            return found[0]
    remedy = f"Give a column's letter, or one of: {listed([header.name(column) for column in columns], 30)}."
    raise job.error(f"there is no column {name!r}", remedy)


def _kind(header: Header, body: Sheet, column: int, figured: np.ndarray, layout: Layout) -> str:
    name, said = " ".join(header.cells(column)), parse_heading(header.labels[column])
    role = key_role(name) or (key_role(header.cells(column)[-1]) if name and not (said.says_what or said.age) else None)
    if role == "row number":
        return "ignored"
    if re.search(r"\w (num|id|code)$", vocabulary.words_of(name)) and not said.says_what and not said.age:
        return "labels"
    if (
        role
        and role not in ("indicator", "unit")
        and not (role == "flag" and column - 1 in layout.figures and len(layout.figures) > 1)
    ):
        return "labels"
    cells = body.columns[column].take(figured)
    values = [cell for cell in cells.values[:2000] if cell]
    counts = np.bincount(body.kinds(column)[figured], minlength=4)
    is_described = said.is_clear and said != Heading() and not role
    is_flags = all(_FLAG.fullmatch(cell.lower()) for cell in values) and not is_described
    if (
        is_flags
        and column - 1 in layout.figures
        and (not name or role == "flag" or re.search(r"(?i)reliab|flag", name))
    ):
        return "marks"
    is_dated = bool(values) and all(parse_period(cell) or is_total(cell) for cell in values)
    if is_dated and ((hinted_role(name) == "period" and not said.says_what) or _is_run(values, is_described, layout)):
        return "labels"
    if not counts[NUMBER]:
        is_empty = not counts[TEXT] and (is_described or said.says_what)
        return "figures" if is_empty else "labels" if values else "ignored"
    if counts[TEXT] > counts[NUMBER] + counts[MARK]:
        return "labels"
    if is_described or said.says_what or said.other or (said.names and said.names[0][0]):
        return "figures"
    is_whole = all(cell.isdigit() or not cell[0].isdigit() or not cell[-1].isdigit() or "-" in cell for cell in values)
    if any(map(is_total, values)) or counts[TEXT] > counts[NUMBER] / 10 or (is_whole and (role or _names_a_key(name))):
        return "labels"
    return "labels" if column < min(header.numeric, default=0) and is_whole else "figures"


def _names_a_key(name: str) -> bool:
    is_last = hinted_role(name) not in (None, "place", "region", "subgroup", "indicator")
    return bool(is_last or dimension_of(name))


def _is_run(years: list[str], is_described: bool, layout: Layout) -> bool:
    """Whether numbers that could be years are years, though the header does not say so."""
    numbers = sorted({int(year[:4]) for year in years if year[:4].isdigit()})
    if layout.figures or (is_described and layout.labels):
        return not is_described and len(numbers) > 2 and numbers[-1] - numbers[0] < 2 * len(numbers)
    is_recent = bool(numbers) and numbers[0] >= 1750 and numbers[-1] <= 2100
    return is_recent and (not is_described or (len(numbers) > 1 and numbers[-1] - numbers[0] == len(numbers) - 1))


def _set_aside(header: Header, layout: Layout) -> None:
    """Beside columns whose headers are understood, one with none of our words is no category of theirs."""
    headings = {
        column: layout.headings.get(column) or parse_heading(header.labels[column]) for column in layout.figures
    }
    headed = {column: said for column, said in headings.items() if header.labels[column] or said.settled}
    names = sum(bool(said.names and not said.says_what) for said in headed.values())
    keyed = sum(said.is_clear and bool(said.period or said.age or said.sex or said.month) for said in headed.values())
    has_values = keyed > min(names / 2, 2) or any(
        said.is_clear and (said.says_what or said.form or said.settled or _is_value(header.name(column)))
        for column, said in headed.items()
    )
    for column, said in headings.items():
        is_name = said.names and not said.says_what and not said.period and not said.sex
        is_category = is_name and (said.names[0][0] or plain(said.names[0][1]) in group_words())
        if (headed and column not in headed) or (has_values and (said.other or (is_name and not is_category))):
            layout.figures.remove(column)
            layout.unread.append(column)


def _is_value(name: str) -> bool:
    return bool(vocabulary.find(vocabulary.QUALIFIERS["value"], vocabulary.words_of(name)))
