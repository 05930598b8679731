"""Read the chosen variables, one row a birth even where the file has one row a woman."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import reduce
from string import ascii_lowercase

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from firstyear.loaders.files import InputFile
from firstyear.loaders.surveys.answer_codes import UNKNOWN
from firstyear.loaders.surveys.dialect import BACKGROUND_ROLES, CHILD_ROLES, DESIGN_ROLES, OUTCOME_ROLES, Dialect
from firstyear.loaders.surveys.selection import BIRTH_ROLES, Selection, Slots
from firstyear.loaders.surveys.survey_file import DataFile
from firstyear.warehouse.errors import InputError

ROW = "#row"
# How statistics packages write a missing value as text.
BLANKS = frozenset(("", ".", "na", "n/a", "nan", "null", "<na>", "#null!", "#n/a", *(f".{c}" for c in ascii_lowercase)))
WHOLE_NUMBER = re.compile(r"(-?[0-9]{1,15})(?:[.,]00?)?")
# A women's recode numbers the children of each section anew. These variables say which birth each one is.
_SECTION_INDEXES = {"m": "midx", "h": "hidx", "hw": "hwidx", "ml": "idxml"}


def read_tables(file: InputFile, data: DataFile, selection: Selection, dialect: Dialect) -> dict[str, pa.Table]:
    """Those of `births`, `women` and `outcomes` that the file has. `ROW` is the row that each came from."""
    repeated, is_apart = selection.repeated, selection.has_outcomes_apart
    variables = list(dict.fromkeys([*selection.variables(), *selection.kept.values()]))
    indexes = [index for name in variables if name in repeated and (index := _index(name, repeated))]
    columns = [one for name in (*variables, *indexes) for one in repeated.get(name, {0: name}).values()]
    for name in columns:
        if data.names.count(name) > 1:
            raise InputError(file.name, f"two columns are called {name}", "Remove or rename one.")

    def signs(*roles: str) -> dict[str, float]:
        limits = {role: dialect.missing_from.get(role, np.inf) for role in roles}
        return {name: limits[role] for role in roles for name in selection.roles.get(role, ()) if name in repeated}

    def with_mothers(*roles: str) -> list[str]:
        return selection.variables((*DESIGN_ROLES, *BACKGROUND_ROLES, *roles))

    of_births = [*with_mothers(*CHILD_ROLES, *(() if is_apart else OUTCOME_ROLES)), *selection.kept.values()]
    parts, row = defaultdict(list), data.first_row
    for chunk in data.chunks(list(dict.fromkeys(columns))):
        filled = reduce(pc.or_, map(pc.is_valid, chunk.columns))
        chunk = chunk.append_column(ROW, pa.array(np.arange(row, row + chunk.num_rows, dtype=np.int32)))
        row += chunk.num_rows
        if not pc.all(filled).as_py():
            chunk = chunk.filter(filled)
        if not selection.has_women:
            parts["births"].append(chunk)
            continue
        parts["women"].append(chunk.select([*(name for name in variables if name not in repeated), ROW]))
        if repeated:  # A birth that has lost its date is still a birth, to be counted among those left out.
            parts["births"].append(_lengthen(chunk, repeated, signs(*BIRTH_ROLES, "alive"), of_births))
        if is_apart and (outcomes := signs("outcome_cmc", "pregnancy_outcome")):
            parts["outcomes"].append(_lengthen(chunk, repeated, outcomes, with_mothers(*OUTCOME_ROLES)))
    main = "births" if selection.birth else "women"
    if not sum(part.num_rows for part in parts[main]):
        raise InputError(file.name, f"there are no {main} in the file", "Check that it was saved or downloaded whole.")
    return {name: pa.concat_tables(tables, promote_options="permissive") for name, tables in parts.items()}


def _index(name: str, repeated: dict[str, Slots]) -> str | None:
    section = re.match(r"[a-z]+(?=\d)", name)
    index = _SECTION_INDEXES.get(section[0]) if section else None
    return index if index in repeated else None


def _lengthen(
    women: pa.Table, repeated: dict[str, Slots], signs: Mapping[str, float], variables: Iterable[str]
) -> pa.Table:
    """One row for each of a woman's slots in which one of the `signs` is below its code for missing."""
    numbers = np.array(sorted(repeated[next(iter(signs))]))
    filled = np.zeros((women.num_rows, len(numbers)), bool)
    for place, slot in enumerate(numbers):
        for name, missing_from in signs.items():
            if column := repeated[name].get(slot):
                filled[:, place] |= rough_numbers(women[column], otherwise=0) < missing_from
    rows, at = np.nonzero(filled)

    def gather(name: str) -> pa.ChunkedArray:
        if name not in repeated:
            return women[name].take(rows)
        columns, index = repeated[name], _index(name, repeated)
        found = np.full(len(rows), -1)
        for place, slot in enumerate(columns):
            pointer = repeated[index].get(slot) if index else None
            birth = rough_numbers(women[pointer])[rows] if pointer else slot
            found[numbers[at] == birth] = place
        stacked = [women[column] for column in columns.values()]
        kind = pa.float64() if all(map(holds_numbers, stacked)) else pa.string()
        values = pa.chunked_array([piece for column in stacked for piece in column.cast(kind).chunks], kind)
        return values.take(pa.array(found * women.num_rows + rows, mask=found < 0))

    return pa.table({name: gather(name) for name in (*variables, ROW)})


def holds_numbers(column: pa.ChunkedArray) -> bool:
    return pa.types.is_integer(column.type) or pa.types.is_floating(column.type) or pa.types.is_null(column.type)


def rough_numbers(column: pa.ChunkedArray, otherwise: float = np.nan) -> np.ndarray:
    """NaN for an empty cell, and `otherwise` for text that is not a number."""
    if holds_numbers(column):
        return column.cast(pa.float64()).to_numpy()
    encoded = column.cast(pa.string()).combine_chunks().dictionary_encode()
    texts = [text.strip(' "') for text in encoded.dictionary.to_pylist()]
    values = [
        np.nan
        if text.lower() in BLANKS or text.lower() in UNKNOWN
        else float(whole[1])
        if (whole := WHOLE_NUMBER.fullmatch(text))
        else otherwise
        for text in texts
    ]
    return np.array([*values, np.nan])[encoded.indices.fill_null(-1).to_numpy()]
