"""All that one version of a table says: its cells, and the totals that they add up to."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from functools import cache, partial
from typing import NamedTuple

from firstyear.warehouse.udfs.revisions.boxes import Axis, Box, holds

_ROUNDING = 0.0002  # Rounded parts may miss their total by half a unit each, up to this share of it.
_NEGLIGIBLE = 0.00001  # Two files of one office differ by a few births in millions, which moves no printed rate.


class Figure(NamedTuple):
    amount: float
    cells: frozenset[Box]  # The stated cells that it rests on.


class Split(NamedTuple):
    """A box cut along one axis into the largest parts that are known."""

    whole: Box
    parts: list[Box]
    rest: Box  # The box of what they leave out, or 0.
    is_full: bool  # Whether they leave out nothing but the unknown.


def differ(one: Figure, other: Figure) -> bool:
    parts = max(len(one.cells), len(other.cells))
    slack = min(parts / 2, _ROUNDING * max(one.amount, other.amount)) if parts > 1 else 0
    return abs(one.amount - other.amount) > max(0.5, slack, _NEGLIGIBLE * one.amount)


def total(figures: Iterable[Figure]) -> Figure:
    figures = list(figures)
    return Figure(sum(each.amount for each in figures), frozenset().union(*(each.cells for each in figures)))


def splits(axis: Axis, boxes: Iterable[Box]) -> Iterator[Split]:
    """Each whole of the axis that has some of `boxes` inside it."""
    rows: dict[int, list[int]] = defaultdict(list)
    for box in boxes:
        rows[box & ~axis.bits].append(box & axis.bits)
    cuts = cache(partial(_cuts, axis.wholes))  # Most rows of a table have the same labels.
    for others, labels in rows.items():
        for whole, parts, left in cuts(frozenset(labels)):
            yield Split(
                others | whole, [others | part for part in parts], left and others | left, holds(axis.unknown, left)
            )


def _cuts(wholes: tuple[int, ...], labels: frozenset[int]) -> list[tuple[int, list[int], int]]:
    """Each whole with its largest parts and what they leave."""
    cuts, largest_first = [], sorted(labels, key=lambda label: (-label.bit_count(), label))
    for whole in wholes:
        left, parts = whole, []
        for label in largest_first if whole.bit_count() > 1 else ():
            if label != whole and holds(left, label):
                left ^= label
                parts.append(label)
        if parts:
            cuts.append((whole, parts, left))
    return cuts


def figures_of(cells: Mapping[Box, float | None], axes: Iterable[Axis]) -> dict[Box, Figure]:
    """The stated counts, and each total that is not stated but whose parts all are. Its unknown part is then zero."""
    figures = {box: Figure(amount, frozenset([box])) for box, amount in cells.items() if amount is not None}
    for axis in axes:
        for split in list(splits(axis, figures)) if axis.is_closed else ():
            if split.is_full and split.whole not in figures and split.rest not in cells:
                figures[split.whole] = summed = total(figures[part] for part in split.parts)
                if split.rest:
                    figures.setdefault(split.rest, Figure(0.0, summed.cells))
    return figures
