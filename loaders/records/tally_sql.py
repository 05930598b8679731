"""What the records of a file are counted by, as SQL that means the same in DuckDB and, translated, in Spark."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from firstyear.loaders.records.layout import JOIN, Layout
from firstyear.loaders.records.traits import CAUSE
from firstyear.warehouse.sqltext import literal

ROLES = ("place", "sex", "subgroup", "status", "age", "died")


class Keys(NamedTuple):
    """What keeps the tally small. It is chosen from the first rows, and checked after the scan."""

    alive: Mapping[str, str] | None = None  # By role, the text of a record with no death. None if none is told so.
    month: tuple[str, str, str] | None = None  # The dates' order and shape, and SQL that is the same all month.
    year: str = "born"

    @property
    def survivor(self) -> str:
        if self.alive is None:
            return "false"
        return " and ".join(f"coalesce({role}, '') = {literal(text)}" for role, text in self.alive.items()) or "true"

    @property
    def born(self) -> str:
        if self.month is None:
            return "born"
        return self.month[2] if self.alive == {} else f"case when {self.survivor} then {self.month[2]} else born end"


def text_sql(layout: Layout, role: str) -> str:
    parts = [f"cast(c{at} as varchar)" for at in layout.columns[role]]
    joined = parts[0] if len(parts) == 1 else f" || '{JOIN}' || ".join(f"coalesce({part}, '')" for part in parts)
    return f"{joined} as {role}"


def birth_traits(layout: Layout) -> list[int]:
    has_births = layout.kind in ("births", "linked", None)
    return [at for at, trait in enumerate(layout.traits) if has_births and trait.dimension != CAUSE]


def _derived(layout: Layout, keys: Keys) -> dict[str, str]:
    derived = {"born_key": keys.born} if "born" in layout.columns else {}
    if layout.traits and layout.family == "deaths":
        joined = f" || '{JOIN}' || ".join(f"t{at}" for at in range(len(layout.traits)))
        derived["traits"] = f"case when {keys.survivor} then null else {joined} end"
    if birth_traits(layout):
        derived["born_year"] = f"coalesce({keys.year}, '')"
    return derived


def cell_keys(layout: Layout, keys: Keys) -> list[str]:
    return [*(role for role in ROLES if role in layout.columns), *_derived(layout, keys)]


def trait_keys(layout: Layout, traits: list[int]) -> list[str]:
    return [*(role for role in ("place", "status") if role in layout.columns), "born_year", *(f"t{t}" for t in traits)]


def keyed_sql(layout: Layout, keys: Keys) -> str:
    """Each row of `records`, with its keys."""
    steps = (
        [f"{trait.number_sql()} as n{at}" for at, trait in enumerate(layout.traits) if trait.scale],
        [
            *(text_sql(layout, role) for role in layout.columns),
            *(f"{trait.text_sql(f'n{at}')} as t{at}" for at, trait in enumerate(layout.traits)),
        ],
        [f"{sql} as {name}" for name, sql in _derived(layout, keys).items()],
    )
    numbers, texts, derived = (", ".join(["*", *step]) for step in steps)
    return f"select {derived} from (select {texts} from (select {numbers} from records) as numbers) as texts"


def values_sql(layout: Layout, keys: Keys, records: str = "count(*)", last_born: str = "born") -> str:
    """The tally's columns, from groups of keyed rows."""
    values = [f"coalesce({role}, '') as {role}" if role in layout.columns else f"'' as {role}" for role in ROLES]
    if "born" in layout.columns:
        values += ["coalesce(min(born), '') as born", f"coalesce(max({last_born}), '') as born_last"]
    else:
        values += ["'' as born", "'' as born_last"]
    derived = _derived(layout, keys)
    values += [name if name in derived else f"cast(null as varchar) as {name}" for name in ("traits", "born_year")]
    values += [f"t{at}" for at in birth_traits(layout)]
    if "weight" in layout.columns:
        number = "try_cast(replace(trim(weight), ',', '.') as double)"
        sound = f"{number} between 0 and 1e12"
        values += [
            f"coalesce(sum(case when {sound} then {number} end), 0) as weight",
            f"sum(case when {sound} then 0 else 1 end) as unweighted",
            f"min(case when {sound} then null else coalesce(weight, '') end) as bad_weight",
        ]
    else:
        values += [f"{records} as weight", "0 as unweighted", "'' as bad_weight"]
    return ", ".join([*values, f"{records} as records"])


def tally_sql(layout: Layout, keys: Keys) -> str:
    grouping = ", ".join(cell_keys(layout, keys))
    if traits := birth_traits(layout):
        # Each set is another lookup for every record. The measures have so few bands that one set holds them all.
        measures = [at for at in traits if layout.traits[at].scale]
        sets = filter(None, (measures, *([at] for at in traits if at not in measures)))
        listed = ", ".join(f"({', '.join(trait_keys(layout, each))})" for each in sets)
        grouping = f"grouping sets (({grouping}), {listed})"
    return f"select {values_sql(layout, keys)} from ({keyed_sql(layout, keys)}) as keyed group by {grouping}"
