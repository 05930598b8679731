"""The plain table with one row a person: births, deaths, or births linked to their deaths."""

from __future__ import annotations

from firstyear.loaders.files import InputFile, limits, spark_tables, tabular
from firstyear.loaders.options import Options
from firstyear.loaders.reading import Reading
from firstyear.loaders.records import named_columns
from firstyear.loaders.records.layout import Layout
from firstyear.warehouse.errors import InputError

NAME = "records"
ORDER = 50  # After the publishers, whose files may have such columns too.


def recognises(file: InputFile) -> bool:
    return claims(file, Options())


def claims(file: InputFile, options: Options) -> bool:
    """Whether it has dates of birth or death and no counts, with the columns that the options name."""
    return spark_tables.table_name(file) is not None or named_columns.find(file, options) is not None


def read(file: InputFile, options: Options) -> list[Reading]:
    from firstyear.loaders.records.reduction import read_records

    if spark_tables.table_name(file):
        spark_tables.frame(file)  # Says why, if the table cannot be opened.
    if tabular.names_its_columns(file):
        limits.COLUMNS.check(file.name, len(tabular.first_row(file, options)))
    if (layout := named_columns.describe(file, options)) is None:
        remedy = "Name it with --column birth_date=HEADER or --column death_date=HEADER."
        raise InputError(file.name, "it has no column of dates of birth or of death", remedy)
    return read_records(layout, options, _describe_sibling)


def _describe_sibling(file: InputFile, options: Options) -> Layout | None:
    """None for a file that a publisher's loader will take."""
    taken = not options.format and claims(file, options) and file.is_publishers()
    return None if taken else named_columns.describe(file, options)
