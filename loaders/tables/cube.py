"""The neutral form of a table: for each cell a value, a mark and a label in every dimension.

Whether a dimension ran down, across or over sheets is forgotten here. Whoever makes a cube may settle a dimension's
role and what its labels mean; `interpret.readings_of` works out the rest from the evidence.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

import numpy as np

from firstyear.loaders.labels.numbers import Number
from firstyear.loaders.tables.column import Column

Role = Literal[
    "measure", "source", "place", "code", "region", "period", "month", "sex", "age", "birth_year", "birth_month",
    "cause", "subgroup", "flag", "ignore", "date", "quarter", "age_from", "age_to", "definition",
]  # fmt: skip


class Skip(NamedTuple):
    """The meaning of a label whose cells are to be left out, and counted."""

    reason: str


class Area(NamedTuple):
    """The meaning of a place's label, where more is known than its name: a row of `place_names`."""

    place: str
    name_in_file: str | None = None
    iso_code: str | None = None
    region: str | None = None
    kind: str | None = None


@dataclass
class Dimension:
    """A label with an entry in `meanings` is not read. Any may mean a `Skip`; otherwise, by role:

    - measure: a header in our own words, such as `births`, `infant deaths thousands`, `nmr` or `imr low`;
    - place: a name or an `Area`;
    - period, birth_year: a `Period`, or a label such as `2015`, `total` or `unknown`;
    - age: a `Band`, or a label such as `1-6 days`, `total` or `unknown`;
    - subgroup: its part of the subgroup's name, exactly; empty for a total. Parts are joined in the cube's order;
    - any other: a label as the plain table writes it, such as `male`, `3`, `total` or `unknown`.

    Several dimensions may have the role measure, subgroup or flag. Of any other role there is one.
    """

    name: str  # Its header. Empty where it has none.
    labels: Column[str]
    role: Role | None = None
    meanings: Mapping[str, Any] = field(default_factory=dict)
    standard: str | None = None  # For a subgroup, the dimension of `core.groups`, where its name does not show it.
    letter: str = ""  # Its column in a sheet, by which options can name it.
    columns: Mapping[str, str] = field(default_factory=dict)  # Where its labels head columns: what --column calls each.

    @staticmethod
    def constant(role: Role, meaning: Any, size: int, name: str = "") -> Dimension:
        """What a title or a filter says of every cell."""
        label = meaning if isinstance(meaning, str) else str(meaning[0])
        return Dimension(name, Column.constant(label, size), role, {label: meaning})

    def take(self, cells: np.ndarray) -> Dimension:
        return replace(self, labels=self.labels.take(cells))


@dataclass
class Cube:
    dimensions: list[Dimension]
    values: Column[Any]  # Text as printed, or a `Number` that is read already.
    rows: np.ndarray | None = None  # Each cell's row in the file, from 1. Without them, cells are counted as rows.
    marks: Column[str] | None = None  # Each cell's flag, such as `p` or `provisional`.
    low: Column[str | Number] | None = None  # The limits of rates, where they are not cells of their own.
    high: Column[str | Number] | None = None
    title: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    sheet: str = ""
    dash_is_zero: bool = False
    unread: dict[str, str] = field(default_factory=dict)  # Headers of figures that gave no cells, as in `columns`.
    skipped: Counter[str] = field(default_factory=Counter)  # Rows that gave no cells, by the reason.

    def __len__(self) -> int:
        return len(self.values)

    def take(self, cells: np.ndarray) -> Cube:
        """By positions, or by a mask."""
        per_cell = {name: getattr(self, name) for name in ("values", "marks", "low", "high")}
        taken: dict[str, Any] = {name: column.take(cells) for name, column in per_cell.items() if column is not None}
        rows = None if self.rows is None else self.rows[cells]
        return replace(self, dimensions=[each.take(cells) for each in self.dimensions], rows=rows, **taken)
