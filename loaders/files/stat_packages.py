"""Stata, SPSS and SAS files, with their value labels."""

from __future__ import annotations

import re
import struct
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Any

from firstyear.loaders.files import code_pages, stata
from firstyear.loaders.files.inputs import InputFile, remembered
from firstyear.loaders.files.tabular import package
from firstyear.loaders.files.typed import as_text, as_texts
from firstyear.loaders.options import Options
from firstyear.warehouse.errors import InputError

if TYPE_CHECKING:
    import pyarrow as pa


# pyreadstat reaches a later chunk of a compressed file by reading all before it, so its chunks are few and large.
_CELLS_PER_PASS = 30_000_000
_CELLS_OF_EVIDENCE = 2_000_000
_HEAD_ROWS = 100
_RAW = "latin1"  # Each byte is its own code point, so the bytes can be had back.
_STATA_PERIODS = {"%tm": (12, "{}-{:02}"), "%tq": (4, "{}Q{}")}  # Counted from the start of 1960.


def rows(file: InputFile, options: Options, most: int | None = None) -> Iterator[list[str]]:
    names = _header(file)[0].column_names
    yield [_recoded(file, name) for name in names]
    for batch in columns(file, options, range(len(names)), most):
        yield from map(list, zip(*(cells(file, options, at, column) for at, column in enumerate(batch)), strict=True))


def head(file: InputFile, options: Options) -> Iterator[list[str]]:
    return rows(file, options, _HEAD_ROWS)


def cells(file: InputFile, options: Options, position: int, column: pa.Array) -> list[str]:
    """A column as the package would show it: codes as their labels, and Stata's months and quarters as such."""
    meta = _header(file)[0]
    shown = (meta.original_variable_types.get(meta.column_names[position]) or "").replace("-", "")[:3]
    labels = value_labels(file, options).get(position, {})
    if shown in _STATA_PERIODS:
        parts, form = _STATA_PERIODS[shown]
        counts = column.drop_null().unique().to_pylist()
        labels = {count: form.format(1960 + int(count) // parts, int(count) % parts + 1) for count in counts}
    texts = as_texts(column)
    if not labels:
        return texts
    return [as_text(labels.get(code)) or cell for code, cell in zip(column.to_pylist(), texts, strict=True)]


@remembered
def value_labels(file: InputFile, options: Options) -> dict[int, dict[float | str, str]]:
    meta = _header(file)[0]
    return {
        at: {_recoded(file, code): _recoded(file, label) for code, label in labels.items()}
        for at, name in enumerate(meta.column_names)
        if (labels := meta.variable_value_labels.get(name))
    }


def columns(
    file: InputFile, options: Options, positions: Sequence[int], most: int | None = None
) -> Iterator[list[pa.Array]]:
    import pyarrow as pa

    def recoded(column: pa.Array) -> pa.Array:
        if not pa.types.is_string(column.type):
            return column
        coded = column.dictionary_encode()
        texts = [_recoded(file, value) for value in coded.dictionary.to_pylist()]
        return pa.array(texts, pa.string()).take(coded.indices)

    for batch in _batches(file, positions, most):
        yield list(map(recoded, batch))


def _batches(file: InputFile, positions: Sequence[int], most: int | None) -> Iterator[list[pa.Array]]:
    import pyarrow as pa

    meta, encoding = _header(file)
    names = [meta.column_names[at] for at in positions]
    with _refusing_damage(file):
        if package(file) == "dta" and not most:
            layout = stata.layout(file.path, meta.number_columns)
            formats = [meta.original_variable_types[name] or "" for name in names]
            dated = any(shown.replace("-", "").startswith(("%t", "%d")) for shown in formats)
            if layout and layout.holds(positions) and not dated:
                yield from stata.batches(file.path, layout, meta.number_rows, positions, encoding or "utf-8")
                return
        types = [pa.float32() if meta.readstat_variable_types[name] == "float" else None for name in names]
        step, done = most or max(1, _CELLS_PER_PASS // len(names)), 0
        while True:
            found, _ = _readstat(file, usecols=names, row_offset=done, row_limit=step, encoding=encoding)
            batch = [pa.array(found.pop(name), from_pandas=True) for name in names]
            yield [c.cast(t) if t and c.type == pa.float64() else c for c, t in zip(batch, types, strict=True)]
            done += len(batch[0])
            if most:
                return
            if len(batch[0]) < step or done == meta.number_rows:
                break
        if done < (meta.number_rows or 0):
            raise EOFError(f"it ends after {done:,} of its {meta.number_rows:,} rows")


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


def _readstat(file: InputFile, **arguments: Any) -> tuple[dict[str, list], Any]:
    import pyreadstat

    return getattr(pyreadstat, f"read_{package(file)}")(str(file.path), output_format="dict", **arguments)


@remembered
def _header(file: InputFile) -> tuple[Any, str | None]:
    """The header, and `_RAW` unless it was read in the encoding that the file itself declares."""
    import pyreadstat

    # SAS's transport files declare none, nor does Stata before version 14. Some older surveys wrongly declare UTF-8.
    declares = package(file) in ("sav", "sas7bdat") or re.match(rb"<stata_dta>.{17}(11[89]|12)", file.head)
    with _refusing_damage(file):
        if declares and not file.encoding:
            with suppress(pyreadstat.ReadstatError, UnicodeError):
                return _readstat(file, metadataonly=True)[1], None
        return _readstat(file, metadataonly=True, encoding=_RAW)[1], _RAW


def _recoded(file: InputFile, value: Any) -> Any:
    if not isinstance(value, str) or value.isascii() or _header(file)[1] != _RAW:
        return value
    raw = value.encode(_RAW)
    return code_pages.decode(file, raw, _encoding(file) or code_pages.choose(file, raw))


@remembered
def _encoding(file: InputFile) -> str | None:
    """From the labels and the first rows of text. None if those are all ASCII."""
    meta = _header(file)[0]
    texts = [*meta.column_names, *filter(None, meta.column_labels)]
    texts += [label for labels in meta.value_labels.values() for label in labels.values()]
    if strings := [at for at, name in enumerate(meta.column_names) if meta.readstat_variable_types[name] == "string"]:
        batch = next(_batches(file, strings, max(_HEAD_ROWS, _CELLS_OF_EVIDENCE // meta.number_columns)))
        texts += [value for column in batch for value in column.drop_null().unique().to_pylist()]
    sample = "\n".join(texts).encode(_RAW, "ignore")
    return None if sample.isascii() else code_pages.choose(file, sample)
