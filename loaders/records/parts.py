"""The files of one command as parts of one extract: they are added up, unless that would count records twice."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import duckdb

from firstyear.loaders.files import InputFile
from firstyear.loaders.reading import Finding
from firstyear.loaders.records.layout import Layout
from firstyear.warehouse.errors import InputError

_ALIKE = 0.8  # The share of shared cells with the very same count, from which two files hold the same records.
_COINCIDENCE = 1e-6
_SHARED = 0.5

# For two files, the cells (place, sex, month, and year of birth) that both fill. A count of n is met again by
# chance at most 1 / sqrt(2 pi n) of the time, and a count of 1 says nothing.
_PAIRS = """
with cells as (
    select part, place, sex, month, {born} as born, sum(records) as records
    from {table} where fate is null group by all
),
sizes as (select part, sum(records) as size from cells group by part)
select
    one.part, other.part,
    avg((one.records = other.records)::integer) filter (greatest(one.records, other.records) > 1),
    exp(-sum(ln(2 * pi() * one.records) / 2) filter (one.records = other.records and one.records > 1)),
    sum(least(one.records, other.records)) / least(any_value(a.size), any_value(b.size))
from cells as one
join cells as other
    on one.part < other.part and one.place = other.place and one.sex = other.sex and one.month = other.month
    and one.born = other.born
join sizes as a on a.part = one.part
join sizes as b on b.part = other.part
where least(a.size, b.size) > 0.01 * greatest(a.size, b.size) or least(a.size, b.size) > 20
group by all
order by all
"""


def gather(own: Layout, describe: Callable[[InputFile], Layout | None], source: str | None) -> list[Layout]:
    """The files to read with this one, itself first."""
    others = (describe(file) for file in own.table.file.siblings if not file.is_companion and not file.is_read)
    group = [
        other for other in others if other and other.family == own.family and (source or other.source == own.source)
    ]
    return [own, *group]


def without_copies(group: Sequence[Layout]) -> tuple[list[Layout], list[str]]:
    """The files that differ, and a note on each that does not."""
    kept: list[Layout] = []
    notes = []
    for layout in group:
        file, size = layout.table.file, layout.table.file.path.stat().st_size
        files = (other.table.file for other in kept)
        if twin := next((f for f in files if f.path.stat().st_size == size and f.sha256 == file.sha256), None):
            notes.append(f"{file.name} is a copy of {twin.name}, and counts once.")
        else:
            kept.append(layout)
    return kept, notes


def check_alike(group: Sequence[Layout], kinds: Sequence[str]) -> None:
    first = group[0].table.file.name
    for layout, kind in zip(group, kinds, strict=True):
        name = layout.table.file.name
        for role in ("sex", "subgroup", "weight"):
            if (role in layout.columns) != (role in group[0].columns):
                problem = f"it cannot be added to {first}: only one of them has a column for {role}"
                raise InputError(name, problem, "Give them the same columns, or load them one at a time.")
        if (kind == "deaths") != (kinds[0] == "deaths"):
            problem = f"it cannot be added to {first}: one lists every birth, and the other only deaths"
            raise InputError(name, problem, "Load them one at a time, or give --records if they are of one kind.")


def check_overlap(group: Sequence[Layout], table: str, connection: duckdb.DuckDBPyConnection) -> list[Finding]:
    files = [layout.table.file for layout in group]
    named_as_parts = all(file.is_part for file in files) and len({file.stem for file in files}) == len(files)
    if len(files) == 1 or (named_as_parts and len({file.extract for file in files}) == 1):
        return []
    born = "coalesce(birth_month // 12, 0)" if table == "deaths" else "0"
    shared = []
    for one, other, alike, chance, share in connection.sql(_PAIRS.format(table=table, born=born)).fetchall():
        if (alike or 0) >= _ALIKE and chance < _COINCIDENCE:
            problem = f"it holds records that are in {files[one].name} too, and adding them up would count them twice"
            remedy = "Load only the fuller or newer one. If they are parts of one extract, name them part-1 and part-2."
            raise InputError(files[other].name, problem, remedy)
        if share > _SHARED:
            shared.append(f"{files[one].name} and {files[other].name}")
    message = (
        f"Files with {table} of the same places and months were added up as parts of one extract: "
        f"{'; '.join(shared[:5])}. If one revises the other, they count twice: load the newer one again by itself."
    )
    return [Finding("overlapping_files", "warning", message)] if shared else []
