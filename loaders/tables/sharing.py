"""Which of a file's tables share a source: those that are about the same places and never disagree."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import pyarrow as pa

from firstyear.loaders.files import InputFile
from firstyear.loaders.labels.spelling import plain
from firstyear.loaders.places import canonical
from firstyear.loaders.places.matching import renamed
from firstyear.loaders.reading import Reading
from firstyear.loaders.tables.cells import VALUES, checked
from firstyear.loaders.tables.core_tables import with_perinatal
from firstyear.loaders.tables.table_reading import listed
from firstyear.warehouse.errors import InputError


@dataclass
class Part:
    name: str  # Of its sheet.
    reading: Reading
    layout: tuple[str, ...]  # The names of its dimensions, and the headers of its figures.


@dataclass
class _Source:
    first: Part
    tables: dict[str, pa.Table]
    parts: list[Part] = field(default_factory=list)
    why_apart: str = ""


def share_sources(file: InputFile, parts: list[Part]) -> list[Reading]:
    """A table that disagrees with those before it has a source of its own, named after its sheet."""
    if len({part.name for part in parts}) == 1:
        return [part.reading for part in parts]
    sources: list[_Source] = []
    for part in parts:
        alike = [
            each
            for each in sources
            if (each.first.reading.source, each.first.reading.branch) == (part.reading.source, part.reading.branch)
        ]
        reasons = []
        for source in alike:
            try:
                source.tables = _joined(file, source, part)
                source.parts.append(part)
                break
            except InputError as error:
                reasons.append(error.problem)
        else:
            sources.append(_Source(part, part.reading.tables, [part], reasons[0] if reasons else ""))
    return list(map(_reading, sources))


def _distinct(tables: dict[str, pa.Table], column: str) -> set[str]:
    return {
        value
        for name, table in tables.items()
        if name in VALUES and column in table.column_names
        for value in table[column].unique().to_pylist()
    }


def _are_alike(first: set[str], second: set[str]) -> bool:
    return 2 * len(first & second) >= len(first | second)


def _joined(file: InputFile, source: _Source, part: Part) -> dict[str, pa.Table]:
    spelt = {plain(canonical(place)): place for place in _distinct(source.tables, "place")}
    names = {place: spelt.get(plain(canonical(place)), place) for place in _distinct(part.reading.tables, "place")}
    if part.layout != source.first.layout and not _are_alike(
        _distinct(source.first.reading.tables, "place"), set(names.values())
    ):
        raise InputError(file.name, "it is about other places", "")
    causes = [set(map(plain, _distinct(tables, "cause"))) - {"all"} for tables in (source.tables, part.reading.tables)]
    if all(causes) and not _are_alike(*causes):
        raise InputError(file.name, "it has another list of causes", "")
    tables = dict(source.tables)
    for name, table in part.reading.tables.items():
        table = renamed(table, "place", names) if "place" in table.column_names else table
        tables[name] = _once_each(file, name, pa.concat_tables([tables[name], table])) if name in tables else table
    return tables


def _once_each(file: InputFile, name: str, table: pa.Table) -> pa.Table:
    rows = pa.nulls(table.num_rows, pa.int64())
    if name == "stillbirths":
        perinatal = checked(file.name, name, table, rows, value="perinatal_deaths")
        return with_perinatal(checked(file.name, name, table, rows), perinatal)
    if name in VALUES:
        return checked(file.name, name, table, rows)
    keys = ["subgroup", "dimension"] if name == "groups" else table.column_names
    numbered = table.append_column("at", pa.array(range(table.num_rows), pa.int64()))
    return table.take(numbered.group_by(keys, use_threads=False).aggregate([("at", "min")])["at_min"])


def _reading(source: _Source) -> Reading:
    first = source.first.reading
    names = [part.name or "row 1" for part in source.parts]
    reading = replace(first, tables=source.tables, understood=[], assumed=[], findings=[], rows_kept=0, mapping={})
    reading.assumed = [f"From {listed(names, 40)}."]
    if source.why_apart:
        own = source.first.name if not source.first.name[:1].isdigit() else f"sheet {source.first.name}"
        reading.branch = ": ".join(
            filter(
                None,
                (first.branch.removesuffix("totals").rstrip(": "), own, "totals" * first.branch.endswith("totals")),
            )
        )
        reading.assumed = [f"From {listed(names, 40)}, kept apart from the tables before: {source.why_apart}."]
    reading.understood, reading.skipped = list(reading.assumed), first.skipped - first.skipped
    for name, part in zip(names, source.parts, strict=True):
        reading.understood += [f"{name}: {line}" for line in part.reading.understood]
        reading.findings += [replace(each, message=f"In {name!r}: {each.message}") for each in part.reading.findings]
        reading.rows_kept += part.reading.rows_kept
        reading.skipped += part.reading.skipped
    return reading
