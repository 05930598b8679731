"""One default source for a command's own files of births and of deaths, so that they meet and give rates."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence
from pathlib import PurePosixPath
from typing import Any

from firstyear.loaders.labels.spelling import plain
from firstyear.loaders.labels.vocabulary import MEASURES
from firstyear.loaders.places import unnamed
from firstyear.loaders.reading import Reading

_COUNTS = ("births", "deaths", "population")
_OF_CONTENT = {"infant", "infants", "infantis", "infantiles", "under", "by", "age", "of", "de"} | {
    word for phrases in MEASURES.values() for phrase in phrases for word in phrase.split()
}
_APART = "It gives no rates by itself, and no other file is plainly its partner. Load partners under one --source."


def is_partial(reading: Reading) -> bool:
    """Whether it is named only after its file, and has deaths without births or a denominator without deaths."""
    held = _held(reading)
    return (
        not reading.branch
        and reading.source == reading.inputs[0].extract
        and bool(held)
        and not held >= {"births", "deaths"}
    )


def join(readings: Sequence[Reading], others: Sequence[Reading]) -> None:
    """Rename the partial readings that complete each other: all of them, or else those with the same name.

    Those of the `others` that came from the same files, such as their totals, follow them.
    """
    if not _are_complementary(readings):
        return
    by_name = defaultdict(list)
    for reading in readings:
        by_name[tuple(_own_words(reading))].append(reading)
    for group in by_name.values() if _overlap(readings) else [readings]:
        if not _are_complementary(group) or _overlap(group):
            for reading in group:
                reading.assume(_APART)
            continue
        source = _name(group)
        guessed = [own for each in group if unnamed.guessed_place(each) and (own := unnamed.own_place(each))]
        for reading in group:
            unnamed.follow(reading, guessed)
        for reading in group:
            for each in (reading, *others):
                each.source = source if each.inputs == reading.inputs else each.source
            reading.assume(
                f"The births and deaths of {len(group):,} files meet in the source {source!r}. "
                "To revise one of them alone, give that as --source."
            )


def _held(reading: Reading) -> set[str]:
    return {name for name in _COUNTS if name in reading.tables and reading.tables[name].num_rows}


def _are_complementary(readings: Sequence[Reading]) -> bool:
    held = [_held(reading) for reading in readings]
    return any("deaths" in names for names in held) and any("deaths" not in names for names in held)


def _overlap(readings: Sequence[Reading]) -> bool:
    """Whether two of them count the same thing for the same people in the same year."""
    seen: set[tuple[Any, ...]] = set()
    keys = ["place", "sex", "subgroup", "period_start", "period_end"]
    for name in _COUNTS:
        tables = [reading.tables[name] for reading in readings if name in _held(reading)]
        for table in tables if len(tables) > 1 else ():
            cells = {
                (name, row["place"], sex, row["subgroup"], year)
                for row in table.group_by(keys).aggregate([]).to_pylist()
                for sex in (("male", "female") if row["sex"] == "total" else (row["sex"],))
                for year in range(row["period_start"].year, row["period_end"].year + 1)
            }
            if not seen.isdisjoint(cells):
                return True
            seen |= cells
    return False


def _own_words(reading: Reading) -> list[str]:
    """`north` for north_infant_deaths.csv."""
    return [word for word in re.findall(r"[^\W_]+", reading.source) if plain(word) not in _OF_CONTENT]


def _name(group: Sequence[Reading]) -> str:
    """The words that their names share, else their folder's or archive's name, else `births+deaths`."""
    shared = [word for word in _own_words(group[0]) if all(word in _own_words(other) for other in group)]
    if not all(map(str.isdigit, shared)):
        return "_".join(shared)
    containers = {reading.inputs[0].within for reading in group}
    if len(containers) == 1 and (container := containers.pop()) and not shared:
        return PurePosixPath(container).stem
    names = sorted({reading.source for reading in group})
    return "+".join(names if len(names) <= 3 else sorted(set().union(*map(_held, group))))
