"""A cube gathered one figure at a time, by a publisher whose rows each settle what their figures mean."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from firstyear.loaders.files import InputFile
from firstyear.loaders.labels.ages import INFANT, Band
from firstyear.loaders.labels.categories import SEXES
from firstyear.loaders.labels.key_headers import key_role, roles_in
from firstyear.loaders.labels.numbers import Number
from firstyear.loaders.labels.periods import Period
from firstyear.loaders.labels.spelling import plain
from firstyear.loaders.options import Options
from firstyear.loaders.reading import Reading
from firstyear.loaders.tables.column import Column
from firstyear.loaders.tables.cube import Area, Cube, Dimension
from firstyear.loaders.tables.dataset import settled


class Part(NamedTuple):
    """One of the things that a subgroup is cut by."""

    name: str  # The file's name for the dimension, with which the subgroup is written.
    label: str
    dimension: str = ""  # Another name, where the file's would not show which dimension it is.
    category: str = ""  # The same for the label.


class Observation(NamedTuple):
    measure: str  # As `Dimension` describes it.
    place: str | Area | None  # None where the file names none.
    period: Period
    value: Number
    row: int | None = None
    sex: str = "total"
    age: Band | None = None
    born: Period | str | None = None
    month_unknown: bool = False
    cause: str = ""
    parts: tuple[Part, ...] = ()
    low: Number | None = None
    high: Number | None = None


def flagged(number: Number, *flags: str | None) -> Number:
    return number._replace(flag="; ".join(filter(None, (number.flag, *flags))) or None)


def reading_of(
    file: InputFile,
    where: Sequence[str],
    source: str,
    observations: Sequence[Observation],
    skipped: Counter[str] | None = None,
    order: Sequence[str] | None = None,
) -> Reading:
    """`order` is that of the parts of a subgroup, by their names. It is alphabetical unless given."""
    columns: dict[str, Column[Any]] = dict(
        zip(Observation._fields, map(Column.of, zip(*observations, strict=True)), strict=True)
    )
    dimensions = [
        settled("measure", "measure", columns["measure"], str),
        settled("year", "period", columns["period"], lambda period: period, _label),
        settled("sex", "sex", columns["sex"], str),
    ]
    if any(columns["age"].values):
        columns["age"] = columns["age"].map(lambda band: band or INFANT)
    if any(columns["place"].values):
        dimensions.insert(0, settled("place", "place", columns["place"], lambda place: place, _label))
    columns["month_unknown"] = columns["month_unknown"].map(lambda is_unknown: "unknown" if is_unknown else None)
    for name, role in (("age", "age"), ("born", "birth_year"), ("month_unknown", "month"), ("cause", "cause")):
        if any(columns[name].values):
            dimensions.append(settled(role, role, columns[name], lambda value: value or "total", _label))  # type: ignore[arg-type]
    dimensions += _subgroups(columns["parts"], order)
    last_row = max(filter(None, columns["row"].values), default=0)  # What was summed or filled in counts as no row.
    cube = Cube(dimensions, columns["value"], columns["row"].array(lambda row: row or last_row, np.int64))
    if any(columns["low"].values + columns["high"].values):
        cube.low, cube.high = (columns[name].map(lambda limit: limit or "") for name in ("low", "high"))
    cube.skipped = skipped or Counter()
    return reading_of_cube(file, [_in_own_words(entry, cube) for entry in where], source, cube)


def reading_of_cube(file: InputFile, where: Sequence[str], source: str, cube: Cube) -> Reading:
    """Of the options only --where applies, since the publisher has settled all else."""
    import pyarrow as pa

    from firstyear.loaders.tables.interpret import readings_of

    (reading,) = readings_of(file, Options(where=tuple(where)), cube, source=source)
    # A total over one category repeats it, as it should.
    reading.findings = [finding for finding in reading.findings if finding.rule != "repeated_cells"]
    rates = reading.tables.get("published_rates")
    if rates is not None and not any(each.role == "age" for each in cube.dimensions):  # The file wrote no age.
        blank = pa.nulls(rates.num_rows, pa.string())
        reading.tables["published_rates"] = rates.set_column(rates.column_names.index("age"), "age", blank)
    return reading


def _in_own_words(entry: str, cube: Cube) -> str:
    """A --where that has the file's name for the place, year, sex, age or cause, and perhaps for its value."""
    name, sign, value = re.split("(!?=|$)", entry, maxsplit=1)
    roles = [key_role(name), *roles_in(name)]
    if any(plain(each.name) == plain(name) for each in cube.dimensions):
        roles = [each.role for each in cube.dimensions if plain(each.name) == plain(name)]
    found = (each for role in roles for each in cube.dimensions if each.role == role != "subgroup")
    if (dimension := next(found, None)) is None:
        return entry
    if dimension.role == "place":
        spelt = {
            plain(word or ""): label
            for label, area in dimension.meanings.items()
            if isinstance(area, Area)
            for word in area[:3]
        }
    else:
        spelt = SEXES if dimension.role == "sex" else {}
    return f"{dimension.name}{sign}{spelt.get(plain(value), value)}"


def _label(value: str | Area | Period | Band | None) -> str:
    return value if isinstance(value, str) else value[0] if value else "total"


def _subgroups(parts: Column[tuple[Part, ...]], order: Sequence[str] | None) -> list[Dimension]:
    named = {part.name: part.dimension or part.name for own in parts.values for part in own}

    def dimension(name: str) -> Dimension:
        column = parts.map(lambda own: next((part for part in own if part.name == name), None))
        return settled(
            named[name],
            "subgroup",
            column,
            lambda part: f"{name}: {part.label}" if part else "",
            lambda part: part.category or part.label if part else "total",
        )

    return [dimension(name) for name in sorted(named, key=order.index if order else lambda name: f"{name}: ")]
