"""One survey's variables by their roles, as numbers in DHS's codes or as labelled categories."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa

from firstyear.loaders.files import InputFile
from firstyear.loaders.options import Options
from firstyear.loaders.surveys.datafile import DataFile, Labels
from firstyear.loaders.surveys.dialect import Dialect
from firstyear.loaders.surveys.selection import BLANKS, ROW, Selection
from firstyear.loaders.surveys.words import UNKNOWN, code_of
from firstyear.warehouse.errors import InputError

_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d{1,2})?")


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
    used: dict[str, str] = field(default_factory=dict)  # The variable that filled each role that was asked for.

    def __len__(self) -> int:
        return self.table.num_rows

    def name(self, role: str) -> str | None:
        """The first of the role's variables that has any value in this survey."""
        if role not in self.used:
            for name in self.selection.roles.get(role, ()):
                if self.table[name].null_count < len(self) and (role == "weight" or self.distinct(name)[0]):
                    self.used[role] = name
                    break
        return self.used.get(role)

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

    def labels(self, name: str) -> Labels:
        for column in self.selection.repeated.get(name, {0: name}).values():
            if found := self.data.labels.get(column):
                return {code: str(label).strip() for code, label in found.items() if str(label).strip()}
        return {}

    def numbers(self, role: str) -> np.ndarray:
        """The role's values, with NaN for a missing one. All are missing if no variable fills the role."""
        name = self.name(role)
        if name is None:
            return np.full(len(self), np.nan)
        values, indices = self.distinct(name)
        # Codes of the user's own are known by their labels. A programme's are the same in every file.
        labels = self.labels(name) if self.dialect.programme is None else {}
        numbers = np.empty(len(values) + 1)
        numbers[-1] = np.nan
        for at, value in enumerate(values):
            code = code_of(role, labels.get(value, value))
            if code is None and isinstance(value, str):
                self.refuse(indices == at, role, "which is not a number or a known label", "Correct it, or empty it.")
            numbers[at] = self._recode(role, float(value)) if code is None else code
        return numbers[indices]

    def _recode(self, role: str, code: float) -> float:
        if role in self.dialect.recodes:
            return self.dialect.recodes[role].get(code, np.nan)  # type: ignore[call-overload]
        return np.nan if code >= self.dialect.missing_from.get(role, np.inf) else code

    def categories(self, role: str) -> Categories:
        """A standard breakdown, in which a code for missing is no category."""
        name = self.name(role)
        if name is None:
            return Categories([], np.full(len(self), -1, np.int32))
        return self.labelled(name, role)

    def labelled(self, name: str, role: str | None = None) -> Categories:
        values, indices = self.distinct(name)
        standard = self.dialect.labels.get(role or "", {})
        labels = self.labels(name) or {float(code): label for code, label in standard.items()}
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
            is_missing = label.lower() in UNKNOWN or (
                not isinstance(value, str) and value >= self.dialect.missing_from.get(role or "", np.inf)
            )
            if role is None or not is_missing:
                moved[at] = places.setdefault(label, len(places))
        return Categories(list(places), moved[indices])


def as_text(value: object) -> str:
    return f"{value:.15g}" if isinstance(value, float) else str(value)


def _value(raw: float | str) -> float | str | None:
    if not isinstance(raw, str):
        return float(raw) if np.isfinite(raw) else None
    text = " ".join(raw.split())
    if _NUMBER.fullmatch(text):
        return float(text.replace(",", "."))
    return None if text.lower() in BLANKS else text
