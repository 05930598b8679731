"""A survey's data file, whatever wrote it: its variables' names, their value labels, and chosen columns in chunks."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import TYPE_CHECKING

from firstyear.loaders.files import InputFile, tabular
from firstyear.loaders.files.inputs import remembered
from firstyear.loaders.options import Options
from firstyear.loaders.surveys import flat_files
from firstyear.warehouse.errors import FirstyearError, InputError

if TYPE_CHECKING:
    import pyarrow as pa

Labels = dict[float | str, str]

_FIRST_ROWS = 20


@dataclass
class DataFile:
    names: list[str]  # Each passed through `plain`.
    chunks: Callable[[Sequence[str]], Iterator[pa.Table]]
    labels: dict[str, Labels] = field(default_factory=dict)
    first_row: int = 1  # What messages call the first row of data.


def plain(name: str) -> str:
    """A variable's name in Stata's spelling: SPSS's `B3$01` and R's `B3.01` are `b3_01`."""
    return "_".join(name.lower().replace("$", "_").replace(".", "_").split())


@remembered
def names(file: InputFile, options: Options) -> set[str]:
    """The variables' names, for recognising a file. Empty for one that cannot be read."""
    try:
        if columns := flat_files.dictionary(file):
            return {plain(column.name) for column in columns}
        if tabular.names_its_columns(file):
            return set(map(plain, tabular.first_row(file, options)))
    except FirstyearError:
        return set()
    rows = tabular.head_grid(file, options.sheet)[:_FIRST_ROWS]
    return set(map(plain, rows[_header_index(rows)])) if rows else set()


def open_file(file: InputFile, options: Options) -> DataFile:
    if columns := flat_files.dictionary(file):
        return _open_flat(file, options, {plain(column.name): column for column in columns})
    table = _table(file, options)
    found = [plain(name) for name in table.headers]

    def chunks(wanted: Sequence[str]) -> Iterator[pa.Table]:
        import pyarrow as pa

        for batch in table.columns([found.index(name) for name in wanted], options):
            yield pa.table(batch, names=wanted)

    labels = {found[at]: each for at, each in tabular.value_labels(file, options).items()}
    return DataFile(found, chunks, labels, first_row=1 if tabular.package(file) else table.skip + 2)


def _open_flat(file: InputFile, options: Options, columns: dict[str, flat_files.Column]) -> DataFile:
    def chunks(wanted: Sequence[str]) -> Iterator[pa.Table]:
        import pyarrow as pa

        for batch in flat_files.batches(file, options, [columns[name] for name in wanted]):
            yield pa.table(batch, names=wanted)

    return DataFile(list(columns), chunks, {name: column.labels for name, column in columns.items() if column.labels})


def _table(file: InputFile, options: Options) -> tabular.Table:
    if tabular.names_its_columns(file):
        return tabular.Table(file, tabular.first_row(file, options))
    given = (options.header_rows or "").strip()
    if given and not (given.isdecimal() and int(given)):
        raise InputError(file.name, "a birth history has one row of headers", "Give its number: --header-rows 4.")
    rows = list(islice(tabular.iter_rows(file, options), int(given or _FIRST_ROWS)))
    if not rows:
        raise InputError(file.name, "there is no table in it", "Download or export it again.")
    at = len(rows) - 1 if given else _header_index(rows)
    return tabular.Table(file, rows[at], at)


def _header_index(rows: list[list[str]]) -> int:
    """Titles fill few cells, so the header is the first row that fills many."""
    filled = [sum(map(bool, row)) for row in rows]
    return next(at for at, count in enumerate(filled) if count > max(filled) / 2 or not any(filled))
