"""The core schema: one field dictionary that drives the Arrow schemas, the catalog comments and the reference page."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from firstyear.warehouse.schema import shapes, surveys, user_lists
from firstyear.warehouse.schema.field import Field

if TYPE_CHECKING:
    import pyarrow as pa

DAYS_IN_MONTH = 365.25 / 12
FIRST_BIRTHDAY = 365.0

# The ages, in days, of the indicators that lie inside the first year.
INDICATOR_AGES = {
    "enmr": (0.0, 7.0),
    "lnmr": (7.0, 28.0),
    "nmr": (0.0, 28.0),
    "pnmr": (28.0, FIRST_BIRTHDAY),
    "imr": (0.0, FIRST_BIRTHDAY),
}
INDICATORS = (*INDICATOR_AGES, "cmr", "u5mr")

# The bands that individual deaths are counted in: single days up to 28, then completed months.
RECORD_AGE_EDGES = (*map(float, range(29)), *(month * DAYS_IN_MONTH for month in range(1, 12)), FIRST_BIRTHDAY)


FIELDS = {
    "source": Field("varchar", "The name that the data were loaded under. Births and deaths meet within a source."),
    "load_id": Field("integer", "The load that the row came from; see core.loads."),
    "place": Field("varchar", "The place, under its one name in this warehouse; see core.places."),
    "sex": Field("varchar", "total, male or female. Core tables also hold unknown, which counts in total.", "total"),
    "subgroup": Field("varchar", "A group within the place, or all.", "all"),
    "period": Field("varchar", "A year (2015), a month (2015-03) or a run of years (1956-1959)."),
    "period_start": Field("date", "The first day of the period."),
    "period_end": Field("date", "The last day of the period."),
    "month_unknown": Field("boolean", "True for the part of a year whose month is not known.", False),
    "births": Field("double", "Live births. Null where missing or suppressed."),
    "deaths": Field("double", "Deaths. Null where missing or suppressed."),
    "stillbirths": Field("double", "Stillbirths. Null where missing, suppressed, or only in perinatal deaths."),
    "perinatal_deaths": Field("double", "Stillbirths and deaths in the first week, where a file gives their sum."),
    "definition": Field("varchar", "From what age or weight a stillbirth counts: 24 weeks. Null if unstated."),
    "from_value": Field("double", "The band's first value, in grams, weeks or years. Null where it is no band."),
    "to_value": Field("double", "The value that the band stops short of. Null where it is open, or no band."),
    "population": Field("double", "Mid-year population, or person-years lived, under one year of age."),
    "flag": Field("varchar", "What to know before using the value, in words; null where there is nothing."),
    "age": Field("varchar", "The age band as the file wrote it."),
    "age_from_days": Field("double", "The band's first age in days. Null for infants of unknown age."),
    "age_to_days": Field("double", "The age in days that the band stops short of. The first birthday is 365."),
    "birth_period": Field("varchar", "The year or month of birth; all if not split by it; or unknown.", "all"),
    "birth_start": Field("date", "The first day of the birth period."),
    "birth_end": Field("date", "The last day of the birth period."),
    "cause": Field("varchar", "The cause of death, or all. Rates use all alone.", "all"),
    "sparse": Field("boolean", "True where a cell with no row is zero, within the reach of core.coverage.", False),
    "indicator": Field("varchar", "enmr, lnmr, nmr, pnmr, imr, cmr or u5mr."),
    "rate": Field("double", "Deaths per 1,000."),
    "rate_low": Field("double", "The lower limit of the rate's interval."),
    "rate_high": Field("double", "The upper limit of the rate's interval."),
    "rate_step": Field("double", "The last printed digit of the rate, per 1,000: 0.1 for 82.8."),
    "region": Field("varchar", "The larger area that the place belongs to."),
    "name_in_file": Field("varchar", "The place's name or code as the file wrote it."),
    "iso_code": Field("varchar", "The ISO 3166 code: alpha-3 for a country, 3166-2 for a part of one."),
    "kind": Field("varchar", "country, subnational, aggregate, or unmatched for a name that is not known."),
    "deaths_from": Field("date", "The first day of the first month whose deaths are all in the file."),
    "deaths_to": Field("date", "The last day of the last month whose deaths are all in the file."),
    "born_from": Field("date", "The first day of birth that the file follows. Null if it takes any."),
    "born_to": Field("date", "The last day of birth that the file follows. Null if it takes any."),
    "dimension": Field("varchar", "What the rates are broken down by."),
    "category": Field("varchar", "A value of the dimension, in the file's words."),
    "is_stray": Field("boolean", "True for records outside the months that their file covers.", False),
    "linked": Field("boolean", "True where a death's group is the one on its birth record.", False),
    "icd_revision": Field("integer", "The revision of the ICD that the code is from: 9 or 10. Null for other text."),
    "position": Field("integer", "The category's place in the file's own order."),
    "rule": Field("varchar", "The check that made the finding."),
    "severity": Field("varchar", "error, warning or note."),
    "message": Field("varchar", "What was seen, against what, and what it does to the rate."),
}


_KEYS = ("place", "sex", "subgroup", "period", "period_start", "period_end")
_AGES = ("age", "age_from_days", "age_to_days")
_GROUP = ("dimension", "category", "from_value", "to_value")

# The columns that a loader returns. The store adds `source` and `load_id` to each.
TABLES = {
    "births": (*_KEYS, "month_unknown", "births", "flag"),
    "deaths": (
        *(*_KEYS, "month_unknown", *_AGES),
        *("birth_period", "birth_start", "birth_end", "cause", "sparse", "deaths", "flag"),
    ),
    "stillbirths": (*_KEYS, "month_unknown", "definition", "stillbirths", "perinatal_deaths", "flag"),
    # What each subgroup is made of: a row for each dimension that it is cut by.
    "groups": ("subgroup", *_GROUP),
    # Individual records by year and one dimension at a time. The cause of death is the dimension `cause`.
    "births_by_group": ("place", "period", "is_stray", *_GROUP, "births"),
    "deaths_by_group": (
        *("place", "period", "birth_period", "is_stray", "age_from_days", "age_to_days"),
        *(*_GROUP, "icd_revision", "linked", "deaths"),
    ),
    "population": (*_KEYS, "population", "flag"),
    # The indicator is null for an age band that is not a standard one.
    "published_rates": (*_KEYS, "indicator", *_AGES, "rate", "rate_low", "rate_high", "rate_step", "flag"),
    # Where and when a file of individual deaths is complete. A null place stands for every place of the region.
    # A row with no months of death says only that a file of births has the whole region.
    "coverage": ("place", "region", "deaths_from", "deaths_to", "born_from", "born_to", "age_to_days"),
    # Each place name that a file used, and the place that it was taken for.
    "place_names": ("place", "name_in_file", "iso_code", "region", "kind"),
    "load_findings": ("place", "period", "rule", "severity", "message"),
}
# Individual records outside what their file covers. They count once it is added to a load that covers them.
TABLES |= {f"stray_{table}": TABLES[table] for table in ("births", "deaths")}

FIELDS |= surveys.FIELDS | user_lists.FIELDS | shapes.FIELDS
TABLES |= surveys.TABLES | user_lists.TABLES | shapes.TABLES


def arrow_schema(table: str) -> pa.Schema:
    import pyarrow as pa

    types = {
        "varchar": pa.string(),
        "integer": pa.int32(),
        "bigint": pa.int64(),
        "double": pa.float64(),
        "boolean": pa.bool_(),
        "date": pa.date32(),
    }
    return pa.schema([(name, types[FIELDS[name].type]) for name in TABLES[table]])


def repeated(value: pa.Scalar, times: int) -> pa.ChunkedArray:
    """A column of one value. Its chunks share their memory."""
    import pyarrow as pa

    chunk = pa.repeat(value, min(times, 1 << 16))
    return pa.chunked_array([chunk[: times - start] for start in range(0, times, 1 << 16)] or [chunk])


def conform(table: str, data: pa.Table) -> pa.Table:
    """`data` in the core table's columns and types. A column that is left out takes its default, or null."""
    import pyarrow as pa

    schema = arrow_schema(table)
    if unknown := set(data.column_names) - set(schema.names):
        raise ValueError(f"core.{table} has no column {sorted(unknown)}")
    columns = [
        data[field.name].cast(field.type)
        if field.name in data.column_names
        else repeated(pa.scalar(FIELDS[field.name].default, field.type), data.num_rows)
        for field in schema
    ]
    return pa.table(columns, schema=schema)


def from_rows(table: str, rows: Iterable[Mapping[str, Any]]) -> pa.Table:
    """A core table from one mapping a row. A key that is left out takes its default, or null."""
    import pyarrow as pa

    schema, rows = arrow_schema(table), list(rows)
    if unknown := set().union(*rows) - set(schema.names):
        raise ValueError(f"core.{table} has no column {sorted(unknown)}")
    return pa.table({name: [row.get(name, FIELDS[name].default) for row in rows] for name in schema.names}, schema)
