"""Finding the boxes around, inside or across a box, without trying each of thousands."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence

from firstyear.warehouse.udfs.revisions.boxes import Axis, Box, holds

_Test = Callable[[int, int], object]  # Of a box's label on one axis, and the label that is asked about.


def _lies_inside(label: int, asked: int) -> bool:
    return holds(asked, label)


class Index:
    """On each axis, a label has a bit for each box that bears it. A box passes a test where its labels all do."""

    def __init__(self, axes: Sequence[Axis], boxes: Iterable[Box]) -> None:
        self._boxes = list(boxes)
        self._bearers: dict[int, dict[int, int]] = {axis.bits: defaultdict(int) for axis in axes}
        for number, box in enumerate(self._boxes):
            for bits, bearers in self._bearers.items():
                bearers[box & bits] |= 1 << number
        self._passing: dict[tuple[_Test, int], int] = {}

    def around(self, box: Box) -> Iterator[Box]:
        return self._find(box, holds)

    def inside(self, box: Box) -> Iterator[Box]:
        return self._find(box, _lies_inside)

    def meeting(self, box: Box) -> Iterator[Box]:
        return self._find(box, int.__and__)

    def _find(self, box: Box, test: _Test) -> Iterator[Box]:
        found = -1
        for bits, bearers in self._bearers.items():
            if (key := (test, box & bits)) not in self._passing:
                self._passing[key] = sum(own for label, own in bearers.items() if test(label, box & bits))
            found &= self._passing[key]
        while found:
            yield self._boxes[last := found.bit_length() - 1]
            found ^= 1 << last
