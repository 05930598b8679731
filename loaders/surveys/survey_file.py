"""A survey's data file, whatever wrote it: its variables' names, their value labels, and chosen columns in chunks."""

from __future__ import annotations

import struct
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import lru_cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from firstyear.loaders.files import InputFile, delimited, stata
from firstyear.loaders.options import Options
from firstyear.warehouse.errors import InputError

if TYPE_CHECKING:
    import pyarrow as pa

Labels = dict[float | str, str]

# pyreadstat reaches a later chunk of a compressed file by reading all before it, so its chunks are few and large.
_CELLS_PER_PASS = 30_000_000
_SAS_MAGIC = bytes(12) + bytes.fromhex("c2ea8160b31411cfbd92080009c7318c181f1011")


@dataclass
class DataFile:
    names: list[str]  # Each passed through `plain`.
    chunks: Callable[[Sequence[str]], Iterator[pa.Table]]
    labels: dict[str, Labels] = field(default_factory=dict)
    first_row: int = 1  # What messages call the first row of data.


def plain(name: str) -> str:
    """A variable's name in Stata's spelling: SPSS's `B3$01` and R's `B3.01` are `b3_01`."""
    return "_".join(name.lower().replace("$", "_").replace(".", "_").split())


def package(file: InputFile) -> str | None:
    """pyreadstat's name for the file's format, if a statistics package wrote it."""
    head = file.head
    if head.startswith(b"<stata_dta>") or (
        head[1:3] in (b"\1\1", b"\2\1") and 104 <= head[0] <= 115 and len(head) > 60
    ):
        return "dta"
    if head.startswith((b"$FL2", b"$FL3")):
        return "sav"
    if head.startswith(_SAS_MAGIC):
        return "sas7bdat"
    return "xport" if head.startswith(b"HEADER RECORD*******LIB") else None


def names(file: InputFile, options: Options) -> set[str]:
    """The variables' names, for recognising a file. Empty for one that cannot be read."""
    try:
        return set(open_file(file, options).names if package(file) else map(plain, delimited.glimpse(file, options)))
    except InputError:
        return set()


def open_file(file: InputFile, options: Options) -> DataFile:
    kind = package(file)
    if kind is None:
        header, row = delimited.header(file, options)
        found = [plain(name) for name in header]
        return DataFile(found, partial(delimited.chunks, file, options, found, row), first_row=row + 1)
    with _refusing_damage(file):
        status = file.path.stat()
        meta, encoding = _metadata(file.path, kind, options.encoding, (status.st_size, status.st_mtime_ns))
    labels = {plain(name): found for name, found in meta.variable_value_labels.items()}
    return DataFile([plain(name) for name in meta.column_names], partial(_chunks, file, kind, meta, encoding), labels)


@contextmanager
def _refusing_damage(file: InputFile) -> Iterator[None]:
    import pyreadstat

    try:
        yield
    except (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, EOFError, UnicodeError, struct.error) as error:
        raise InputError(
            file.name,
            f"the file is damaged or cut short ({error})",
            "Download it again. If only its labels are at fault, name their encoding with --encoding.",
        ) from None


def _readstat(path: Path, kind: str, **arguments: Any) -> tuple[dict[str, list], Any]:
    import pyreadstat

    return getattr(pyreadstat, f"read_{kind}")(str(path), output_format="dict", **arguments)


@lru_cache(maxsize=4)
def _metadata(path: Path, kind: str, encoding: str | None, version: tuple[int, int]) -> tuple[Any, str | None]:
    """The header, and the encoding that it was read in. Each format that is asked about a file reads it."""
    import pyreadstat

    try:
        return _readstat(path, kind, metadataonly=True, encoding=encoding)[1], encoding
    except (pyreadstat.ReadstatError, UnicodeError):
        if encoding:
            raise
    # Older surveys have Western European labels in files that declare UTF-8.
    return _readstat(path, kind, metadataonly=True, encoding="latin1")[1], "latin1"


def _chunks(file: InputFile, kind: str, meta: Any, encoding: str | None, wanted: Sequence[str]) -> Iterator[pa.Table]:
    import pyarrow as pa

    positions = {plain(name): at for at, name in enumerate(meta.column_names) if plain(name) in wanted}
    written = {name: meta.column_names[at] for name, at in positions.items()}
    with _refusing_damage(file):
        if kind == "dta":
            layout = stata.layout(file.path, meta.number_columns)
            formats = [meta.original_variable_types[name] or "" for name in written.values()]
            dated = any(shown.replace("-", "").startswith(("%t", "%d")) for shown in formats)
            if layout and layout.holds(list(positions.values())) and not dated:
                yield from stata.chunks(file.path, layout, meta.number_rows, positions)
                return
        step, done = max(1, _CELLS_PER_PASS // len(written)), 0
        while True:
            columns, _ = _readstat(
                file.path, kind, usecols=list(written.values()), row_offset=done, row_limit=step, encoding=encoding
            )
            chunk = pa.table({name: pa.array(columns.pop(written[name]), from_pandas=True) for name in written})
            yield chunk
            done += chunk.num_rows
            if chunk.num_rows < step or done == meta.number_rows:
                break
        if done < (meta.number_rows or 0):
            raise EOFError(f"it ends after {done:,} of its {meta.number_rows:,} rows")
