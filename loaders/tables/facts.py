"""One measure's figures in long form, a value and its keys for every cell, and the account of rows left out."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from firstyear.loaders.labels.numbers import Number
from firstyear.loaders.tables.column import Column, bins_of, groups_of
from firstyear.loaders.tables.cube import Cube
from firstyear.warehouse.errors import Choice, InputError, Question

_MOST_LEFT_OUT = 5
_KEYS = ("source", "place", "period", "month_unknown", "sex", "subgroup", "age", "born", "cause")


def _scaled(figure: tuple[Number, float]) -> float | None:
    number, scale = figure
    return number.value if number.value is None or scale == 1 else float(np.round(number.value * scale, 6))


class Ledger:
    """Why each row of the file gave no figure. Where a cube has no rows, each cell counts as one."""

    def __init__(self, cube: Cube) -> None:
        self.is_numbered = cube.rows is not None
        if cube.rows is None:
            cube.rows = np.arange(len(cube), dtype=np.int32)
        self._reasons = {"": 0, "no figures": 1}
        self._reason = np.zeros(cube.rows.max(initial=0) + 1, np.int32)
        self._reason[cube.rows] = 1
        self._before = cube.skipped

    def skip(self, rows: np.ndarray, reason: str) -> None:
        """Record why, in case nothing else in these rows is kept."""
        self._reason[rows] = self._reasons.setdefault(reason, len(self._reasons))

    def mask(self, rows: list[np.ndarray]) -> np.ndarray:
        found = np.zeros(len(self._reason), bool)
        for each in rows:
            found[each] = True
        return found

    def skipped(self, kept: list[np.ndarray]) -> Counter[str]:
        counts = np.bincount(self._reason[~self.mask(kept)], minlength=len(self._reasons)).tolist()
        return self._before + Counter(
            {reason: rows for reason, rows in zip(self._reasons, counts, strict=True) if reason}
        )


@dataclass
class Facts:
    """The columns start as labels, and `keys` and `times` replace each with what it means."""

    measure: str  # births, deaths, population, stillbirths, perinatal or rate
    ledger: Ledger
    rows: np.ndarray
    columns: dict[str, Column[Any]]
    references: dict[str, str] = field(default_factory=dict)  # By role, what --where calls its column.

    def __getitem__(self, name: str) -> Column[Any]:
        return self.columns[name]

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def values(self) -> np.ndarray:
        """As printed, with NaN for a missing one."""
        return self["number"].array(lambda number: number.value, float)

    @property
    def distinct(self) -> list[float]:
        """The known ones among `values`, which spares most checks a look at every cell."""
        return [number.value for number in self["number"].values if number.value is not None]

    @property
    def known(self) -> np.ndarray:
        return self["number"].where(lambda number: number.value is not None)

    @property
    def counts(self) -> Column[float | None]:
        """The values in ones, where they were printed in thousands or the like."""
        return self["number"].pair(self["heading"].map(lambda heading: heading.scale or 1)).map(_scaled)

    @property
    def blank(self) -> np.ndarray:
        return self["number"].where(lambda number: number.value is None and number.flag == "missing")

    def cells(self) -> np.ndarray:
        """A number for each figure, which is the same where all the keys are."""
        return groups_of((self[key] for key in _KEYS), len(self))

    def sets(self, across: str) -> np.ndarray:
        """The same for the figures of one event that differ only in one key."""
        events = self["heading"].map(lambda heading: heading.event)
        return bins_of([events, *(self[key] for key in _KEYS if key != across)], len(self))

    def row(self, position: int) -> int | None:
        return int(self.rows[position]) if self.ledger.is_numbered else None

    def only(self, wanted: np.ndarray) -> Facts:
        if wanted.dtype == bool and wanted.all():
            return Facts(self.measure, self.ledger, self.rows, dict(self.columns), self.references)
        columns = {name: column.take(wanted) for name, column in self.columns.items()}
        return Facts(self.measure, self.ledger, self.rows[wanted], columns, self.references)

    def drop(self, unwanted: np.ndarray, reason: str) -> None:
        if unwanted.any():
            self.ledger.skip(self.rows[unwanted], reason)
            kept = self.only(~unwanted)
            self.rows, self.columns = kept.rows, kept.columns

    def read(self, column: Column[Any], meaning: Callable[[Any], Any], role: str = "") -> Column[Any]:
        """The meaning of each label. A refusal gains its row, and for a few labels of a `role`, a way to skip them."""
        refused: dict[Any, InputError] = {}

        def attempt(label: Any) -> Any:
            try:
                return meaning(label) if len(refused) <= _MOST_LEFT_OUT else None
            except InputError as error:
                refused[label] = error
                return None

        meanings = column.map(attempt)
        if not refused:
            return meanings
        first = column.first(self.rows)
        label = min(refused, key=first.__getitem__)
        error, row = refused[label], first[label] if self.ledger.is_numbered else None
        choices = list(error.choices) if isinstance(error, Question) else []
        labels = [each if isinstance(each, str) else each[-1] for each in refused]
        if role in self.references and len(refused) <= _MOST_LEFT_OUT and len(refused) < len(column.values):
            where = tuple(dict.fromkeys(f"{self.references[role]}!={each}" for each in labels))
            choices.append(Choice("such rows are to be left out", {"where": where}))
        raise Question(error.file, error.problem, error.remedy, choices, row=row) from None
