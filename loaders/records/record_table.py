"""A file's table of records: the row that heads it, and its columns by name."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from firstyear.loaders.files import InputFile, fixed_width, tabular
from firstyear.loaders.labels.spelling import plain
from firstyear.loaders.options import Options
from firstyear.warehouse.errors import FirstyearError

_TITLE_ROWS = 20


@dataclass(frozen=True)
class RecordTable(tabular.Table):
    options: Options = field(default_factory=Options)
    labelled: bool = False  # Whether a code is read as its value label. A publisher's codes are known without.

    @cached_property
    def keys(self) -> list[str]:
        """The headers in lower case, as words between single spaces."""
        return [plain(header) for header in self.headers]

    def find(self, *names: str) -> tuple[int, ...]:
        """The position of the first of the names that is a header, or nothing."""
        keys = self.keys
        return next(((keys.index(plain(name)),) for name in names if plain(name) in keys), ())

    def values(self, position: int) -> list[str]:
        """Those of the first rows."""
        return [row[position] for row in self._sample if position < len(row)]

    def row_of(self, positions: tuple[int, ...], value: str, options: Options) -> int | None:
        """The first row that holds `value`, where one column has it and the file has numbered rows."""
        if tabular.names_its_columns(self.file) or len(positions) != 1:
            return None
        at, rows = positions[0], self.numbered_rows(options)
        return next((number for number, row in rows if at < len(row) and row[at].strip() == value), None)

    @cached_property
    def _sample(self) -> list[list[str]]:
        rows = _first_rows(self.file, self.options)[self.skip + 1 :]
        if not self.labelled:
            for at, labels in tabular.value_labels(self.file, self.options).items():
                codes = {label.strip(): str(code) for code, label in labels.items()}
                for row in rows:
                    row[at] = codes.get(row[at], row[at])
        return rows


@dataclass(frozen=True)
class FixedWidthRecords(fixed_width.FixedWidthTable, RecordTable):
    def numbered_rows(self, options: Options) -> Iterator[tuple[int, list[str]]]:
        with self.file.path.open(encoding="latin-1") as lines:
            yield from enumerate(map(self._fields, lines), 1)

    @cached_property
    def _sample(self) -> list[list[str]]:
        return list(map(self._fields, fixed_width.first_lines(self.file)))

    def _fields(self, line: str) -> list[str]:
        return [line[span].strip() for span in self.spans]


def find_table(
    file: InputFile, options: Options, fits: Callable[[RecordTable], Any], *, labelled: bool = False
) -> RecordTable | None:
    """The table under the first row that `fits` takes for a header. Never raises."""
    try:
        named = tabular.names_its_columns(file)
        rows = [tabular.first_row(file, options)] if named else _first_rows(file, options)[:_TITLE_ROWS]
    except FirstyearError:  # It is raised again when the file is read.
        return None
    tables = (RecordTable(file, row, at, options, labelled) for at, row in enumerate(rows))
    return next(filter(fits, tables), None)


def _first_rows(file: InputFile, options: Options) -> list[list[str]]:
    rows = tabular.head_grid(file, options.sheet)
    if tabular.is_delimited(file) and len(file.head) < file.path.stat().st_size:
        return rows[:-1] or rows  # The last may be cut.
    return rows
