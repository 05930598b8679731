"""Headings among the rows, such as a line `Females` or `Infant deaths`, as keys of the rows below them."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from firstyear.loaders.labels import vocabulary
from firstyear.loaders.labels.categories import SEXES, TOTAL, UNKNOWN, is_total
from firstyear.loaders.labels.numbers import is_number, missing_flag
from firstyear.loaders.labels.periods import parse_period
from firstyear.loaders.labels.spelling import plain
from firstyear.loaders.tables.column import Column
from firstyear.loaders.tables.column_roles import Layout
from firstyear.loaders.tables.headings import Heading, parse_heading
from firstyear.loaders.tables.sheet import Sheet
from firstyear.loaders.tables.table_reading import Job, listed

REMEDY = "Move it into a column or into the header, or stop before it with last_row in a mapping file."
_NAME = "name"  # The role of a heading that is none of our words: a place or a subgroup.


@dataclass
class Sections:
    lines: np.ndarray  # Which rows of the sheet are headings.
    labels: dict[str, Column[str]] = field(default_factory=dict)  # By role, for every row of the sheet.


def find_sections(job: Job, sheet: Sheet, layout: Layout) -> Sections:
    """A heading stands alone in its row, above figures, and gives a key that no column gives."""
    found = Sections(np.zeros(sheet.size, bool))
    filled = sum((column.where(bool) for column in sheet.columns), np.zeros(sheet.size, int))
    figured = np.zeros(sheet.size, bool)
    for at in layout.figures:
        figured |= sheet.columns[at].where(lambda cell: is_number(cell) and not parse_period(cell))
    figured &= filled > 1
    alone = np.flatnonzero((filled == 1) & (np.arange(sheet.size) < np.flatnonzero(figured).max(initial=0)))
    by_role = _by_role(job, sheet, layout, {at: sheet.text(at).rstrip(": ") for at in alone.tolist()}, figured)
    outer = np.zeros(sheet.size, bool)
    for role, texts in by_role.items():
        found.lines[list(texts)] = True
        labels = _carried_down(texts, outer)
        unheaded = figured & ~labels.where(bool)
        if unheaded.any() and role not in layout.keys:
            first = min(texts)
            if _role(sheet.header.title) != role or unheaded[first:].any():
                row = sheet.numbers(np.flatnonzero(unheaded))[0]
                problem = f"{texts[first]!r} heads a section of the table, but row {row} is in no such section"
                remedy = f"Give each section a heading. Or else: m{REMEDY[1:]}"
                raise job.error(problem, remedy, first + sheet.header.rows.stop)
            labels = labels.map(lambda label: label or sheet.header.title)
        found.labels[role] = labels
        outer = found.lines.copy()
        job.say(f"Headings among the rows give the {role}: {listed(list(filter(None, labels.values)), 6)}.")
    return found


def under(heading: str, indicator: str) -> str:
    """The indicator `Male` under the heading `Live births`."""
    own, both = parse_heading(indicator), f"{heading} {indicator}"
    return both if heading and own and not own.measure else indicator


def _role(text: str) -> str | None:
    if parse_period(text):
        return "period"
    if plain(text) in SEXES.keys() - TOTAL - UNKNOWN:
        return "sex"
    said = parse_heading(text)
    if said and said == Heading(age=said.age) and said.age:
        return "age"
    if said and not said.rest and not said.month:
        return "indicator"
    is_note = len(text) > 60 or plain(text.partition(":")[0]) in vocabulary.NOTE_WORDS or text.startswith(("#", "*"))
    return None if is_note or not plain(text) or is_number(text) or missing_flag(text) else _NAME


def _by_role(
    job: Job, sheet: Sheet, layout: Layout, lines: dict[int, str], figured: np.ndarray
) -> dict[str, dict[int, str]]:
    """The headings by their positions, with the outermost role first."""
    roles: dict[str, dict[int, str]] = defaultdict(dict)
    for position, text in lines.items():
        if role := _role(text):
            roles[role][position] = text
    headings = layout.figures.values()
    for role in ("period", "sex", "age"):
        if role in layout.keys or any(getattr(heading, role) for heading in headings):
            roles.pop(role, None)
    if any(heading.measure for heading in headings):
        roles.pop("indicator", None)
    # A name alone in a column of names is a row with no figures.
    own = [layout.keys[role] for role in ("place", "code", "region", "cause", "source") if role in layout.keys]
    names = roles.pop(_NAME, {})
    if "indicator" in roles:  # Beside `Live births`, `Marriages` is another indicator.
        others = {at: text for at, text in names.items() if not is_total(text)}
        roles["indicator"] |= others
        names = {at: text for at, text in names.items() if is_total(text)}
    names = {at: text for at, text in names.items() if not any(sheet.columns[column].at(at) for column in own)}
    if totalled := next((role for role in ("sex", "age") if role in roles), None):
        roles[totalled] |= {at: text for at, text in names.items() if plain(text) in TOTAL | UNKNOWN}
        names = {at: text for at, text in names.items() if at not in roles[totalled]}
    if len(set(names.values())) > 1 and not figured[: min(names)].any() and _keys_repeat(sheet, layout, figured):
        placed = "place" in layout.keys or job.options.place is not None
        role = "subgroup" if placed or vocabulary.RESIDENCES & set(map(plain, names.values())) else "place"
        if role == "place" or not layout.subgroups:
            roles[role] = names
    return dict(sorted(roles.items(), key=lambda item: min(item[1])))


def _keys_repeat(sheet: Sheet, layout: Layout, figured: np.ndarray) -> bool:
    """Whether the columns alone do not tell the rows apart."""
    codes = [sheet.columns[column].codes[figured] for column in layout.key_columns]
    return not codes or np.unique(np.array(codes), axis=1).shape[1] < figured.sum()


def _carried_down(texts: dict[int, str], ends: np.ndarray) -> Column[str]:
    """Each row's heading. `ends` are the headings of wider sections."""
    starts = sorted({0, *texts, *np.flatnonzero(ends).tolist()})
    codes = np.searchsorted(starts, np.arange(len(ends)), side="right") - 1
    return Column(starts, codes).map(lambda start: texts.get(start, ""))
