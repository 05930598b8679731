"""What JSON-stat, SDMX and PC-Axis have in common: a table whose categories have a code as well as a label."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from operator import attrgetter
from typing import Any, NamedTuple, TypeVar

import numpy as np

from firstyear.loaders.files import InputFile
from firstyear.loaders.labels.categories import TOTAL
from firstyear.loaders.labels.mapping import Mapping
from firstyear.loaders.labels.numbers import missing_flag
from firstyear.loaders.labels.spelling import plain
from firstyear.loaders.options import Options
from firstyear.loaders.reading import Finding, Reading
from firstyear.loaders.tables.column import Column
from firstyear.loaders.tables.cube import Cube, Dimension, Role
from firstyear.warehouse.errors import InputError

T = TypeVar("T", bound=Hashable)

_AGE_UNITS = {"H": "hour", "D": "day", "W": "week", "M": "month", "Y": "year"}
_AGE_FORMS = {"_LT": "less than {}", "_LE": "up to {}", "_GE": "{} and over"}


class Term(NamedTuple):
    """A category. Where the file gives only a code or only a label, both hold it."""

    code: str = ""
    label: str = ""

    def __str__(self) -> str:
        return self.label

    @property
    def is_total(self) -> bool:
        return self.code in ("", "_T", "_Z", "T", "TOTAL") or plain(self.label) in TOTAL

    @property
    def age(self) -> str | None:
        """SDMX's code for an age, in words: `1-6 days` for D1T6 or D1-6, and `less than 1 year` for Y_LT1."""
        parts = re.fullmatch(r"([HDWMY])(_LT|_LE|_GE)?(\d+)(?:[-T](\d+))?", self.code)
        if not parts:
            return None
        span = "-".join(filter(None, parts.groups()[2:]))
        return _AGE_FORMS.get(parts[2], "{}").format(f"{span} {_AGE_UNITS[parts[1]]}{'s' * (span != '1')}")


@dataclass
class Dataset:
    """Attributes have SDMX's names: UNIT_MEASURE, UNIT_MULT, OBS_STATUS, LOWER_BOUND and UPPER_BOUND."""

    terms: dict[str, Column[Term]]  # Dimensions and attributes, by their identifiers.
    dimensions: list[str]
    values: Column[str]
    rows: np.ndarray | None = None
    names: dict[str, str] = field(default_factory=dict)  # Of the dimensions that have one besides the identifier.
    roles: dict[str, Role] = field(default_factory=dict)  # Where the format states them.
    code: str = ""
    title: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    dash_is_zero: bool = False
    skipped: Counter[str] = field(default_factory=Counter)  # Observations, by the reason.

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, identifier: str) -> Column[Term]:
        """Blank where the dataset has no such dimension or attribute."""
        return self.terms[identifier] if identifier in self.terms else Column.constant(Term(), len(self))

    def take(self, cells: np.ndarray) -> Dataset:
        terms = {identifier: column.take(cells) for identifier, column in self.terms.items()}
        rows = None if self.rows is None else self.rows[cells]
        return replace(self, terms=terms, values=self.values.take(cells), rows=rows)

    def cube(self) -> Cube:
        """The labels alone, with their meaning left open."""
        stated = Counter(self.roles.values())
        dimensions = []
        for identifier in self.dimensions:
            role = self.roles.get(identifier)
            role = role if role in ("measure", "ignore") or (role and stated[role] == 1) else None
            dimensions.append(Dimension(self.names.get(identifier, identifier), labels_of(self[identifier]), role))
        for identifier, name in (("UNIT_MEASURE", "Unit"), ("UNIT_MULT", "Unit multiplier")):
            if identifier not in self.dimensions and any(term.label for term in self[identifier].values):
                dimensions.append(Dimension(name, self[identifier].map(str), "measure"))
        marks = self["OBS_STATUS"].map(str)
        hidden = marks.map(lambda mark: "suppressed" if re.search("(?i)confiden|suppress", mark) else "")
        values = self.values.pair(hidden).map(lambda pair: pair[1] if pair[1] and missing_flag(pair[0]) else pair[0])
        marks = marks.map(lambda mark: "" if missing_flag(mark) == "missing" else mark)
        marks = marks.pair(hidden).map(lambda pair: pair[1] or pair[0])
        cube = Cube(dimensions, values, self.rows, marks, title=self.title, notes=self.notes)
        if "LOWER_BOUND" in self.terms or "UPPER_BOUND" in self.terms:
            cube.low, cube.high = self["LOWER_BOUND"].map(str), self["UPPER_BOUND"].map(str)
        cube.dash_is_zero, cube.skipped = self.dash_is_zero, self.skipped
        return cube

    def chosen(self, file: InputFile, options: Options) -> Dataset:
        """The cells that --where asks for, by a dimension's identifier or name, and a category's code or label."""
        if not options.where:
            return self
        from firstyear.loaders.tables import told
        from firstyear.loaders.tables.table_reading import Job

        named = [
            (name, column)
            for key, column in self.terms.items()
            for name in dict.fromkeys((key, self.names.get(key, key)))
        ]
        codes, labels = (
            Cube([Dimension(name, column.map(attrgetter(side))) for name, column in named], self.values)
            for side in ("code", "label")
        )
        wanted = told.wanted_cells(Job(file, options, Mapping()), codes, labels)
        return replace(self.take(wanted), skipped=self.skipped + Counter({"left out by --where": int((~wanted).sum())}))


def multiplier(power: str) -> str:
    """A power of ten in words. A multiplier that is in words already stays so."""
    return {"0": "", "Units": "", "3": "thousands", "6": "millions"}.get(
        power, f"times 1e{power}" if power.isdigit() else power
    )


def crossed(axes: dict[str, list[Term]], positions: np.ndarray) -> dict[str, Column[Term]]:
    """The categories of the cells at these positions, where the last dimension changes fastest."""
    columns = {}
    for identifier, terms in reversed(axes.items()):
        positions, index = np.divmod(positions, len(terms))
        columns[identifier] = Column.coded(terms, index)
    return dict(reversed(columns.items()))


def labels_of(column: Column[T], label: Callable[[T], str] = str) -> Column[str]:
    """Two categories with one label are told apart by their codes, or else by a number."""
    labels = [label(value) for value in column.values]
    uses = Counter(labels)
    apart = (
        text if uses[text] == 1 else f"{text} ({value.code if isinstance(value, Term) else number})"
        for number, (text, value) in enumerate(zip(labels, column.values, strict=True), 1)
    )
    return Column.coded(list(apart), column.codes)


def settled(
    name: str, role: Role, column: Column[T], meaning: Callable[[T], Any], label: Callable[[T], str] = str
) -> Dimension:
    """A dimension whose publisher knows what each of its categories means."""
    labels = labels_of(column, label)
    first = column.first(np.arange(len(column)))
    return Dimension(name, labels, role, {labels.at(first[value]): meaning(value) for value in column.values})


def readings(
    file: InputFile, options: Options, datasets: Iterable[Dataset], findings: Sequence[Finding] = ()
) -> list[Reading]:
    """Each dataset that is understood. The rest are listed with the reason."""
    from firstyear.loaders.tables.interpret import readings_of
    from firstyear.loaders.tables.sharing import Part, share_sources

    parts, refusals = [], []
    for number, dataset in enumerate(datasets, 1):
        name = "".join(dataset.title[:1]) or dataset.code or f"dataset {number}"
        try:
            found = readings_of(file, replace(options, where=()), dataset.chosen(file, options).cube())
            parts += [Part(name, reading, tuple(dataset.dimensions)) for reading in found]
        except InputError as error:
            refusals.append((name, error))
    if not parts:
        raise refusals[0][1]
    found = share_sources(file, parts)
    for name, refusal in refusals:
        message = f"{file.name}: the dataset {name!r} was left out, since {refusal.problem}."
        found[0].findings.append(Finding("table_left_out", "warning", message))
    found[0].findings += findings
    return found
