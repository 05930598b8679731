"""Which rows hold data, and their keys as labels: notes are set aside, merged cells filled, and labels translated."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from firstyear.loaders.labels import vocabulary
from firstyear.loaders.labels.categories import is_total
from firstyear.loaders.labels.numbers import is_number, missing_flag
from firstyear.loaders.labels.periods import parse_period
from firstyear.loaders.labels.spelling import fold, plain
from firstyear.loaders.reading import Finding
from firstyear.loaders.tables import sections
from firstyear.loaders.tables.column import Column
from firstyear.loaders.tables.column_roles import Layout
from firstyear.loaders.tables.headings import key_role, parse_heading
from firstyear.loaders.tables.sheet import Sheet
from firstyear.loaders.tables.table_reading import Job, listed

_IF_CUT = "If the file was cut short, download it again; otherwise complete the row."
_QUARTERS = {name: f"Q{n}" for n, roman in enumerate(("i", "ii", "iii", "iv"), 1) for name in (str(n), roman)}
_MERGED = ("source", "region", "place", "code", "period", "month", "sex", "age", "indicator", "birth_year")


@dataclass
class Rows:
    positions: np.ndarray  # In the sheet.
    labels: dict[str, Column[str]]  # By role.


def data_rows(job: Job, sheet: Sheet, layout: Layout) -> Rows:
    headed = sections.find_sections(job, sheet, layout)
    positions = np.flatnonzero(_holds_data(job, sheet, layout, headed.lines))
    if not len(positions):
        raise job.error("there are no figures under the header", "Check the sheet and --header-rows.")
    _check_lengths(job, sheet, positions)
    labels = {role: sheet.columns[column].take(positions) for role, column in layout.keys.items()}
    _fill_merged(job, sheet, layout, labels)
    if "age_to" in labels:
        labels["age"] = labels["age"].pair(labels.pop("age_to")).map(lambda edges: _age_label(*edges))
    if "quarter" in labels:
        labels["month"] = labels.pop("quarter").map(lambda label: _QUARTERS.get(plain(label), label))
    for key, column in headed.labels.items():
        headings = column.take(positions)
        labels[key] = headings.pair(labels[key]).map(lambda two: sections.under(*two)) if key in labels else headings
    if job.mapping.footnote_digits and "period" in labels:
        labels["period"] = labels["period"].map(lambda label: re.sub(r"(?<=\d{4}) ?\d([.,]\d)*$", "", label))
    if layout.subgroups:
        labels["subgroup"] = _subgroups(sheet, layout, positions)
    wanted = np.ones(len(positions), bool)
    for name in job.mapping.values.keys() - {"figures"}:
        if (role := key_role(name)) is None or role not in labels:
            raise job.error(f"the mapping translates {name!r}, but no column has that role", "Check [values] in it.")
        labels[role] = translated(labels[role], job.mapping.values[name])
        wanted &= labels[role].where(lambda label: label != "skip")
    sheet.skip(positions[~wanted], "left out by the mapping")
    return Rows(positions[wanted], {role: column.take(wanted) for role, column in labels.items()})


def translated(column: Column[str], meanings: dict[str, str]) -> Column[str]:
    folded = {fold(label): meaning for label, meaning in meanings.items()}
    return column.map(lambda label: meanings.get(label, folded.get(fold(label), label))) if meanings else column


def _age_label(start: str, end: str) -> str:
    """Whether a band includes its upper age is settled with its neighbours, as for any label."""
    if start == end or not is_number(start):
        return start
    return f"{start}+" if not end or missing_flag(end) or fold(end) in ("inf", "+") else f"{start}-{end}"


def _holds_data(job: Job, sheet: Sheet, layout: Layout, headings: np.ndarray) -> np.ndarray:
    def any_cell(columns: list[int], test: Callable[[str], object]) -> np.ndarray:
        found = np.zeros(sheet.size, bool)
        for column in columns:
            found |= sheet.columns[column].where(test)
        return found

    figures, everything = list(layout.figures), list(range(len(sheet.columns)))
    filled = any_cell(everything, bool)
    sheet.skip(~filled, "blank")
    written = any_cell(figures, bool)
    numeric = any_cell(figures, lambda cell: cell and (cell[0].isdigit() or is_number(cell) or missing_flag(cell)))
    dated = np.zeros(sheet.size, bool)
    if "period" in layout.keys:
        dated = any_cell([layout.keys["period"]], parse_period)
    after_figures = np.arange(sheet.size) > np.flatnonzero(numeric).max(initial=-1)
    keyed = sum((sheet.columns[column].where(bool) for column in layout.key_columns), np.zeros(sheet.size, int))
    # A row with all its keys and no figures is data that are missing; any other with no figures is a heading or a note.
    data = (written & ~after_figures) | (dated & (written | (keyed == len(layout.key_columns))))
    if layout.key_columns:  # A row of dashes is a rule.
        data &= (keyed > 0) | any_cell(figures, lambda cell: cell and not missing_flag(cell))
    data &= ~headings
    sheet.skip(headings, "headings")
    if layout.keys.get("source") != 0:
        data &= ~any_cell([0], _starts_note)
    data &= dated | ~any_cell([0], lambda cell: cell.startswith(("#", "* ", "©")))
    repeated = np.ones(sheet.size, bool)
    for column in [*layout.key_columns, *figures]:
        stack = {"", *sheet.header.stacks[column]}
        repeated &= sheet.columns[column].where(stack.__contains__)
    repeated &= written
    sheet.skip(repeated, "the header again")
    if len(notes := np.flatnonzero(filled & ~data & ~repeated & ~headings)):
        _refuse_sections(job, sheet, notes[notes < np.flatnonzero(data).max(initial=0)])
        sheet.skip(notes, "notes, or no figures")
        job.say(f"Rows with no figures were skipped: {listed(list(map(sheet.text, notes[:3])), 3, of=len(notes))}.")
    return data & ~repeated


def _refuse_sections(job: Job, sheet: Sheet, notes: np.ndarray) -> None:
    """A line like `Females` or `Rates` among the rows changes the meaning of those below it."""
    for position in notes[:1000].tolist():
        said = parse_heading(text := sheet.text(position))
        if said and (said.sex or said.scale or said.per or said.measure == "rate"):
            row = position + sheet.header.rows.stop
            raise job.error(f"{text!r} heads a section of the table", sections.REMEDY, row)


def _starts_note(cell: str) -> bool:
    return ":" in cell and plain(cell.partition(":")[0][:40]) in vocabulary.NOTE_WORDS


def _check_lengths(job: Job, sheet: Sheet, positions: np.ndarray) -> None:
    if sheet.lengths is None:
        return
    width, numbers = len(sheet.header.stacks), sheet.numbers(positions)
    lengths = sheet.lengths[positions]
    overlong = (lengths > width) & (lengths > lengths.min())
    for column in sheet.columns[width:]:
        overlong |= column.take(positions).where(bool)
    if overlong.any():
        remedy = "Put quotation marks around any name or number that holds the separator."
        first = overlong.argmax()
        raise job.error(f"the row has {lengths[first]} cells, but the header has {width}", remedy, numbers[first])
    headed = max(column for column, stack in enumerate(sheet.header.stacks) if stack) + 1
    short = lengths < headed
    if short[-1] and (lengths[-1] not in lengths[:-1] or not _ends_whole(job)):
        raise job.error(f"the row has {lengths[-1]} of the header's {headed} cells", _IF_CUT, numbers[-1])
    if short.any():
        message = (
            f"{job.file.name} has rows with fewer cells than its header ({short.sum():,}, from row"
            f" {numbers[short.argmax()]}). Their last cells were taken as blank: check that no figure has shifted."
        )
        job.findings.append(Finding("short_rows", "warning", message))
    if job.mapping.last_row or _ends_whole(job):
        return
    last = sheet.size - 1
    if positions[-1] == last:
        job.say("The last row has no line end. If the file was cut short, its last figure may be too.")
    elif positions[-1] == last - 1 and sheet.lengths[last] < headed:
        start, others = sheet.columns[0].at(last), sheet.columns[0].take(positions).values
        if start.isdigit() or (start and any(label.startswith(start) for label in others)):
            raise job.error("the file ends in the middle of a row", _IF_CUT, numbers[-1] + 1)


def _ends_whole(job: Job) -> bool:
    with job.file.path.open("rb") as stream:
        stream.seek(max(job.file.path.stat().st_size - 4, 0))
        return stream.read().rstrip(b"\0\x1a").endswith((b"\n", b"\r", b'"'))


def _fill_merged(job: Job, sheet: Sheet, layout: Layout, labels: dict[str, Column[str]]) -> None:
    """Fill a key that is written once at the top of each block of rows, with a finer key to its right."""
    roles = sorted(labels, key=layout.keys.__getitem__)
    outer_stated = np.zeros(len(next(iter(labels.values()), ())), bool)
    for role in roles:
        column, stated = labels[role], labels[role].where(bool)
        finer = any(other > layout.keys[role] for other in layout.key_columns)
        repeats = stated[1:] & stated[:-1] & (column.codes[1:] == column.codes[:-1]) & ~outer_stated[1:]
        blocks = stated[0] and stated.mean() <= 2 / 3 and not repeats.any() and stated[outer_stated].all()
        if role in _MERGED and finer and blocks:
            labels[role] = column.take(np.maximum.accumulate(np.where(stated, np.arange(len(stated)), 0)))
            job.say(f"Blank cells of {sheet.header.name(layout.keys[role])!r} took the value above them.")
            outer_stated |= stated


def _subgroups(sheet: Sheet, layout: Layout, positions: np.ndarray) -> Column[str]:
    """`Urban` from one column, and `Residence: Urban; Race: White` from several."""
    several, joined = len(layout.subgroups) > 1, Column.constant("", len(positions))

    def parts(column: int) -> Column[str]:
        prefix = f"{sheet.header.name(column)}: " if several else ""
        labels = sheet.columns[column].take(positions)
        return labels.map(lambda label: prefix + label if label and not is_total(label) else "")

    for column in layout.subgroups:
        joined = joined.pair(parts(column)).map(lambda pair: "; ".join(filter(None, pair)))
    return joined
