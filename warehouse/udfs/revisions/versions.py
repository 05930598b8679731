"""What becomes of a table's earlier cells when a later load revises it, or adds to it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from firstyear.warehouse.udfs.revisions.boxes import Axis, Box, Space, holds
from firstyear.warehouse.udfs.revisions.figures import Figure, differ, figures_of, splits, total
from firstyear.warehouse.udfs.revisions.index import Index

Cells = Mapping[Box, float | None]
Comparisons = dict[Box, tuple[Figure, Figure]]  # The earlier figure and the later.


def compare(old: Cells, new: Cells, axes: Sequence[Axis]) -> Comparisons:
    """Every figure that both versions give, by a cell, a sum, or a total less its parts."""
    before, after = figures_of(old, axes), figures_of(new, axes)
    both = {box: (before[box], after[box]) for box in before.keys() & after.keys()}
    for axis in axes:
        for whole, parts, rest, _ in list(splits(axis, both)) if axis.adds_up else ():
            if rest and whole in both and rest not in both:
                left = [total([both[whole][side], *(_negated(both[part][side]) for part in parts)]) for side in (0, 1)]
                both[rest] = left[0], left[1]
    return both


def _negated(figure: Figure) -> Figure:
    return figure._replace(amount=-figure.amount)


def contradicted(space: Space, axes: Sequence[Axis], old: Cells, new: Cells, both: Comparisons) -> set[Box]:
    """The earlier cells that are of another version than the later load's.

    A cell goes with the smallest figure around it that both versions give: it stays if that is unchanged.
    """
    changed = {box for box, pair in both.items() if differ(*pair)}
    after = figures_of(new, axes)
    of_new, of_changed, of_both = (Index(axes, boxes) for boxes in (new, changed, both))

    def is_outdated(box: Box) -> bool:
        if any(space.cross(box, other) for other in of_new.meeting(box)):
            return True
        if box in both:
            return box in changed
        if box in after:  # A withheld count that the later load gives by other means.
            return True
        if any(of_changed.inside(box)):
            return True
        if not any(of_changed.meeting(box)):
            return False
        around = list(of_both.around(box))
        closest = [outer for outer in around if not any(inner != outer and holds(outer, inner) for inner in around)]
        return not closest or not changed.isdisjoint(closest)

    return {box for box in old if box not in new and is_outdated(box)}


def left_over(axes: Sequence[Axis], cells: Cells, loads: Mapping[Box, int], fresh: set[Box]) -> set[Box]:
    """The oldest cells of the sums that fail once the `fresh` cells stand beside the others."""
    gone: set[Box] = set()
    while True:
        figures = figures_of({box: amount for box, amount in cells.items() if box not in gone}, axes)
        failed = [
            (figures[whole].cells, summed.cells)
            for axis in axes
            for whole, parts, _, is_full in (splits(axis, figures) if axis.adds_up else ())
            if whole in figures
            and differ(figures[whole], summed := total(figures[part] for part in parts))
            and ((is_full and axis.is_closed) or summed.amount > figures[whole].amount)
        ]
        index = Index(axes, figures)
        failed += [
            (figures[outer].cells, frozenset([inner]))
            for inner in cells.keys() & figures.keys()
            for outer in index.around(inner)
            if figures[inner].amount > figures[outer].amount + 0.5
        ]
        outdated: set[Box] = set()
        for sides in failed:
            involved = sides[0] | sides[1]
            oldest = min(loads[box] for box in involved)
            if not fresh.isdisjoint(involved) and any(loads[box] > oldest for box in involved):
                outdated |= next(filter(None, ({box for box in side if loads[box] == oldest} for side in sides)))
        if not outdated:
            return gone
        gone |= outdated


def add(space: Space, axes: Sequence[Axis], old: Cells, new: Cells) -> tuple[dict[Box, float | None], set[Box]]:
    """The cells of both whose sums can be told, and those cells whose events are then in none.

    The added load holds all the events that it adds, so it adds nothing where it has no cell.
    """
    before, added = figures_of(old, axes), figures_of(new, axes)
    of_added, of_old = Index(axes, boxes := added.keys() | new.keys()), Index(axes, old)
    largest = Index(axes, (box for box in boxes if all(other == box for other in of_added.around(box))))

    def summed(box: Box) -> float | None:
        pieces = {other & box for other in largest.meeting(box)}
        earlier = before[box].amount if box in before else None
        if not any(of_old.meeting(box)):
            earlier = 0.0
        if box in added:
            pieces = {box}
        if earlier is None or not pieces <= added.keys() or not _are_apart(space, pieces):
            return None
        return earlier + sum(added[piece].amount for piece in pieces)

    sums = {box: summed(box) for box in old.keys() | new.keys()}
    withheld = {box for cells in (old, new) for box, amount in cells.items() if amount is None}
    kept = {box: amount for box, amount in sums.items() if amount is not None or box in withheld}
    told = Index(axes, figures_of(kept, axes).keys() | kept.keys())
    lost = {box for box in sums if not any(told.around(box))}
    # Where the two are split in different ways, the smallest totals that they share become cells.
    for box in sorted(before.keys() | added.keys(), key=lambda box: (box.bit_count(), box)):
        if any(holds(box, other) for other in lost) and space.key_of(box) and (amount := summed(box)) is not None:
            kept[box] = amount
            lost = {other for other in lost if not holds(box, other)}
    return kept, lost


def _are_apart(space: Space, boxes: set[Box]) -> bool:
    sure = [axis for axis in space.axes if axis.adds_up]
    return all(any(not one & other & axis.bits for axis in sure) for one in boxes for other in boxes if one < other)
