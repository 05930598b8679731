"""From a format's layout to a Reading."""

from __future__ import annotations

import dataclasses
import hashlib
from collections import Counter
from collections.abc import Callable, Iterable
from contextlib import suppress

import duckdb

from firstyear.loaders.files import InputFile, spark_tables
from firstyear.loaders.labels import dates
from firstyear.loaders.options import Options
from firstyear.loaders.reading import Finding, Reading
from firstyear.loaders.records import areas, bands, breakdowns, counts, eligibility, parts, stillbirths
from firstyear.loaders.records.coverage import Coverage
from firstyear.loaders.records.decode import decode
from firstyear.loaders.records.layout import Layout, Place
from firstyear.loaders.records.tally import tally
from firstyear.warehouse.errors import FirstyearError, InputError
from firstyear.warehouse.resources import allow, allowed_to, share_of

Describe = Callable[[InputFile, Options], Layout | None]  # None for a file of another format.

_MEMORY = "1GB"  # Unless the user sets a cap. Past it, DuckDB spills to disk.
_KINDS = {
    "births": "births",
    "deaths": "deaths",
    "linked": "births linked to their deaths",
    "stillbirths": "stillbirths",
}
_ROLES = {"born": "date of birth", "died": "date of death", "age": "age at death", "status": "outcome"}


def read_records(own: Layout, options: Options, describe: Describe) -> list[Reading]:
    """One Reading for this file and the others of its kind in the command."""
    for flag, value, allowed in (
        ("date-order", options.date_order, dates.ORDERS),
        ("records", options.records, _KINDS),
    ):
        if value is not None and value not in allowed:
            raise FirstyearError(f"--{flag} takes one of {', '.join(allowed)}, not {value!r}.")
    given = parts.gather(own, lambda file: describe(file, options), options.source)
    group, copies = parts.without_copies(given)
    reading = _reduce_within_the_cap(group, options, own.table.file)
    reading.understood = list(dict.fromkeys([*reading.understood, *copies]))
    files = [layout.table.file for layout in group]
    reading.inputs = [layout.table.file for layout in given]
    if len(files) > 1:
        reading.understood.append(f"The records of these {len(files):,} files were added up, as one load.")
    # The load's checksum must change when any part does, or a table in Spark.
    if any(map(spark_tables.table_name, files)):
        reading.sha256 = _digest(repr(row) for table in reading.tables.values() for row in table.to_pylist())
    elif len(files) > 1:
        reading.sha256 = _digest(each.sha256 for each in files)
    return [reading]


def _digest(texts: Iterable[str]) -> str:
    return hashlib.sha256(" ".join(sorted(texts)).encode()).hexdigest()


def _reduce_within_the_cap(group: list[Layout], options: Options, file: InputFile) -> Reading:
    def attempt(*, sparing: bool) -> Reading:
        resources = dataclasses.replace(file.resources, memory=file.resources.memory or _MEMORY)
        with resources.connect(spill=file.scratch / "spill") as connection:
            connection.execute("set preserve_insertion_order = false")
            if sparing and (cap := allowed_to(connection)):
                allow(connection, share_of(cap))
            return _reduce(group, options, connection)

    if file.resources.memory:
        with suppress(MemoryError, duckdb.OutOfMemoryException):  # Some steps cannot spill, and need the whole cap.
            return attempt(sparing=True)
    return attempt(sparing=False)


def _reduce(group: list[Layout], options: Options, connection: duckdb.DuckDBPyConnection) -> Reading:
    reading, kinds = Reading(group[0].source), []
    places: dict[str, Place] = {}
    lone_towns: list[Finding] = []
    for step in (eligibility, breakdowns, stillbirths):
        step.create_tables(connection)
    for part, layout in enumerate(group):
        tally(layout, options, connection)
        decoded = decode(layout, options, places, connection)
        if misplaced := breakdowns.misplaced_dates(connection):
            tally(layout, options, connection, misplaced)
            decoded = decode(layout, options, places, connection)
        kinds.append(eligibility.apply(part, layout, options, connection))
        stillbirths.add(part, layout, connection)
        if kinds[-1] in ("births", "linked"):
            breakdowns.add_births(part, connection)
        places |= decoded.places
        reading.understood += [_columns_note(layout), *layout.notes, *decoded.notes, *layout.table.file.notes]
        reading.findings += eligibility.date_findings(connection, layout.table.file.name)
        lone_towns += areas.lone_town(connection, layout.table.file.name)
    connection.execute("drop table tally; drop table trait_tally")
    parts.check_alike(group, kinds)
    held = "stillbirths" if stillbirths.take_for_births(connection) else "linked" if "linked" in kinds else kinds[0]
    kind = "births" if held == "stillbirths" else held
    reading.findings += parts.check_overlap(group, "deaths" if kind == "deaths" else "births", connection)
    coverage = Coverage(kind, group, options, connection)
    coverage.settle()
    age_limit = coverage.age_limit()
    reading.understood = [f"One row a person: {_KINDS[held]}.", *reading.understood, *coverage.notes]
    reading.findings += eligibility.findings(connection) + coverage.findings + bands.create_bands(connection)
    _account(reading, kind, group[0].table.file.name, connection)
    by_town = all(place.area and place.area == place.region for place in places.values())
    reading.findings += [] if by_town else lone_towns
    if held != "stillbirths":
        reading.tables = counts.core_tables(kind, group[0], by_town and not lone_towns, age_limit, connection)
        breakdowns.add_to(reading, kind, group, options, connection)
    stillbirths.add_to(reading, held, group[0], connection)
    reading.tables |= counts.place_names(reading.tables, places, connection)
    return reading


def _columns_note(layout: Layout) -> str:
    named = (
        f"{_ROLES.get(role, role)} from {' and '.join(layout.table.headers[at] for at in positions)}"
        for role, positions in layout.columns.items()
    )
    return f"Took {', '.join(named)}."


def _account(reading: Reading, kind: str, file: str, connection: duckdb.DuckDBPyConnection) -> None:
    """Each row is either kept, or skipped for one reason."""

    def fates(table: str) -> Counter[str]:
        query = f"select coalesce(fate, ''), sum(records) from {table} group by 1 order by 1"
        return Counter(dict(connection.sql(query).fetchall()))

    reading.skipped = fates("deaths" if kind == "deaths" else "births")
    reading.rows_kept = reading.skipped.pop("", 0)
    if not reading.rows_kept:
        reasons = "; ".join(f"{reason}: {count:,}" for reason, count in reading.skipped.items()) or "it has no rows"
        what = "infant deaths" if kind == "deaths" else "births"
        raise InputError(file, f"it holds no {what} to count ({reasons})", "Check that it is the file you meant.")
    if kind == "linked":
        query = """
            select fate, sum(records) from deaths
            where fate is not null and (birth_month is null or exists (
                from covers where covers.place = deaths.place and birth_month between born_from and born_to
            ))
            group by 1 order by 1
        """
        for fate, count in connection.sql(query).fetchall():
            reading.skipped[f"{fate} (the birth is counted)"] = count
            reading.rows_kept -= count
