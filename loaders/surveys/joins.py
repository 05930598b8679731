"""Variables that a birth history lacks, taken from another file of its survey that has one row a woman."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from firstyear.loaders.files import InputFile
from firstyear.loaders.options import Options
from firstyear.loaders.surveys.dialect import BACKGROUND_ROLES, DESIGN_ROLES, WOMAN_ROLES, Dialect
from firstyear.loaders.surveys.reshaping import ROW, holds_numbers
from firstyear.loaders.surveys.selection import BIRTH_ROLES, named_columns, present
from firstyear.loaders.surveys.survey_file import DataFile, open_file, plain
from firstyear.loaders.surveys.variables import Variables
from firstyear.warehouse.errors import InputError


def joined(file: InputFile, data: DataFile, other: InputFile, dialect: Dialect, options: Options) -> DataFile:
    """`data` with what `other` adds to it, or `data` itself if that is nothing."""
    women = open_file(other, options)
    is_long = bool(dialect.names(*BIRTH_ROLES).intersection(data.names))
    roles = (*DESIGN_ROLES, *BACKGROUND_ROLES, *(() if is_long else WOMAN_ROLES))
    wanted = dialect.names(*(role for role in roles if role != "mother" and not present(dialect, role, data.names)))
    wanted |= {plain(name) for names in (options.keep, *named_columns(options).values()) for name in names}
    added = [name for name in women.names if name in wanted and name not in data.names]
    keys = _keys(dialect, data, women)
    if not added or not keys:
        return data

    def chunks(names: Sequence[str]) -> Iterator[pa.Table]:
        own, taken = [name for name in names if name not in added], [name for name in names if name in added]
        parts = list(women.chunks(list(dict.fromkeys([*keys[1], *taken]))))
        if not sum(part.num_rows for part in parts):
            raise InputError(other.name, "there are no women in the file", "Check that it was downloaded whole.")
        theirs = pa.concat_tables(parts, promote_options="permissive")
        known, matched, rows = _identities(theirs, keys[1]), 0, 0
        if len(known.drop_null().unique()) < len(known) - known.null_count:
            problem = f"{', '.join(keys[1])} do not tell its women apart, so it cannot be joined to {file.name}"
            raise InputError(other.name, problem, "Add its variables to that file yourself, and load that alone.")
        for chunk in data.chunks(list(dict.fromkeys([*own, *keys[0]]))):
            at = pc.index_in(_identities(chunk, keys[0]), known, skip_nulls=True)
            matched, rows = matched + len(at) - at.null_count, rows + len(at)
            yield pa.table({name: theirs[name].take(at) if name in added else chunk[name] for name in names})
        if matched < min(rows, len(known)) / 2:
            problem = f"only {matched:,} of its {rows:,} rows have their woman in {other.name}"
            raise InputError(file.name, problem, "If the files are of different surveys, load them one at a time.")

    file.note(f"From {other.name}, by {', '.join(keys[0])}: {', '.join(added)}")
    labels = {name: women.labels[name] for name in added if name in women.labels}
    return replace(data, names=[*data.names, *added], chunks=chunks, labels=data.labels | labels)


def womens_rows(births: Variables, women: Variables) -> np.ndarray:
    """The row of each birth's mother among the women, or -1."""
    if births.data is women.data:
        return births.table[ROW].to_numpy()
    ours, theirs = (each.selection.roles.get("mother", ()) for each in (births, women))
    if not ours or len(ours) != len(theirs):
        return np.full(len(births), -1)
    at = pc.index_in(_identities(births.table, ours), _identities(women.table, theirs), skip_nulls=True)
    return women.table[ROW].take(at).fill_null(-1).to_numpy()


def _keys(dialect: Dialect, data: DataFile, women: DataFile) -> tuple[Sequence[str], Sequence[str]] | None:
    """What identifies a woman in each file: the same variables if possible, and else each file's own."""
    if shared := present(dialect, "mother", set(data.names) & set(women.names)):
        return shared, shared
    ours, theirs = (present(dialect, "mother", each.names) for each in (data, women))
    return (ours, theirs) if ours and len(ours) == len(theirs) else None


def _identities(table: pa.Table, keys: Sequence[str]) -> pa.Array:
    """The keys as one text, the same whether a file holds them as numbers or as padded text."""
    texts = []
    for column in (table[key] for key in keys):
        if holds_numbers(column):
            column = column.cast(pa.float64()).cast(pa.int64(), safe=False)
        spaced = pc.replace_substring_regex(pc.utf8_trim_whitespace(column.cast(pa.string())), r"\s+", " ")
        texts.append(pc.replace_substring_regex(spaced, r"^0*(\d+?)(\.0+)?$", r"\1"))
    return pc.binary_join_element_wise(*texts, " ").combine_chunks()
