"""Which rows under the header hold data, which head them, and where the table ends."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from firstyear.loaders.files import tabular
from firstyear.loaders.labels import titles
from firstyear.loaders.labels.heading_parser import parse_heading
from firstyear.loaders.labels.headings import Heading
from firstyear.loaders.labels.key_headers import key_role
from firstyear.loaders.labels.periods import parse_period
from firstyear.loaders.labels.vocabulary import starts_note
from firstyear.loaders.reading import Finding
from firstyear.loaders.tables.grid.columns import Layout
from firstyear.loaders.tables.grid.header import Header
from firstyear.loaders.tables.grid.sheet import MARK, NUMBER, TEXT, Sheet
from firstyear.loaders.tables.table_reading import Job

_IF_CUT = "If the file was cut short, download it again."
_MOST_TRIED = 2000


@dataclass
class Rows:
    """Masks over the sheet's rows."""

    data: np.ndarray
    figured: np.ndarray  # Data with something in a column of figures.
    between: np.ndarray  # Words among the data: headings, parts of labels, or labels with no figures.
    units: dict[int, dict[int, str]]  # By row, what it says above each column of figures.
    skipped: Counter[str] = field(default_factory=Counter)


def end_of_table(header: Header, body: Sheet) -> int:
    """Where another table starts, with a header of its own."""
    if not header.numeric:
        return body.size
    stub = [column for column in range(header.numeric[0]) if header.labels[column]][:1]
    has_figures = body.count(header.numeric, NUMBER) > 0
    same_stub = np.zeros(body.size, bool)
    for column in stub:
        same_stub = body.columns[column].where(set(header.cells(column)).__contains__)
    worded = (body.count(header.numeric, TEXT) > 0) & ~has_figures
    candidates = np.flatnonzero(worded | same_stub)
    candidates = candidates[
        (candidates < np.flatnonzero(has_figures).max(initial=0)) & (candidates > has_figures.argmax())
    ]
    filled = body.count(range(len(body.columns))) if len(candidates) else np.zeros(0)
    for at in candidates[:_MOST_TRIED].tolist():
        row = body.row(at)
        cells = [row[column] for column in header.numeric if row[column]]
        is_titled = any(titles.NUMBERED.match(body.text(line)) for line in range(max(at - 4, 0), at))
        if not cells or (_repeats(header, row) and not is_titled) or starts_note(row[0]):
            continue
        if same_stub[at] or (
            filled[at - 1] <= 1 and filled[at] > 1 and not _are_units(cells, row[: header.numeric[0]])
        ):
            while at > 0 and not has_figures[at - 1] and not starts_note(body.text(at - 1)):
                at -= 1
            return at
    return body.size


def _repeats(header: Header, row: list[str]) -> bool:
    return all(not cell or " ".join(cell.split()) in header.cells(column) for column, cell in enumerate(row))


def _are_units(cells: list[str], stub: list[str]) -> bool:
    """Whether words in the columns of figures add to their headers, as `Per 1,000` does, rather than replace them."""
    said = list(map(parse_heading, cells))
    is_labelled = any(key_role(cell) or parse_period(cell) for cell in stub)
    return (
        not is_labelled
        and any(each.form or each.scale for each in said)
        and not any(each.event or each.age for each in said)
    )


def find_rows(job: Job, header: Header, body: Sheet, layout: Layout) -> Rows:
    figures, everything = layout.figures + layout.unread, range(len(body.columns))
    filled, written = body.count(everything), body.count(figures) > 0
    has_number, numeric = body.count(figures, NUMBER) > 0, body.count(figures, NUMBER, MARK) > 0
    keyed = body.count(layout.labels)
    dated = np.zeros(body.size, bool)
    for column in layout.labels:
        if key_role(layout.roles.get(column) or header.name(column)) == "period":
            dated |= body.columns[column].where(parse_period)
    is_note = body.columns[0].where(lambda cell: cell.startswith(("#", "* ", "©"))) & ~dated
    if key_role(layout.roles.get(0) or header.name(0)) != "source":
        is_note |= body.columns[0].where(starts_note)
    inside = (np.arange(body.size) <= np.flatnonzero(numeric & ~is_note).max(initial=-1)) & ~is_note

    repeated = np.zeros(body.size, bool)
    units: dict[int, dict[int, str]] = {}
    worded = written & ~numeric & inside & ~dated
    for column in layout.labels[:1]:
        worded |= written & body.columns[column].where(set(header.cells(column)).__contains__)
    for at in np.flatnonzero(worded)[: 50 * _MOST_TRIED].tolist():
        row = body.row(at)
        cells = {column: row[column] for column in sorted(figures) if row[column]}
        if _repeats(header, row):
            repeated[at] = True
        elif at - 1 in units and not keyed[at]:
            units[at] = {column: f"{text} {cells.get(column, '')}" for column, text in units.pop(at - 1).items()}
            units[at - 1] = {}
        elif (
            filled[at] > 1
            and keyed[at] <= 1
            and _are_units(list(cells.values()), [row[each] for each in layout.labels])
        ):
            units[at] = cells
    written[list(units)] = False
    if layout.labels:  # Words with no label are a heading, and dashes with none a rule.
        written &= (keyed > 0) | has_number
    written[:1] &= not _numbers_the_columns(body)

    # A row with all its keys and no figures is data that are missing.
    data = ((written & inside) | (dated & ~is_note & (written | (keyed == len(layout.labels))))) & ~repeated
    others = (filled > 0) & ~data & ~repeated
    skipped = Counter({"the header again": int(repeated.sum())})
    return Rows(data, data & written, others & inside & ~numeric, units, +skipped)


def _numbers_the_columns(body: Sheet) -> bool:
    """Whether the first row is `1, 2, 3, 4` or `A, (1), (2), (3)`, as in a yearbook."""
    cells = [cell.strip("()-") for cell in body.row(0) if cell]
    numbers = cells[1:] if cells and len(cells[0]) == 1 and cells[0].isalpha() else cells
    return len(numbers) > 3 and numbers == [str(n) for n in range(1, len(numbers) + 1)]


def unit_over(rows: Rows, at: int, column: int) -> str:
    """What a row of units says of a column: its own cell, or the nearest to its left."""
    text = next((text for left, text in reversed(rows.units[at].items()) if left <= column), "").strip()
    return text if parse_heading(text) != Heading() else ""


def check_lengths(job: Job, header: Header, body: Sheet, positions: np.ndarray, *, is_last: bool) -> None:
    if not tabular.is_delimited(job.file):
        return
    headed = max(column for column, label in enumerate(header.labels) if label) + 1
    width, numbers, lengths = max(header.width, headed), positions + body.first_row, body.lengths[positions]
    overlong = (lengths > width) & (lengths > lengths.min())
    for column in body.columns[width:]:
        overlong |= column.take(positions).where(bool)
    if overlong.any():
        remedy = "A name or number in it holds the separator, with no quotation marks. Export the table again."
        first = overlong.argmax()
        raise job.error(f"the row has {lengths[first]} cells, but the header has {width}", remedy, numbers[first])
    short = lengths < headed
    if short[-1] and (lengths[-1] not in lengths[:-1] or not _ends_whole(job)):
        raise job.error(f"the row has {lengths[-1]} of the header's {headed} cells", _IF_CUT, numbers[-1])
    if short.any():
        message = (
            f"{job.file.name} has rows with fewer cells than its header ({short.sum():,}, from row"
            f" {numbers[short.argmax()]}). Their last cells were taken as blank: check that no figure has shifted."
        )
        job.findings.append(Finding("short_rows", "warning", message))
    if job.mapping.last_row or not is_last or _ends_whole(job):
        return
    last = body.size - 1
    if positions[-1] == last:
        job.say("The last row has no line end. If the file was cut short, its last figure may be too.")
    elif positions[-1] == last - 1 and body.lengths[last] < headed:
        start, others = body.columns[0].at(last), body.columns[0].take(positions).values
        if start.isdigit() or (start and any(label.startswith(start) for label in others)):
            raise job.error("the file ends in the middle of a row", _IF_CUT, numbers[-1] + 1)


def _ends_whole(job: Job) -> bool:
    with job.file.path.open("rb") as stream:
        stream.seek(max(job.file.path.stat().st_size - 4, 0))
        return stream.read().rstrip(b"\0\x1a").endswith((b"\n", b"\r", b'"'))
