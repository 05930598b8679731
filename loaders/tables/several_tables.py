"""A file whole: each table of each sheet is read, and those that count alike share a source."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from firstyear.loaders.files import InputFile, tabular
from firstyear.loaders.labels.mapping import Mapping
from firstyear.loaders.labels.titles import subject_of
from firstyear.loaders.options import Options
from firstyear.loaders.reading import Finding, Reading
from firstyear.loaders.tables import evidence, grid
from firstyear.loaders.tables.cube import Cube
from firstyear.loaders.tables.grid.sheet import Sheet, sheets_of
from firstyear.loaders.tables.interpret import interpret
from firstyear.loaders.tables.readings import LINKED
from firstyear.loaders.tables.sharing import Part, share_sources
from firstyear.loaders.tables.table_reading import Job, listed
from firstyear.warehouse.errors import Choice, InputError, Question

_MOST_IN_A_SHEET = 200
_LINES_OF_NOTES = 400


@dataclass
class _Table:
    name: str
    sheet: str
    job: Job
    speaks: bool  # Whether its first lines speak of births or deaths, above figures.
    is_headed: bool = False  # Whether a header says what its figures are.
    cube: Cube | None = None
    error: InputError | None = None


def read_tables(file: InputFile, options: Options, mapping: Mapping) -> list[Reading]:
    tables, notes = [], []
    for sheet in sheets_of(file, options):
        own = list(_tables_in(Job(file, options, mapping), sheet)) if sheet.size else []
        is_prose = sheet.size < _LINES_OF_NOTES and not any(table.cube for table in own)
        notes += (
            [sheet.text(at) for at in range(sheet.size)]
            if is_prose
            else [line for table in own if table.cube for line in table.cube.notes]
        )
        tables += own
        del sheet
    if not tables:
        raise InputError(file.name, "it has no cells", "Download or export it again.")
    subgroups: dict[frozenset[object], str] | None = {} if sum(table.speaks for table in tables) > 1 else None
    parts = []
    for table in tables:
        table.job.subgroups, table.job.notes = subgroups, notes if len(tables) > 1 else []
        if table.cube is not None:
            try:
                parts += _parts(table, table.cube, interpret(table.job, table.cube), is_alone=subgroups is None)
            except InputError as error:
                table.error = error
            table.cube = None
    refused = [table for table in tables if table.error]
    if not parts or (refused and refused[0] is tables[0] and tables[0].speaks and not tabular.is_workbook(file)):
        raise _refusal(refused, options)
    readings = share_sources(file, parts)
    _list_the_rest(readings[0], refused)
    return readings


def _tables_in(blank: Job, sheet: Sheet) -> Iterator[_Table]:
    """The tables that stand one under another. A later one with no title of its own has the first's."""
    rest: Sheet | None = sheet
    title: list[str] = []
    for count in range(_MOST_IN_A_SHEET):
        if rest is None:
            return
        job, top = (
            Job(blank.file, blank.options, blank.mapping),
            [rest.text(at)[:300] for at in range(min(rest.size, 15))],
        )
        name = ", ".join(filter(None, (sheet.name.strip(), f"row {rest.first_row}" if count else "")))
        table = _Table(name, sheet.name, job, speaks=False)
        try:
            header, body, rest = grid.split_off(job, rest)
            table.speaks = (
                len(header.numeric) > 0
                and bool(subject_of(*top, sheet.name).events or subject_of(*top).ages)
                and grid.has_figures(header, body)
            )
            table.is_headed = any(map(evidence.describes, header.labels))
            table.cube = grid.cube_of(job, header, body, is_last=rest is None)
            title = table.cube.title = table.cube.title or title
        except InputError as error:
            table.error, rest = error, rest if table.speaks else None
        yield table
    raise blank.error(f"it has over {_MOST_IN_A_SHEET} tables under one another", "Set last_row in a mapping file.")


def _parts(table: _Table, cube: Cube, readings: list[Reading], *, is_alone: bool) -> list[Part]:
    options = table.job.options
    is_named = not is_alone or (options.sheet and not options.source and not options.column)
    if is_named and subject_of(*cube.title).linked and not any(LINKED in reading.branch for reading in readings):
        for reading in readings:
            reading.branch = ": ".join(filter(None, (LINKED, reading.branch)))
    layout = tuple(name for each in cube.dimensions for name in (each.name, *each.columns))
    return [Part(table.name, reading, layout) for reading in readings]


def _refusal(refused: list[_Table], options: Options) -> InputError:
    """The error of the table that is nearest to loading."""
    table = max(
        refused,
        key=lambda each: (
            each.speaks,
            each.is_headed,
            isinstance(each.error, Question) and bool(each.error.choices),
            bool(each.error and each.error.row),
        ),
    )
    error = table.error
    assert error is not None
    if len({each.sheet for each in refused}) == 1:
        return error
    others = [each.name for each in refused if each is not table and each.speaks]
    remedy = error.remedy + (
        f" These sheets do not load either: {listed(others, 20)}. Try one with --sheet." if others else ""
    )
    choices = error.choices if isinstance(error, Question) else []
    in_sheet = [Choice(choice.meaning, choice.options | {"sheet": table.sheet}) for choice in choices]
    return Question(f"{error.file}, sheet {table.sheet!r}", error.problem, remedy, in_sheet, row=error.row)


def _list_the_rest(reading: Reading, refused: list[_Table]) -> None:
    for table in refused:
        assert table.error is not None
        row = f" (row {table.error.row})" if table.error.row else ""
        if table.speaks:
            how = "Load it with --sheet to see how." if table.sheet else table.error.remedy
            message = f"{table.error.file}: {table.name!r} was not loaded, since {table.error.problem}{row}. {how}"
            reading.findings.append(Finding("table_left_out", "warning", message))
    if silent := [table.name for table in refused if not table.speaks]:
        reading.assume(f"Passed over, as holding no table of births or deaths: {listed(silent, 12)}.")
