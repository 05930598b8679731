"""Each cell's subgroup, and what each subgroup is made of."""

from __future__ import annotations

from firstyear.loaders.labels.categories import NOT_APPLICABLE, totals_among
from firstyear.loaders.labels.groups import BANDED, Group, dimension_from_labels, dimension_of, group_of
from firstyear.loaders.labels.key_headers import key_role
from firstyear.loaders.labels.spelling import plain
from firstyear.loaders.tables.column import Column
from firstyear.loaders.tables.cube import Dimension
from firstyear.loaders.tables.table_reading import Job

Parts = dict[str, list[Group]]  # By subgroup.


def subgroups_of(job: Job, dimensions: list[Dimension], size: int) -> tuple[Column[str], Parts]:
    """`Urban` from one dimension, and `Residence: Urban; Race: White` from several, or in a file of several tables."""
    joined: Column[tuple[tuple[str, Group], ...]] = Column.constant((), size)
    used = set()
    for dimension in dimensions:
        standard = dimension.name if (standard := standard_name(dimension)) in used and dimension.name else standard
        used.add(standard)
        parts = _parts(dimension, standard, is_prefixed=len(dimensions) > 1 or job.subgroups is not None)
        joined = joined.pair(dimension.labels.map(parts.get)).map(
            lambda pair: (*pair[0], pair[1]) if pair[1] else pair[0]
        )
    made_of: Parts = {}

    def name(parts: tuple[tuple[str, Group], ...]) -> str:
        if not parts:
            return "all"
        text = "; ".join(text for text, _ in parts)
        if job.subgroups is not None:  # `40 and over` in one table is `40 & over` in the next.
            text = job.subgroups.setdefault(frozenset(_identity(*part) for part in parts), text)
        made_of.setdefault(text, [each for _, group in parts for each in _named_parts(group)])
        return text

    return joined.map(name), made_of


def standard_name(dimension: Dimension) -> str:
    if dimension.name in BANDED:
        return dimension.name
    shown = dimension_of(dimension.name) or dimension.standard or dimension_from_labels(dimension.labels.values[:1000])
    return shown or dimension.name or "group"


def _parts(dimension: Dimension, standard: str, *, is_prefixed: bool) -> dict[str, tuple[str, Group]]:
    labels = dimension.labels.values
    prefix = f"{dimension.name or standard}: " if is_prefixed else ""
    totals = totals_among(labels) or {label for label in labels if plain(label) in NOT_APPLICABLE and len(label) > 3}
    among = labels if len(labels) < 200 else ()
    texts = {
        label: dimension.meanings.get(label, prefix + label if label and label not in totals else "")
        for label in labels
    }
    return {label: (text, group_of(standard, label, among)) for label, text in texts.items() if text}


def _named_parts(group: Group) -> list[Group]:
    """A label may name its own dimensions, as in `Residence: Urban; Race: White`."""
    parts = [part.partition(": ") for part in group.category.split("; ")]
    if (
        key_role(group.dimension) != "subgroup"
        or dimension_of(group.dimension)
        or not all(label for _, _, label in parts)
    ):
        return [group]
    return [group_of(dimension_of(name) or name, label) for name, _, label in parts]


def _identity(text: str, group: Group) -> object:
    if group.from_value is not None:
        return group.dimension, group.from_value, group.to_value
    return plain(group.dimension), plain(text.rpartition(": ")[2])
