"""One measure's figures in long form: a value and its keys for every cell."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from firstyear.loaders.labels.age_labels import parse_age
from firstyear.loaders.labels.numbers import Kind, Number, Numbers
from firstyear.loaders.tables.column import Column
from firstyear.loaders.tables.rows import Rows
from firstyear.loaders.tables.series import Series
from firstyear.loaders.tables.sheet import Sheet

_NO_NUMBER = Number(None)


@dataclass
class Facts:
    """The columns start as labels, and `keys` replaces each with what it means."""

    measure: str
    sheet: Sheet
    positions: np.ndarray  # In the sheet.
    columns: dict[str, Column[Any]]

    def __getitem__(self, name: str) -> Column[Any]:
        return self.columns[name]

    def __len__(self) -> int:
        return len(self.positions)

    @property
    def rows(self) -> np.ndarray:
        return self.sheet.numbers(self.positions)

    @property
    def values(self) -> np.ndarray:
        """As printed, with NaN for a missing one."""
        return self["number"].array(lambda number: number.value, float)

    @property
    def blank(self) -> np.ndarray:
        return self["number"].where(lambda number: number.value is None and number.flag == "missing")

    def only(self, wanted: np.ndarray) -> Facts:
        columns = {name: column.take(wanted) for name, column in self.columns.items()}
        return Facts(self.measure, self.sheet, self.positions[wanted], columns)

    def drop(self, unwanted: np.ndarray, reason: str) -> None:
        if unwanted.any():
            self.sheet.skip(self.positions[unwanted], reason)
            kept = self.only(~unwanted)
            self.positions, self.columns = kept.positions, kept.columns

    def read(self, column: Column[Any], meaning: Callable[[Any, int], Any]) -> Column[Any]:
        """The meaning of each label, which is given with its first row for the sake of messages."""
        first = column.first(self.rows)
        return column.map(lambda label: meaning(label, first[label]))


def melt(sheet: Sheet, rows: Rows, found: list[Series], numbers: Numbers) -> Facts:
    """`found` are the series of one measure."""
    parts = [_columns(sheet, rows, series, numbers) for series in found]
    positions = np.concatenate([rows.positions[series.rows] for series in found])
    columns = {name: Column.concat([part[name] for part in parts]) for name in parts[0]}
    return Facts(found[0].heading.measure or "", sheet, positions, columns)


def _columns(sheet: Sheet, rows: Rows, series: Series, numbers: Numbers) -> dict[str, Column[Any]]:
    """A key is None where neither the header nor a column gives it."""
    heading, size = series.heading, len(series.rows)
    columns: dict[str, Column[Any]] = {}
    for role in (
        *("source", "place", "code", "region", "subgroup", "period", "month", "sex"),
        *("age", "birth_year", "birth_month", "cause", "flag"),
    ):
        said = getattr(heading, role, None)
        # `Infant deaths` beside a column of ages are those of each age.
        general = role == "age" and heading.measure != "rate" and parse_age(said or "") == parse_age("infant")
        if role in rows.labels and (said is None or general):
            columns[role] = rows.labels[role].take(series.rows)
            if general:
                columns[role] = columns[role].map(lambda label: label or heading.age)
        else:
            columns[role] = Column.constant(said, size)
    kind: Kind = "count" if heading.measure != "rate" and (heading.scale or 1) == 1 else "any"
    if heading.measure == "rate" and (heading.per or 1000) <= 1000:
        kind = "rate"
    file_rows = sheet.numbers(rows.positions[series.rows])

    def read(cells: Column[str] | None) -> Column[Number]:
        if cells is None:
            return Column.constant(_NO_NUMBER, size)
        first = cells.first(file_rows)
        return cells.map(lambda cell: numbers.read(cell, first[cell], kind))

    columns |= {"number": read(series.cells), "heading": Column.constant(heading, size)}
    return columns | {bound: read(series.bounds.get(bound)) for bound in ("low", "high")}
