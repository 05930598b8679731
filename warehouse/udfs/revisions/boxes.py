"""The cells of one place as boxes, so that ages, sexes, months and subgroups nest and add up by one set of rules.

Each axis is cut into atoms that no cell divides, one bit each. A box is the union of its atoms on every axis, so it
holds another where it has all of the other's bits.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

from firstyear.warehouse.schema import FIRST_BIRTHDAY, INDICATOR_AGES

Box = int
Atoms = Iterable[Hashable]
UNKNOWN = object()  # The atom of the events that an axis leaves unplaced.
_OPEN_BAND = re.compile(r"[<>≤≥]|\b(under|over|less than|or more)\b", re.IGNORECASE)


class Key(NamedTuple):
    sex: str
    subgroup: str
    period: str
    month_unknown: bool
    birth_period: str
    cause: str
    age_from_days: float | None
    age_to_days: float | None


@dataclass(frozen=True)
class Axis:
    name: str
    bits: int
    unknown: int  # Parts fill a whole without this bit.
    wholes: tuple[int, ...]  # The labels that cells have, and the usual totals; the smallest first.
    is_closed: bool  # Whether its labels are known to be all that there are.
    adds_up: bool  # Whether its labels are known not to overlap in ways that their atoms do not show.


def holds(outer: Box, inner: Box) -> bool:
    return outer & inner == inner


@lru_cache(maxsize=4096)
def _terms(subgroup: str) -> dict[str, str]:
    """`Race: Black; urban` has a category of the dimension Race, and one of a dimension with no name."""
    terms: dict[str, list[str]] = defaultdict(list)
    for term in subgroup.split("; ") if subgroup != "all" else ():
        dimension, _, category = term.partition(": ") if ": " in term else ("", "", term)
        terms[dimension].append(category)
    return {dimension: "; ".join(categories) for dimension, categories in terms.items()}


def _years(period: str) -> range:
    return range(int(period[:4]), int(period[-4:] if len(period) == 9 else period[:4]) + 1)


class Space:
    """The axes that some cells need, and each cell's box."""

    def __init__(self, keys: Sequence[Key]) -> None:
        self.axes: list[Axis] = []
        self.boxes = dict.fromkeys(keys, 0)
        self._used = 0
        everyone = ["male", "female", UNKNOWN]
        sexes: dict[str, Atoms] = {"total": everyone, "unknown": [UNKNOWN]}
        self._add("sex", lambda key: (key.sex,), lambda sex: sexes.get(sex, [sex]), [everyone])
        self._add_time(keys)
        self._add_age(keys)
        self._add_cohort(keys)
        self._add_categories("cause", lambda key: None if key.cause == "all" else key.cause, adds_up=False)
        terms = {key: _terms(key.subgroup) for key in keys}
        for dimension in sorted({dimension for each in terms.values() for dimension in each}):
            categories = {key: each.get(dimension) for key, each in terms.items()}
            open_bands = {text for text in categories.values() if text and _OPEN_BAND.search(text)}
            nested = len({bool(re.search(r"[<≤]|under|less", text.lower())) for text in open_bands}) < len(open_bands)
            self._add_categories(f"subgroup {dimension}", categories.__getitem__, adds_up=not nested)

    def period_of(self, box: Box) -> str | None:
        """None for a stretch of time that is no period."""
        return self._periods.get(box & self.time.bits)

    def key_of(self, box: Box) -> Key | None:
        """The cell that a total would be. None for a box that no table could label."""
        sex, subgroups = self.axes[0].bits, sum(axis.bits for axis in self.axes if axis.name.startswith("subgroup"))
        labelled = (
            (sex, {"sex": "total"}),
            (subgroups, {"subgroup": "all"}),
            (self.cohort.bits, {"birth_period": "all"}),
            (sum(axis.bits for axis in self.axes if axis.name == "cause"), {"cause": "all"}),
        )
        fields: dict[str, Any] = {"period": self.period_of(box), "month_unknown": False}
        for bits, everyone in labelled:
            (name,) = everyone
            stated = (getattr(key, name) for key, own in self.boxes.items() if own & bits == box & bits)
            fields[name] = everyone[name] if holds(box, bits) else next(stated, None)
        band = self._bands.get(box & self.age.bits)
        if band is None or None in fields.values():
            return None
        return Key(**fields, age_from_days=band[0], age_to_days=band[1])

    def cross(self, one: Box, other: Box) -> bool:
        """Whether two boxes are alike but for age bands that cut across each other."""
        alike = (one ^ other) & ~self.age.bits == 0
        return alike and bool(one & other & self.age.bits) and one & other not in (one, other)

    def _add(
        self,
        name: str,
        label_of: Callable[[Key], tuple[Any, ...]],
        atoms_of: Callable[..., Atoms],
        totals: list[Atoms],
        closed: bool = True,
        adds_up: bool = True,
    ) -> Callable[[Atoms], int]:
        bit: dict[Hashable, int] = {}

        def mask(atoms: Atoms) -> int:
            return sum(bit.setdefault(atom, 1 << (self._used + len(bit))) for atom in atoms)

        mask_of = cache(lambda label: mask(atoms_of(*label)))
        labels = {key: mask_of(label_of(key)) for key in self.boxes}
        wholes = sorted({*labels.values(), *map(mask, totals)} - {0}, key=lambda whole: (whole.bit_count(), whole))
        unknown = sum(value for atom, value in bit.items() if UNKNOWN in (atom if isinstance(atom, tuple) else [atom]))
        self.axes.append(Axis(name, sum(bit.values()), unknown, tuple(wholes), closed, adds_up))
        self._used += len(bit)
        for key, label in labels.items():
            self.boxes[key] |= label
        return mask

    def _add_time(self, keys: Sequence[Key]) -> None:
        def atoms(period: str, month_unknown: bool = False) -> Atoms:
            months = [UNKNOWN] if month_unknown else [int(period[5:])] if len(period) == 7 else [*range(1, 13), UNKNOWN]
            return [(year, month) for year in _years(period) for month in months]

        years = sorted({str(year) for key in keys for year in _years(key.period)})
        mask = self._add("time", lambda key: (key.period, key.month_unknown), atoms, [atoms(year) for year in years])
        self.time = self.axes[-1]
        self._periods = {mask(atoms(period)): period for period in {*years, *(key.period for key in keys)}}

    def _add_age(self, keys: Sequence[Key]) -> None:
        stated = {edge for key in keys for edge in (key.age_from_days, key.age_to_days) if edge is not None}
        steps = list(pairwise(sorted(stated | {0.0, FIRST_BIRTHDAY})))

        def atoms(start: float | None, end: float | None) -> Atoms:
            if start is None or end is None:
                return [UNKNOWN]
            unknown = [UNKNOWN] if (start, end) == (0, FIRST_BIRTHDAY) else []
            return [*(step for step in steps if start <= step[0] < end), *unknown]

        usual = [band for band in INDICATOR_AGES.values() if set(band) <= stated | {0.0, FIRST_BIRTHDAY}]
        mask = self._add(
            "age", lambda key: (key.age_from_days, key.age_to_days), atoms, [atoms(*band) for band in usual]
        )
        self.age = self.axes[-1]
        bands = dict.fromkeys((*usual, *((key.age_from_days, key.age_to_days) for key in keys)))
        self._bands = {mask(atoms(*band)): band for band in bands}

    def _add_cohort(self, keys: Sequence[Key]) -> None:
        """A period's infant deaths are of those born in it or in the year before, so the atoms are those two."""

        def atoms(period: str, born: str) -> Atoms:
            if born in ("all", "unknown"):
                return everyone if born == "all" else [UNKNOWN]
            back = int(period[:4]) - int(born[:4])
            months = [int(born[5:])] if len(born) == 7 else range(1, 13)
            return [(back, month) for month in months]

        stated = (key for key in keys if key.birth_period not in ("all", "unknown"))
        backs = {int(key.period[:4]) - int(key.birth_period[:4]) for key in stated}
        everyone = [*((back, month) for back in sorted({0, 1} | backs) for month in range(1, 13)), UNKNOWN]
        self._add("cohort", lambda key: (key.period, key.birth_period), atoms, [everyone])
        self.cohort = self.axes[-1]

    def _add_categories(self, name: str, category_of: Callable[[Key], str | None], *, adds_up: bool) -> None:
        everyone = [*sorted({text for key in self.boxes if (text := category_of(key)) is not None}), UNKNOWN]
        if len(everyone) > 1:
            self._add(
                name,
                lambda key: (category_of(key),),
                lambda text: [text] if text else everyone,
                [everyone],
                False,
                adds_up,
            )


@lru_cache(maxsize=256)
def space_of(keys: frozenset[Key]) -> Space:
    """The places of one table mostly have the same cells."""
    return Space(sorted(keys, key=repr))
