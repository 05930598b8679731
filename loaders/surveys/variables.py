"""One survey's variables by their roles, as numbers in DHS's codes or as labelled categories."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from firstyear.loaders.files import InputFile
from firstyear.loaders.labels.numbers import Numbers, is_number
from firstyear.loaders.options import Options
from firstyear.loaders.surveys.answer_codes import code_of, is_unknown
from firstyear.loaders.surveys.dialect import Dialect
from firstyear.loaders.surveys.reshaping import BLANKS, ROW, WHOLE_NUMBER, holds_numbers
from firstyear.loaders.surveys.selection import Selection
from firstyear.loaders.surveys.survey_file import DataFile, Labels
from firstyear.warehouse.errors import InputError

_FRACTIONAL = ("weight", "mother_age", "age_at_death_months", "woman_age", "all_women_factor")


@dataclass(frozen=True)
class Categories:
    labels: list[str]  # In the file's order.
    indices: np.ndarray  # Each birth's place among them, or -1.

    def to_arrow(self) -> pa.Array:
        return pa.array(self.labels, pa.string()).take(pa.array(self.indices, mask=self.indices < 0))


@dataclass
class Variables:
    file: InputFile
    options: Options
    dialect: Dialect
    data: DataFile
    selection: Selection
    table: pa.Table
    meanings: dict[str, dict[str, str]]  # The mapping file's: by role, a value and what it means.
    used: dict[str, str] = field(default_factory=dict)  # The variable that filled each role that was asked for.

    def __len__(self) -> int:
        return self.table.num_rows

    def where(self, chosen: np.ndarray) -> Variables:
        return replace(self, table=self.table.filter(chosen), used={})

    def name(self, role: str) -> str | None:
        """The first of the role's variables that has any value in this survey."""
        if role not in self.used:
            for name in self.selection.roles.get(role, ()):
                if name in self.table.column_names and self._has_values(name):
                    self.used[role] = name
                    break
        return self.used.get(role)

    def _has_values(self, name: str) -> bool:
        column = self.table[name]
        if column.null_count == len(self) or holds_numbers(column):
            return column.null_count < len(self)
        return any(_value(text.as_py()) is not None for text in column.cast(pa.string()).drop_null().unique())

    def is_standard(self, role: str) -> bool:
        """Whether the role is filled by the programme's own variable, and not by one that the user named."""
        return self.name(role) in self.dialect.names(role)

    def first_label(self, role: str) -> str | None:
        """The label of a variable that is the same throughout the survey."""
        name = self.name(role)
        return replace(self, table=self.table.slice(0, 1)).labelled(name).labels[0] if name else None

    def refuse(self, wrong: np.ndarray, role: str, problem: str, remedy: str) -> None:
        """Stop at the first birth that is `wrong`, if there is one."""
        if wrong.any():
            at, name = int(wrong.argmax()), self.used[role]
            value = self.table[name][at].as_py()
            shown = "empty" if value in (None, "") else repr(value) if isinstance(value, str) else as_text(value)
            raise InputError(self.file.name, f"{name} is {shown}, {problem}", remedy, row=self.table[ROW][at].as_py())

    def distinct(self, name: str) -> tuple[list[float | str], np.ndarray]:
        """A variable's values, as numbers where they are numbers, and each birth's place among them or -1."""
        column = self.table[name].combine_chunks()
        if not pa.types.is_integer(column.type) and not pa.types.is_floating(column.type):
            column = column.cast(pa.string())
        encoded = column.dictionary_encode()
        places: dict[float | str, int] = {}
        moved = [
            -1 if (value := _value(raw)) is None else places.setdefault(value, len(places))
            for raw in encoded.dictionary.to_pylist()
        ]
        return list(places), np.array([*moved, -1], np.int32)[encoded.indices.fill_null(-1).to_numpy()]

    def codes(self, name: str) -> np.ndarray:
        """A number from 0 for each different value, and -1 for none. It is quick where there are very many."""
        column = self.table[name].combine_chunks()
        if not holds_numbers(column):
            column = pc.utf8_trim_whitespace(column.cast(pa.string()))
            column = pc.if_else(pc.is_in(pc.utf8_lower(column), pa.array(BLANKS)), None, column)
        return column.dictionary_encode().indices.fill_null(-1).to_numpy().astype(np.int64)

    def file_labels(self, name: str) -> Labels:
        for column in self.selection.repeated.get(name, {0: name}).values():
            if found := self.data.labels.get(column):
                return {code: str(label).strip() for code, label in found.items() if str(label).strip()}
        return {}

    def _user_labels(self, role: str) -> Labels:
        meanings = self.meanings.get(role, {})
        return {code: meaning for text, meaning in meanings.items() if (code := _value(text)) is not None}

    def total(self, role: str) -> np.ndarray:
        """The sum of a compound role's variables, such as the sons and the daughters who have died."""
        names = [name for name in self.selection.roles.get(role, ()) if name in self.table.column_names]
        if not names:
            return np.full(len(self), np.nan)
        self.used[role] = "+".join(names)
        return np.sum([replace(self, used={role: name}).numbers(role) for name in names], axis=0)

    def numbers(self, role: str) -> np.ndarray:
        """The role's values, with NaN for a missing one. All are missing if no variable fills the role."""
        name = self.name(role)
        if name is None:
            return np.full(len(self), np.nan)
        # A programme's codes are the same in every file. Anyone else's are known by their labels.
        labels = self.file_labels(name) if self.dialect.programme is None else {}
        meanings = self._user_labels(role)
        if holds_numbers(self.table[name]) and not labels and not meanings:
            return self._recode(role, self.table[name].cast(pa.float64()).to_numpy())

        values, indices = self.distinct(name)
        values = [_value(meanings[value]) if value in meanings else value for value in values]  # type: ignore[misc]
        reader = Numbers(self.file, self.options, (value for value in values if isinstance(value, str)))
        own, standard = np.full((2, len(values) + 1), np.nan)
        for at, value in enumerate(values):
            if (code := code_of(role, labels.get(value, value))) is not None:
                standard[at] = code
            elif not isinstance(value, str):
                own[at] = value
            elif is_number(value):
                own[at] = reader.read(value, kind="any" if role in _FRACTIONAL else "count").value
            else:
                remedy = f"Correct it, or say what it means under [values.{role}] in a mapping file."
                self.refuse(indices == at, role, "which is not a number or a known label", remedy)
        return np.fmax(standard, self._recode(role, own))[indices]

    def _recode(self, role: str, codes: np.ndarray) -> np.ndarray:
        if recodes := self.dialect.recodes.get(role):
            return np.select([codes == code for code in recodes], list(recodes.values()), np.nan)
        return np.where(codes < self.dialect.missing_from.get(role, np.inf), codes, np.nan)

    def categories(self, role: str) -> Categories:
        """A standard breakdown, in which a code for missing is no category."""
        name = self.name(role)
        if name is None:
            return Categories([], np.full(len(self), -1, np.int32))
        return self.labelled(name, role)

    def labelled(self, name: str, role: str | None = None) -> Categories:
        values, indices = self.distinct(name)
        standard = self.dialect.labels.get(role or "", {})
        if role and not self.is_standard(role) and not all(value in standard for value in values):
            standard = {}
        labels = self.file_labels(name) or {float(code): label for code, label in standard.items()}
        labels |= self._user_labels(role or name)
        known = list(standard.values())

        def rank(at: int) -> tuple[float, str]:
            value = values[at]
            if isinstance(value, str):
                return known.index(value.lower()) if value.lower() in known else np.inf, value.casefold()
            return value, ""

        places: dict[str, int] = {}
        moved = np.full(len(values) + 1, -1, np.int32)
        for at in sorted(range(len(values)), key=rank):
            value = values[at]
            label = labels.get(value) or as_text(value)
            if role is None or not (
                is_unknown(label) or (isinstance(value, float) and np.isnan(self._recode(role, np.array(value))))
            ):
                moved[at] = places.setdefault(label, len(places))
        return Categories(list(places), moved[indices])


def as_text(value: object) -> str:
    return f"{value:.15g}" if isinstance(value, float) else str(value)


def _value(raw: float | str) -> float | str | None:
    if not isinstance(raw, str):
        return float(raw) if np.isfinite(raw) else None
    text = " ".join(raw.split()).strip('"')
    if whole := WHOLE_NUMBER.fullmatch(text):
        return float(whole[1])
    return None if text.lower() in BLANKS else text
