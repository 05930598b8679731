"""The columns that records are also counted by, one at a time: the cause of death, birthweight and the like."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from operator import methodcaller
from statistics import median
from typing import NamedTuple

from firstyear.loaders.labels.groups import dimension_of
from firstyear.loaders.options import Options
from firstyear.loaders.records.record_table import RecordTable, find_table
from firstyear.warehouse.errors import InputError

CAUSE = "cause"
BAND = "\x1e"  # Stands before a band's first value, where the scan has put a number in its band.
IMPOSSIBLE = f"{BAND}?"


class Measure(NamedTuple):
    cuts: tuple[int, ...]  # Where each band starts.
    least: int  # A number outside these two is a code for unknown, or a slip.
    most: int
    unit: str


MEASURES = {
    "birthweight": Measure(tuple(range(0, 4500, 500)), 1, 9000, " g"),
    "gestation": Measure((0, 22, 24, 28, 32, 34, 37, 39, 42), 1, 55, " weeks"),
    "mother_age": Measure((0, *range(15, 50, 5)), 8, 70, ""),
}
USUAL = (CAUSE, *MEASURES, "plurality", "education", "race")  # These are kept without being asked for.
_GRAMS = {r"lbs?|pounds?": 453.59237, r"oz|ounces?": 28.349523}
_LARGEST_CODE = 12


@dataclass(frozen=True)
class Trait:
    dimension: str
    position: int
    scale: float | None = None  # What turns its numbers into grams, weeks or years. None where they are codes.
    codes: Mapping[int, str] | None = None  # A publisher's label for each code. Any other number is then unknown.
    fallback: int | None = None  # The column of those codes, where they only stand in for a missing measure.
    is_typed: bool = False  # Whether a person may have written the number: 3,250 or 3.25 for 3,250 g.
    is_asked_for: bool = False

    @property
    def positions(self) -> tuple[int, ...]:
        return (self.position,) if self.fallback is None else (self.position, self.fallback)

    def number_sql(self) -> str:
        column = f"c{self.position}"
        with_comma = f"try_cast(replace(cast({column} as varchar), ',', '.') as double)"
        return f"coalesce(try_cast({column} as double), {with_comma}) * {self.scale}"

    def text_sql(self, number: str) -> str:
        """Its value, never null. A measure is put in its band during the scan, which keeps the tally small."""
        text = f"coalesce(cast(c{self.positions[-1]} as varchar), '')"
        if self.scale is None:
            return text
        cuts, least, most, _ = MEASURES[self.dimension]

        def bands(per_unit: int) -> str:
            return " ".join(f"when {number} >= {cut / per_unit} then '{BAND}{cut}'" for cut in reversed(cuts))

        kilograms = ""
        if self.is_typed and self.dimension == "birthweight":
            kilograms, least = f"when {number} > 0.1 and {number} < {most / 1000} then case {bands(1000)} end", 100
        impossible = f"'{IMPOSSIBLE}'" if self.fallback is None else text
        return (
            f"case when {number} between {least} and {most} then case {bands(1)} end {kilograms} "
            f"when {number} is null then {text} else {impossible} end"
        )


def of_plain_column(table: RecordTable, dimension: str, at: int, *, asked: bool) -> Trait | None:
    """None where a column that is named like a measure holds codes, as `low_birthweight` does."""
    if dimension not in MEASURES:
        return Trait(dimension, at, is_asked_for=asked)
    texts = (text.replace(",", ".") for text in table.values(at))
    numbers = [float(text) for text in texts if re.fullmatch(r"\d+(\.\d+)?", text) and text.strip("09.")]
    words = table.keys[at]
    is_small = bool(numbers) and max(numbers) <= _LARGEST_CODE and all(number.is_integer() for number in numbers)
    scale = 1.0
    if dimension == "birthweight":
        scale = next((grams for unit, grams in _GRAMS.items() if re.search(rf"\b({unit})\b", words)), scale)
        if scale == 1 and numbers and 5.5 <= median(numbers) <= _LARGEST_CODE and not is_small:
            scale = _GRAMS["lbs?|pounds?"]
        is_small &= scale == 1 and "kg" not in words.split()
    elif dimension == "gestation" and ("days" in words.split() or (numbers and median(numbers) > 100)):
        scale = 1 / 7 + 1e-12  # So that 259 days are 37 weeks, however the product is rounded.
    if is_small:
        return Trait(dimension, at, is_asked_for=True) if asked else None
    return Trait(dimension, at, scale, is_typed=True, is_asked_for=asked)


def with_kept(table: RecordTable, options: Options, usual: Iterable[Trait]) -> tuple[Trait, ...]:
    """The format's own traits, and those of --keep. A column may be named for another file of the command."""
    traits = list(usual)
    for name in (name.strip() for name in options.keep):
        found = table.find(name)
        if not found and not any(
            find_table(other, options, methodcaller("find", name)) for other in table.file.siblings
        ):
            remedy = f"Its columns are: {', '.join(table.headers)}."
            raise InputError(table.file.name, f"it has no column {name!r} to keep", remedy)
        if found and not any(found[0] in trait.positions for trait in traits):
            taken = {trait.dimension for trait in traits}
            standard = dimension_of(name)
            trait = (
                None if not standard or standard in taken else of_plain_column(table, standard, found[0], asked=True)
            )
            if trait is None or (trait.dimension in MEASURES and trait.scale is None):
                trait = Trait(f"{name} (as written)" if name in taken else name, found[0], is_asked_for=True)
            traits.append(trait)
    return tuple(traits)
