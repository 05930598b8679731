"""The cells of one measure, with the labels of their dimensions and of their series as one set of keys."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from firstyear.loaders.files import spill
from firstyear.loaders.labels.ages import Band
from firstyear.loaders.labels.categories import is_total
from firstyear.loaders.labels.headings import Heading, is_infancy, span_of
from firstyear.loaders.labels.numbers import Kind, Number, Numbers, flag_of, missing_flag, with_limits
from firstyear.loaders.labels.periods import Period
from firstyear.loaders.labels.spelling import plain
from firstyear.loaders.tables import told
from firstyear.loaders.tables.column import Column, count_of
from firstyear.loaders.tables.cube import Area, Cube, Dimension
from firstyear.loaders.tables.facts import Facts, Ledger
from firstyear.loaders.tables.meaning.definitions import definition_of
from firstyear.loaders.tables.meaning.roles import Roles
from firstyear.loaders.tables.meaning.series import Series
from firstyear.loaders.tables.table_reading import Job

_KEYS = ("source", "place", "code", "region", "period", "month", "sex", "age", "birth_year", "birth_month", "cause")
_NO_NUMBER = Number(None)


@dataclass
class Meaning:
    """A cube, and what has been made of it."""

    cube: Cube
    roles: Roles
    subgroups: Column[str]
    limits: dict[str, np.ndarray]
    ledger: Ledger


def melt(job: Job, meaning: Meaning, found: list[Series]) -> Facts:
    """`found` are the series of one measure. A key is None where nothing gives it."""
    cube, cells = meaning.cube, np.concatenate([series.cells for series in found])
    headings = Column.concat([Column.constant(series.heading, len(series.cells)) for series in found])
    assert cube.rows is not None
    facts = Facts(found[0].heading.measure, meaning.ledger, spill.kept(cube.rows[cells]), {"heading": headings})
    for role in _KEYS:
        dimension = meaning.roles.one(role)
        labels = _labels(dimension).take(cells) if dimension else Column.constant(None, len(cells))
        if dimension and (reference := told.reference(cube, dimension)):
            facts.references[role] = reference
        if role == "age" and dimension:
            labels = _ages(meaning, dimension, cells, headings, labels)
        elif any(getattr(heading, role, None) for heading in headings.values):
            labels = headings.pair(labels).map(lambda pair, role=role: _own_first(getattr(pair[0], role), pair[1]))  # type: ignore[misc]
        facts.columns[role] = labels
    if (defined := meaning.roles.one("definition")) and facts.measure in ("stillbirths", "perinatal", "rate"):
        facts.columns["definition"] = defined.labels.take(cells).map(definition_of)
    facts.columns |= {"subgroup": meaning.subgroups.take(cells), "flag": _flags(meaning, cells)}
    _read_numbers(job, meaning, facts, cells, found[0].numbers)
    return facts


def _labels(dimension: Dimension) -> Column[Any]:
    def meant(label: str) -> Any:
        said = dimension.meanings.get(label, label)
        if isinstance(said, Period):
            return said.label.replace("-", "M") if said.is_month else said.label
        if dimension.role == "place" and label in dimension.meanings and isinstance(said, str) and is_total(said):
            return Area(said)
        return str(said) if isinstance(said, int) else said

    return dimension.labels.map(meant) if dimension.meanings else dimension.labels


def _own_first(own: str | None, label: Any) -> Any:
    return label if own is None or (own == "total" and label) else own


def _ages(
    meaning: Meaning, dimension: Dimension, cells: np.ndarray, headings: Column[Heading], labels: Column[Any]
) -> Column[Any]:
    """`Infant deaths` beside a dimension of ages are those of each age. A figure that only repeats along it is not."""
    repeats = False
    if len(labels.values) > 1 and any(
        heading.age and not (is_infancy(heading.age) and heading.form != "rate") for heading in headings.values
    ):
        others: list[Column[Any]] = [
            headings,
            *(each.labels.take(cells) for each in meaning.roles.keys if each is not dimension),
        ]
        values = meaning.cube.values.take(cells)
        filled = values.where(
            lambda cell: cell.value is not None if isinstance(cell, Number) else not missing_flag(cell)
        )
        columns = [column.take(filled) for column in (values, *others)]
        repeats = count_of(columns, int(filled.sum())) == count_of(columns[1:], int(filled.sum())) < filled.sum()

    def age(pair: tuple[Heading, Any]) -> Any:
        heading, label = pair
        if heading.age is None:
            return label
        if isinstance(label, Band):
            return label if is_infancy(heading.age) else heading.age
        if repeats and (heading.form == "rate" or not is_infancy(heading.age)):
            return heading.age
        if not label or is_total(label):
            return (
                label
                if label and is_infancy(heading.age) and heading.form != "rate" and "ages" not in plain(label)
                else heading.age
            )
        own, other = span_of(heading.age), span_of(label)
        return heading.age if own and other and other[0] <= own[0] and own[1] <= other[1] and own != other else label

    return headings.pair(labels).map(age)


def _flags(meaning: Meaning, cells: np.ndarray) -> Column[str]:
    marks = meaning.cube.marks
    flags = marks.take(cells).map(flag_of) if marks is not None else Column.constant("", len(cells))
    for dimension in meaning.roles.all("flag"):
        own = (
            _labels(dimension)
            .take(cells)
            .map(lambda label: "" if plain(label) in ("a", "normal value", "normal", "undefined") else label)
        )
        flags = flags.pair(own).map(lambda pair: "; ".join(dict.fromkeys(filter(None, pair))))
    return flags


def _read_numbers(job: Job, meaning: Meaning, facts: Facts, cells: np.ndarray, numbers: Numbers) -> None:
    cube, kinds = meaning.cube, facts["heading"].map(_kind)
    translations = job.mapping.values.get("figures", {})

    def read(texts: Column[Any]) -> Column[Number]:
        def number(cell: Any, kind: Kind) -> Number:
            return cell if isinstance(cell, Number) else numbers.read(cell, None, kind)

        texts = told.translated(texts, translations)
        if len(kinds.values) == 1:
            return facts.read(texts, lambda cell: number(cell, kinds.values[0]))
        return facts.read(texts.pair(kinds), lambda pair: number(*pair))

    values = cube.values.take(cells)
    packed = {cell: parts for cell in values.values if isinstance(cell, str) and (parts := with_limits(cell))}
    facts.columns["number"] = read(
        values.map(lambda cell: packed[cell][0] if cell in packed else cell) if packed else values
    )
    facts.columns["is_read"] = Column.constant(any(isinstance(cell, Number) for cell in values.values[:50]), len(cells))
    for at, (side, given) in enumerate((("low", cube.low), ("high", cube.high)), 1):
        if facts.measure != "rate":
            continue
        if given is not None:
            facts.columns[side] = read(given.take(cells))
        elif side in meaning.limits:
            others = meaning.limits[side][cells]
            codes = np.where(others < 0, len(cube.values.values), cube.values.codes[others])
            facts.columns[side] = read(Column.coded([*cube.values.values, ""], codes))
        elif packed:
            facts.columns[side] = read(values.map(lambda cell, at=at: packed[cell][at] if cell in packed else ""))  # type: ignore[misc]
        else:
            facts.columns[side] = Column.constant(_NO_NUMBER, len(cells))


def _kind(heading: Heading) -> Kind:
    if heading.form == "rate":
        return "rate" if (heading.per or 1000) <= 1000 else "any"
    return "count" if (heading.scale or 1) == 1 else "any"
