"""Rows to cubes: a sheet's layout is worked out from where its figures and its words stand, and then forgotten."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from firstyear.loaders.files import spill
from firstyear.loaders.labels import vocabulary
from firstyear.loaders.labels.categories import is_total
from firstyear.loaders.labels.groups import dimension_of
from firstyear.loaders.labels.heading_parser import parse_heading
from firstyear.loaders.labels.headings import LEVEL
from firstyear.loaders.labels.key_headers import hinted_role, key_role, roles_in
from firstyear.loaders.tables import evidence, told
from firstyear.loaders.tables.column import Column
from firstyear.loaders.tables.cube import Cube, Dimension
from firstyear.loaders.tables.grid import body as bodies
from firstyear.loaders.tables.grid import sections, stubs
from firstyear.loaders.tables.grid.body import Rows
from firstyear.loaders.tables.grid.columns import Layout, lay_out
from firstyear.loaders.tables.grid.footnotes import Footnotes
from firstyear.loaders.tables.grid.header import Header, find_header
from firstyear.loaders.tables.grid.sheet import NUMBER, Sheet, letter
from firstyear.loaders.tables.table_reading import Job, listed

_MERGED = ("source", "region", "place", "code", "period", "month", "age", "measure", "birth_year")
_FILTERS = ("sex", "age", "period", "place", "cause", "measure", "subgroup")
_MOST_NOTES = 300


def split_off(job: Job, sheet: Sheet) -> tuple[Header, Sheet, Sheet | None]:
    """The first table's header and rows, and whatever follows under another header."""
    header = find_header(job, sheet)
    last = job.mapping.last_row - sheet.first_row + 1 if job.mapping.last_row else sheet.size
    body = sheet.part(header.rows.stop, max(last, header.rows.stop))
    if not body.size:
        raise job.error("there are no rows under the header", "If the file was cut short, download it again.")
    end = body.size if job.options.header_rows or job.options.column else bodies.end_of_table(header, body)
    return (header, body, None) if end == body.size else (header, body.part(0, end), body.part(end, body.size))


def has_figures(header: Header, body: Sheet) -> bool:
    """Whether most of its rows have a number, as a page of notes or contents has not."""
    return (
        header.numeric != [0]
        and 3 * (body.count(header.numeric, NUMBER) > 0).sum() > (body.count(range(len(body.columns))) > 0).sum()
    )


def notes_of(sheet: Sheet, figures: list[int]) -> list[str]:
    """The lines after the last figure."""
    start = np.flatnonzero(sheet.count(figures, NUMBER)).max(initial=-1) + 1
    return list(filter(None, map(sheet.text, range(start, min(sheet.size, start + _MOST_NOTES)))))


def cube_of(job: Job, header: Header, body: Sheet, *, is_last: bool) -> Cube:
    first, last = body.first_row - len(header.rows), body.first_row - 1
    if last > 1:
        job.say(f"The header is row {first}." if first == last else f"The header is rows {first}-{last}.")
    notes = notes_of(body, header.numeric)
    footnotes = Footnotes(notes, any_digit=job.mapping.footnote_digits)
    header = replace(header, labels=list(map(footnotes.off_text, header.labels)))
    layout = lay_out(job, header, body)
    if not layout.figures:
        names = [header.name(column) for column, label in enumerate(header.labels) if label]
        problem = f"no column holds births, deaths, a population or a rate; the headers are {listed(names)}"
        raise job.error(problem, "Name one, as in --column deaths=C or --column imr=HEADER.", first)
    rows = bodies.find_rows(job, header, body, layout)
    positions = np.flatnonzero(rows.data)
    if not rows.figured.any():
        raise job.error("there are no figures under the header", "Check the sheet and --header-rows.")
    bodies.check_lengths(job, header, body, positions, is_last=is_last)

    title = [footnotes.off_text(cell) for cells in header.above for cell in cells]
    down = _down(job, header, body, layout, rows, footnotes, title)
    width, size = len(layout.figures), len(positions) * len(layout.figures)
    dimensions = [replace(each, labels=each.labels.take(positions).tiled(width)) for each in down]
    dimensions += [_across(header, layout, rows, positions), *_filters(header, size)]
    values = Column.concat([body.columns[column].take(positions) for column in layout.figures])
    numbered = spill.kept(np.concatenate([(positions + body.first_row).astype(np.int32)] * width))
    cube = Cube(dimensions, values, numbered, sheet=body.name)
    if layout.marks:
        unmarked = Column.constant("", len(positions))
        marks = {column: body.columns[beside].take(positions) for column, beside in layout.marks.items()}
        cube.marks = Column.concat([marks.get(column, unmarked) for column in layout.figures])
    cube.title, cube.notes = title + _corner(header, layout, down), notes
    cube.dash_is_zero = _dash_is_zero(title, notes) or _adds_up_without_dashes(header, body, layout, positions)
    filled = [column for column in layout.unread if (body.kinds(column)[positions] == NUMBER).any()]
    cube.unread = {header.labels[column] or header.name(column): _reference(header, column) for column in filled}
    cube.skipped = +(rows.skipped + _say_the_rest(job, header, body, layout, rows))
    return cube


def _down(
    job: Job, header: Header, body: Sheet, layout: Layout, rows: Rows, footnotes: Footnotes, title: list[str]
) -> list[Dimension]:
    """The dimensions of the rows, with a label for every row of the sheet."""
    found = {column: footnotes.off_labels(body.columns[column]) for column in layout.labels}
    names = {column: _name(header, column, found) for column in found}
    stubs.join_staggered(found, {column for column in found if not header.labels[column]} - layout.roles.keys(), rows)
    found = {column: stubs.unwrap(labels, rows) for column, labels in found.items()}
    across = [layout.headings.get(column) or parse_heading(header.labels[column]) for column in layout.figures]
    roles: dict[int, str | None] = dict.fromkeys(layout.labels)
    for column, labels in found.items():
        roles[column] = told.role_named(layout.roles.get(column) or names[column])
        if roles[column] == "period" and column not in layout.roles and all(said.period for said in across):
            roles[column], names[column] = None, ""  # `Year` heads the years across.
        roles[column] = roles[column] or evidence.role_from_labels(labels.take(rows.figured).values)
        roles[column] = roles[column] or ("place" if hinted_role(names[column]) == "place" else None)
    headed = sections.find_sections(job, body, rows, found, roles, across, " ".join(title))
    merged = {column for column in found if roles[column] in _MERGED}
    for column in stubs.fill_blocks(found, merged, rows, list(headed.values())):
        job.say(f"Blank cells of {header.name(column)!r} took the value above them.")

    dimensions = [Dimension("", labels, None if role == sections.NAME else role) for role, labels in headed.items()]  # type: ignore[arg-type]
    for column, labels in found.items():
        role = told.role_named(layout.roles[column]) if column in layout.roles else None
        if roles[column] == "measure":
            labels = stubs.under_indicators(labels, rows)
        elif outline := stubs.split_outline(labels, rows):
            labels = outline[0]
            dimensions.append(Dimension("", outline[1]))
        dimensions.append(Dimension(names[column], labels, role, letter=letter(column)))
    return dimensions


def _name(header: Header, column: int, found: stubs.Stubs) -> str:
    """Of `TIME` above `GEO`, the lower names the column. Names beside their codes share the header of the codes."""
    cells = header.cells(column)
    is_beside_codes = not cells and column - 1 in found and evidence.is_code(found[column - 1].values)
    if is_beside_codes and {"place", "region"} & set(roles_in(header.name(column - 1))):
        return header.name(column - 1)
    whole = " ".join(cells)
    return cells[-1] if cells and not key_role(whole) and key_role(cells[-1]) and key_role(cells[0]) else whole


def _across(header: Header, layout: Layout, rows: Rows, positions: np.ndarray) -> Dimension:
    """The headers of the figures, with whatever a row of units adds to them further down."""
    starts = sorted(at for at, cells in rows.units.items() if cells)
    blocks = Column.coded([None, *starts], np.searchsorted(starts, positions))
    parts, meanings = [], {}
    columns: dict[str, str] = {}
    for column in layout.figures:
        labels = {}
        for start in blocks.values:
            unit = "" if start is None else bodies.unit_over(rows, start, column)
            label = LEVEL.join(filter(None, (header.labels[column], unit)))
            while columns.get(label, _reference(header, column)) != _reference(header, column):
                label += LEVEL  # Two columns with one header stay apart.
            labels[start], columns[label] = label, _reference(header, column)
            if column in layout.headings:
                meanings[label] = parse_heading(unit).over(layout.headings[column])
        parts.append(blocks.map(labels.__getitem__))
    return Dimension("", Column.concat(parts), "measure", meanings, columns=columns)


def _reference(header: Header, column: int) -> str:
    cells = header.cells(column)
    is_simple = len(cells) == 1 and len(cells[0]) < 40 and header.labels.count(cells[0]) == 1
    return cells[0] if is_simple else letter(column)


def _filters(header: Header, size: int) -> list[Dimension]:
    """Lines above the table such as `Sex, Females` or `Unit: Number`, as dimensions with one label."""
    found = []
    for cells in header.above:
        name, value = (
            cells if len(cells) == 2 else cells[0].split(":", 1) if len(cells) == 1 and ":" in cells[0] else ("", "")
        )
        name, value = name.strip(": "), value.strip()
        role = told.role_named(name) or ("subgroup" if len(name) < 30 and dimension_of(name) else None)
        fits = (
            evidence.describes(value) or evidence.says_what(value)
            if role == "measure"
            else parse_heading(value).is_clear
        )
        if value and role in _FILTERS and (fits or role in ("place", "cause", "subgroup")):
            found.append(Dimension(name, Column.constant(value, size)))
    return found


def _corner(header: Header, layout: Layout, down: list[Dimension]) -> list[str]:
    """The cell above the first labels is a title, if it says what the figures are."""
    corner = " ".join(header.cells(layout.labels[0])) if layout.labels and layout.labels[0] < layout.figures[0] else ""
    if (
        not corner
        or key_role(corner.partition("(")[0])
        or not (evidence.says_what(corner) or evidence.describes(corner))
    ):
        return []
    for each in down:
        each.name = "" if each.letter == letter(layout.labels[0]) else each.name
    return [corner]


def _dash_is_zero(title: list[str], notes: list[str]) -> bool:
    """Where a note says so, or the table is in the layout of GENESIS, whose sign for none is a dash."""
    legend = (re.search(r"""(?:^|[\s;,(])["'“]?[-–—]["'”]?\s*[=:]?\s*(\w.{0,40})""", line) for line in notes + title)
    meanings = (vocabulary.words_of(found[1]) for found in legend if found)
    is_said = any(vocabulary.find(vocabulary.QUALIFIERS["zero dash"], meaning) for meaning in meanings)
    return is_said or any(line.endswith("(Anzahl)") or line.startswith("GENESIS") for line in title)


def _adds_up_without_dashes(header: Header, body: Sheet, layout: Layout, positions: np.ndarray) -> bool:
    """Whether every row with a dash has a total that leaves nothing for it."""
    totals = [column for column in layout.figures if is_total(header.name(column))]
    if len(totals) != 1 or not any("-" in body.columns[column].values for column in layout.figures):
        return False
    cells = [body.columns[column].take(positions) for column in (*totals, *sorted(set(layout.figures) - {*totals}))]
    whole, *parts = (
        each.array(lambda cell: 0 if cell == "-" else float(cell) if cell.isdecimal() else np.nan, float)
        for each in cells
    )
    is_tested = np.any([each.where(lambda cell: cell == "-") for each in cells], axis=0) & (whole > 0)
    return bool(is_tested.any() and (whole == sum(parts))[is_tested].all())


def _say_the_rest(job: Job, header: Header, body: Sheet, layout: Layout, rows: Rows) -> Counter[str]:
    """Name the columns and rows that gave no cells, and count the rows."""
    if ignored := [header.name(column) for column in sorted(layout.unread + layout.ignored)]:
        job.say(f"Ignored columns: {listed(ignored, 30)}.")
    others = np.flatnonzero((body.count(range(len(body.columns))) > 0) & ~rows.data)
    count = len(others) - rows.skipped.total()
    if count:
        job.say(f"Rows with no figures were skipped: {listed(list(map(body.text, others[-3:])), 3, of=len(others))}.")
    return Counter({"notes, or no figures": count})
