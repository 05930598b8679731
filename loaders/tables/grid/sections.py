"""Headings among the rows, such as a line `Females` or `Rates`, as dimensions of the rows below them."""

from __future__ import annotations

from collections import defaultdict

import numpy as np

from firstyear.loaders.labels.categories import SEXES, TOTAL, UNKNOWN, is_total
from firstyear.loaders.labels.heading_parser import parse_heading
from firstyear.loaders.labels.headings import Heading
from firstyear.loaders.labels.periods import parse_period
from firstyear.loaders.labels.spelling import plain
from firstyear.loaders.tables.column import Column
from firstyear.loaders.tables.grid.body import Rows
from firstyear.loaders.tables.grid.sheet import TEXT, Sheet, kind_of
from firstyear.loaders.tables.grid.stubs import Stubs, keys_repeat
from firstyear.loaders.tables.table_reading import Job, listed

_REMEDY = "To read only the rows above it, set last_row in a mapping file."
NAME = "name"  # The role of a heading that is none of our words: a place or a subgroup.


def find_sections(
    job: Job, body: Sheet, rows: Rows, stubs: Stubs, roles: dict[int, str | None], across: list[Heading], title: str
) -> dict[str, Column[str]]:
    """By role, a label for every row. A heading stands alone in its row, and gives a key that no column gives."""
    lines: dict[int, tuple[int, str]] = {}
    for at in np.flatnonzero(rows.between).tolist():
        cells = [(column, labels.at(at)) for column, labels in stubs.items() if labels.at(at)]
        if at not in rows.units:
            cells += [(column, cell) for column, cell in enumerate(body.row(at)) if cell and column not in roles]
        if len(cells) == 1:
            lines[at] = cells[0][0], cells[0][1].rstrip(": ")
    found, outer = {}, np.zeros(body.size, bool)
    for role, texts in _by_role(job, body, rows, lines, stubs, roles, across).items():
        ends = outer.copy()
        for column in stubs if role == NAME else ():
            ends |= stubs[column].where(bool) & (column < min(lines[at][0] for at in texts)) & (roles[column] != "code")
        labels = _carried_down(texts, ends)
        unheaded, first = rows.figured & ~labels.where(bool), min(texts)
        is_optional = role == NAME or (role == "measure" and all(said.says_what or said.age for said in across))
        if unheaded.any() and _role(title) == role and not unheaded[first:].any():
            labels = labels.map(lambda label: label or title)
        elif unheaded.any() and not is_optional:
            row = body.first_row + np.flatnonzero(unheaded)[0]
            problem = f"{texts[first]!r} heads a section of the table, but row {row} is in no such section"
            raise job.error(problem, _REMEDY, body.first_row + first)
        found[role], outer[list(texts)] = labels, True
        job.say(f"Headings among the rows give the {role}: {listed(list(filter(None, labels.values)), 6)}.")
    rows.between &= ~outer
    rows.skipped["headings"] += int(outer.sum())
    return found


def _role(text: str) -> str | None:
    if parse_period(text):
        return "period"
    if plain(text) in SEXES.keys() - TOTAL - UNKNOWN:
        return "sex"
    said = parse_heading(text)
    if said.age and said == Heading(age=said.age):
        return "age"
    if len(text) < 120 and (said.says_what or said.other or (said.is_clear and (said.form or said.scale))):
        return "measure"
    return NAME if len(text) <= 80 and kind_of(text) == TEXT and plain(text) and text[0] not in "#*" else None


def _by_role(
    job: Job,
    body: Sheet,
    rows: Rows,
    lines: dict[int, tuple[int, str]],
    stubs: Stubs,
    roles: dict[int, str | None],
    across: list[Heading],
) -> dict[str, dict[int, str]]:
    """The headings by their positions, with the outermost role first."""
    found: dict[str, dict[int, str]] = defaultdict(dict)
    for at, (column, text) in lines.items():
        role, said = _role(text), parse_heading(text)
        own = roles.get(column)
        if own in ("place", "region", "code", "cause") and role == "measure" and said.names:
            role = NAME
        # In a column of its own kind, it is a label like the others.
        if role and (role != own or (role == "measure" and not said.event and not said.age and not said.other)):
            found[role][at] = text
    for role in ("period", "sex", "age"):
        if role in found and (role in roles.values() or any(getattr(said, role) for said in across)):
            at, text = next(iter(found.pop(role).items()))
            if role == "sex":
                raise job.error(
                    f"{text!r} heads a section of the table, whose columns give the sex", _REMEDY, body.first_row + at
                )
    names = found.pop(NAME, {})
    if any(parse_heading(text).event for text in found.get("measure", {}).values()):
        # Beside `Live births`, `Adoptions` is another indicator.
        found["measure"] |= {
            at: text for at, text in names.items() if not is_total(text) and roles.get(lines[at][0]) != "place"
        }
        names = {at: text for at, text in names.items() if at not in found["measure"]}
    if totalled := next((role for role in ("sex", "age") if role in found), None):
        found[totalled] |= {at: text for at, text in names.items() if plain(text) in TOTAL | UNKNOWN}
        names = {at: text for at, text in names.items() if at not in found[totalled]}
    # Names are headings only if the rows would repeat without them. One in a column that is filled down is a label.
    is_stated = {
        column: labels.where(bool)[rows.figured].sum() > 2 / 3 * rows.figured.sum() for column, labels in stubs.items()
    }
    names = {at: text for at, text in names.items() if is_stated.get(lines[at][0], True)}
    known = [_carried_down(texts, np.zeros(body.size, bool)) for texts in found.values()]
    whole = [labels.filled_down(labels.where(bool)) for labels in stubs.values()]
    if len(set(names.values())) > 1 and keys_repeat([*whole, *known], rows.figured):
        found[NAME] = names
    return dict(sorted(found.items(), key=lambda item: min(item[1])))


def _carried_down(texts: dict[int, str], ends: np.ndarray) -> Column[str]:
    """Each row's heading. `ends` are the headings of wider sections."""
    starts = sorted({0, *texts, *np.flatnonzero(ends).tolist()})
    codes = np.searchsorted(starts, np.arange(len(ends)), side="right") - 1
    return Column.coded([texts.get(start, "") for start in starts], codes)
