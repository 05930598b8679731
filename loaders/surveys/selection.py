"""Choose a file's variables and read them, one row a birth even where the file has one row a woman."""

from __future__ import annotations

import re
from collections import defaultdict
from dataclasses import dataclass
from difflib import get_close_matches
from functools import reduce
from string import ascii_lowercase
from typing import TYPE_CHECKING

from firstyear.loaders.files import InputFile
from firstyear.loaders.options import Options
from firstyear.loaders.surveys.answer_codes import UNKNOWN
from firstyear.loaders.surveys.dialect import ROLES, Dialect
from firstyear.loaders.surveys.survey_file import DataFile, plain
from firstyear.warehouse.errors import InputError

if TYPE_CHECKING:
    import numpy as np
    import pyarrow as pa

ROW = "#row"
# How statistics packages write a missing value as text.
BLANKS = frozenset(("", ".", "na", "n/a", "nan", "null", "<na>", "#null!", "#n/a", *(f".{c}" for c in ascii_lowercase)))
WHOLE_NUMBER = re.compile(r"(-?[0-9]{1,15})(?:[.,]00?)?")
BIRTH_ROLES = ("birth_cmc", "birth_date", "birth_year")
# A women's recode numbers the children of each section anew. These variables say which birth each one is.
_SECTION_INDEXES = {"m": "midx", "h": "hidx", "hw": "hwidx", "ml": "idxml"}
# The dimensions that every survey's rates already have.
_STANDARD_DIMENSIONS = ("total", "sex", "residence", "region", "education", "wealth")

Slots = dict[int, str]


@dataclass
class Selection:
    roles: dict[str, tuple[str, ...]]  # The variables that the file has for each role.
    kept: dict[str, str]  # Variables, by the dimension that each becomes.
    repeated: dict[str, Slots]  # For a file of women: b3 is {1: b3_01, 2: b3_02, ...}. Otherwise empty.
    missing_from: dict[str, float]  # For the roles that show a slot to hold a birth, the codes that show it does not.

    @property
    def variables(self) -> list[str]:
        return list(dict.fromkeys([*(name for names in self.roles.values() for name in names), *self.kept.values()]))

    @property
    def birth(self) -> str:
        return next(self.roles[role][0] for role in BIRTH_ROLES if role in self.roles)


def named_columns(options: Options) -> dict[str, list[str]]:
    """The headers that the user named, by their roles."""
    named = defaultdict(list)
    for role, _, header in (entry.partition("=") for entry in options.column):
        named[role.strip().lower()].append(header.strip())
    return named


def select(file: InputFile, data: DataFile, dialect: Dialect, options: Options) -> Selection:
    single = set(data.names)
    repeated: dict[str, Slots] = defaultdict(dict)
    for name in data.names:
        if (match := re.fullmatch(r"(.+)_(\d{1,2})", name)) and match[1] not in single:
            repeated[match[1]][int(match[2])] = name

    def find(header: str, flag: str, known: set[str]) -> str:
        if plain(header) not in known:
            close = get_close_matches(plain(header), known)
            hint = f" The nearest are {', '.join(close)}." if close else ""
            raise InputError(file.name, f"there is no variable {header!r}", f"Check {flag}.{hint}")
        return plain(header)

    wanted, named = dict(dialect.variables), named_columns(options)
    ignored = set(map(plain, named.pop("ignore", ())))
    wanted = {role: tuple(name for name in names if name not in ignored) for role, names in wanted.items()}
    for role, headers in named.items():
        if role not in ROLES:
            raise InputError(file.name, f"a birth history has no role {role!r}", f"Use one of {', '.join(ROLES)}.")
        headers = headers if role == "mother" else headers[-1:]  # A flag comes after the mapping file, and wins.
        wanted[role] = tuple(find(header, f"--column {role}", single | repeated.keys()) for header in headers)

    births = [name for role in BIRTH_ROLES for name in wanted.get(role, ())]
    if single.intersection(births) or not repeated.keys() & births:
        repeated = {}
    known = single | repeated.keys()
    roles = {role: found for role, names in wanted.items() if (found := tuple(n for n in names if n in known))}
    if len(roles.get("mother", ())) < len(dialect.variables.get("mother", ())) and "mother" not in named:
        roles.pop("mother", None)
    if not roles.keys() & BIRTH_ROLES:
        raise InputError(
            file.name, "no variable gives the child's date of birth", "Name it with --column birth_cmc=NAME."
        )

    kept = {name.strip().lower(): find(name, "--keep", known) for name in options.keep}
    for dimension, name in list(kept.items()):
        if dimension in _STANDARD_DIMENSIONS:
            if roles.get(dimension) != (name,):
                raise InputError(
                    file.name,
                    f"{dimension} is the name of a standard breakdown, so it cannot be kept as another",
                    f"Rename the variable, or use it for that breakdown with --column {dimension}={name}.",
                )
            del kept[dimension]
    signs = {role: dialect.missing_from.get(role, float("inf")) for role in (*BIRTH_ROLES, "alive")}
    return Selection(roles, kept, dict(repeated), signs)


def read_births(file: InputFile, data: DataFile, selection: Selection) -> pa.Table:
    """The selected variables, and in `ROW` the row of the file that each birth came from."""
    import numpy as np
    import pyarrow as pa
    import pyarrow.compute as pc

    variables, repeated = selection.variables, selection.repeated
    indexes = [index for name in variables if name in repeated and (index := _index(name, repeated))]
    columns = [one for name in (*variables, *indexes) for one in repeated.get(name, {0: name}).values()]
    for name in columns:
        if data.names.count(name) > 1:
            raise InputError(file.name, f"two columns are called {name}", "Remove or rename one.")

    parts, row = [], data.first_row
    for chunk in data.chunks(list(dict.fromkeys(columns))):
        filled = reduce(pc.or_, map(pc.is_valid, chunk.columns))
        chunk = chunk.append_column(ROW, pa.array(np.arange(row, row + chunk.num_rows, dtype=np.int32)))
        row += chunk.num_rows
        if not pc.all(filled).as_py():
            chunk = chunk.filter(filled)
        parts.append(_lengthen(chunk, selection) if repeated else chunk)
    if not sum(part.num_rows for part in parts):
        raise InputError(file.name, "there are no births in the file", "Check that it was saved or downloaded whole.")
    return pa.concat_tables(parts, promote_options="permissive")


def _index(name: str, repeated: dict[str, Slots]) -> str | None:
    section = re.match(r"[a-z]+(?=\d)", name)
    index = _SECTION_INDEXES.get(section[0]) if section else None
    return index if index in repeated else None


def _lengthen(women: pa.Table, selection: Selection) -> pa.Table:
    """One row for each of a woman's slots that holds a birth."""
    import numpy as np
    import pyarrow as pa

    slots = selection.repeated[selection.birth]
    numbers = np.array(sorted(slots))
    # A birth that has lost its date is still a birth, to be counted among those left out.
    signs = {
        name: selection.missing_from[role] for role in selection.missing_from for name in selection.roles.get(role, ())
    }
    filled = np.zeros((women.num_rows, len(numbers)), bool)
    for place, slot in enumerate(numbers):
        for name, missing_from in signs.items():
            if column := selection.repeated.get(name, {}).get(slot):
                filled[:, place] |= _rough_numbers(women[column], otherwise=0) < missing_from
    rows, at = np.nonzero(filled)

    def gather(name: str) -> pa.ChunkedArray:
        if name not in selection.repeated:
            return women[name].take(rows)
        columns, index = selection.repeated[name], _index(name, selection.repeated)
        found = np.full(len(rows), -1)
        for place, slot in enumerate(columns):
            pointer = selection.repeated[index].get(slot) if index else None
            birth = _rough_numbers(women[pointer])[rows] if pointer else slot
            found[numbers[at] == birth] = place
        stacked = [women[column] for column in columns.values()]
        kind = pa.float64() if all(map(holds_numbers, stacked)) else pa.string()
        values = pa.chunked_array([piece for column in stacked for piece in column.cast(kind).chunks], kind)
        return values.take(pa.array(found * women.num_rows + rows, mask=found < 0))

    return pa.table({name: gather(name) for name in (*selection.variables, ROW)})


def holds_numbers(column: pa.ChunkedArray) -> bool:
    import pyarrow as pa

    return pa.types.is_integer(column.type) or pa.types.is_floating(column.type) or pa.types.is_null(column.type)


def _rough_numbers(column: pa.ChunkedArray, otherwise: float = float("nan")) -> np.ndarray:
    """NaN for an empty cell, and `otherwise` for text that is not a number."""
    import numpy as np
    import pyarrow as pa

    if holds_numbers(column):
        return column.cast(pa.float64()).to_numpy()
    encoded = column.cast(pa.string()).combine_chunks().dictionary_encode()
    texts = [text.strip(' "') for text in encoded.dictionary.to_pylist()]
    values = [
        np.nan
        if text.lower() in BLANKS | UNKNOWN
        else float(whole[1])
        if (whole := WHOLE_NUMBER.fullmatch(text))
        else otherwise
        for text in texts
    ]
    return np.array([*values, np.nan])[encoded.indices.fill_null(-1).to_numpy()]
