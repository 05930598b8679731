"""The counts by year and one trait at a time: the tables `births_by_group` and `deaths_by_group`."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import duckdb

from firstyear.loaders.labels.groups import Group
from firstyear.loaders.labels.mapping import read_mapping
from firstyear.loaders.options import Options
from firstyear.loaders.reading import Finding, Reading
from firstyear.loaders.records.decode import create_table
from firstyear.loaders.records.layout import ALIVE, DEAD, Layout
from firstyear.loaders.records.trait_values import UNKNOWN, icd_revisions, read_groups
from firstyear.loaders.records.traits import CAUSE, IMPOSSIBLE, Trait
from firstyear.warehouse.errors import InputError
from firstyear.warehouse.schema import DAYS_IN_MONTH, conform

MOST_CATEGORIES = 200  # With more, a column comes close to telling the records apart.
_MOST_CAUSES_IN_WORDS = 1000

_YEARS = """
create or replace table years as
select born_year, born, year(days.first) as year, sum(records) as records
from tally join days on days.text = tally.born group by all
"""

_ADD_BIRTHS = f"""
insert into birth_traits
select $part, trait, trait_text, places.place, year, sum(records), sum(weight)
from trait_tally
join places on places.text = trait_tally.place
join statuses on statuses.text = trait_tally.status
join (select distinct born_year, year from years) using (born_year)
where coalesce(statuses.status in ('{DEAD}', '{ALIVE}'), true) and places.place is not null and year is not null
group by all
"""

# Of the age only the stage is kept. Days 28 to 30 stay apart, as a source may end its neonatal period at one month.
_DEATH_TRAITS = f"""
create table death_traits as
with stages as (
    select
        youngest, oldest,
        list_max(list_filter([0, 7, 28, {DAYS_IN_MONTH}], lambda edge: edge <= age_from_days)) as age_from_days,
        list_min(list_filter([7, 28, {DAYS_IN_MONTH}, 365], lambda edge: edge >= age_to_days)) as age_to_days
    from bands
),
spread as (
    select *, unnest(texts) as text, generate_subscripts(texts, 1) - 1 as trait
    from (select *, string_split(traits, chr(31)) as texts from deaths where fate is null or is_stray)
    left join stages using (youngest, oldest)
)
select
    part, trait, text, place, year, birth_month // 12 as birth_year, is_stray, age_from_days, age_to_days,
    sum(records) as records, sum(weight) as weight
from spread group by all
"""

# Births are tallied by year, so a year is stray only if all of it is.
_TABLES = {
    "births_by_group": """
        with years as (
            select place, year, bool_and(is_stray) as is_stray from births where fate is null or is_stray group by all
        )
        select
            place, year::varchar as period, is_stray, dimension, category, from_value, to_value, sum(weight) as births
        from birth_traits join groups using (part, trait, text) join years using (place, year)
        group by all order by all
    """,
    "deaths_by_group": """
        select
            place, year::varchar as period, coalesce(birth_year::varchar, 'unknown') as birth_period, is_stray,
            age_from_days, age_to_days, dimension, category, from_value, to_value, icd_revision, linked,
            sum(weight) as deaths
        from death_traits join groups using (part, trait, text)
        group by all order by all
    """,
}


def create_tables(connection: duckdb.DuckDBPyConnection) -> None:
    columns = "part integer, trait integer, text varchar, place varchar, year integer, records bigint, weight double"
    create_table(connection, "birth_traits", columns, [])


def misplaced_dates(connection: duckdb.DuckDBPyConnection) -> list[str]:
    """The dates of birth that the scan put with another year's, in the file that is now `decoded`."""
    if not connection.sql("from trait_tally limit 1").fetchall():
        return []
    connection.execute(_YEARS)
    query = """
        with usual as (select born_year, arg_max_null(year, records) as usual_year from years group by 1)
        select born from years join usual using (born_year) where year is distinct from usual_year order by 1
    """
    return [text for (text,) in connection.sql(query).fetchall()]


def add_births(part: int, connection: duckdb.DuckDBPyConnection) -> None:
    """Those of the file that is now `decoded`."""
    if connection.sql("from trait_tally limit 1").fetchall():
        connection.execute(_YEARS)
        connection.execute(_ADD_BIRTHS, {"part": part})


def add_to(
    reading: Reading, kind: str, group: Sequence[Layout], options: Options, connection: duckdb.DuckDBPyConnection
) -> None:
    if not any(layout.traits for layout in group):
        return
    connection.execute(_DEATH_TRAITS)
    values: dict[tuple[int, int], Counter[str]] = defaultdict(Counter)
    for table in ("birth_traits", "death_traits"):
        query = f"select part, trait, text, sum(records) from {table} group by all order by all"
        for part, index, text, records in connection.sql(query).fetchall():
            values[part, index][text] += records
    relabelled = read_mapping(options).values
    rows: list[tuple[Any, ...]] = []
    kept: dict[str, None] = {}
    for (part, index), records in sorted(values.items()):
        layout = group[part]
        trait = layout.traits[index]
        header = layout.table.headers[trait.position]
        groups = read_groups(trait, records, relabelled.get(trait.dimension) or relabelled.get(header, {}))
        revisions = _revisions(layout, trait, groups, records)
        if problem := _unusable(trait, groups, revisions, records):
            if trait.is_asked_for and problem != "is empty":
                remedy = "Group its values in a new column and keep that, or leave it out."
                raise InputError(layout.table.file.name, f"the column {header!r} {problem}", remedy)
            if trait.is_asked_for or problem != "is empty":
                message = f"The column {header!r} of {layout.table.file.name} {problem}, so nothing is counted by it."
                reading.findings.append(Finding("column_not_kept", "note", message))
            continue
        kept[f"{trait.dimension} from {header}"] = None
        linked = kind == "linked" or layout.is_linked
        rows += [(part, index, text, *each, revisions.get(each.category), linked) for text, each in groups.items()]
    columns = """
        part integer, trait integer, text varchar, dimension varchar, category varchar, from_value double,
        to_value double, icd_revision integer, linked boolean
    """
    create_table(connection, "groups", columns, rows)
    for name, query in _TABLES.items():
        if (counts := connection.sql(query).to_arrow_table()).num_rows:
            reading.tables[name] = conform(name, counts)
    if kept:
        reading.understood.append(f"Also counted by year and {', '.join(kept)}.")


def _revisions(layout: Layout, trait: Trait, groups: Mapping[str, Group], records: Mapping[str, int]) -> dict[str, int]:
    if trait.dimension != CAUSE:
        return {}
    codes: Counter[str] = Counter()
    for text, each in groups.items():
        codes[each.category] += records[text]
    return icd_revisions(codes, is_icd=layout.date_order is not None or "icd" in layout.table.keys[trait.position])


def _unusable(trait: Trait, groups: Mapping[str, Group], revisions: Mapping[str, int], records: Counter[str]) -> str:
    """Why the column cannot be counted by, or an empty string."""
    known = sum(records[text] for text, each in groups.items() if each.category != UNKNOWN)
    categories = {each.category for each in groups.values()} - revisions.keys()
    if trait.is_typed and records[IMPOSSIBLE] > known:
        return f"holds mostly numbers that cannot be a {trait.dimension.replace('_', ' ')}"
    if len(categories) > (_MOST_CAUSES_IN_WORDS if trait.dimension == CAUSE else MOST_CATEGORIES):
        return f"has {len(categories):,} different values, which would come close to storing the records"
    return "" if known else "is empty"
