"""The plain table: births, deaths, infant population and published rates, long or wide. See docs/tables.md."""

from __future__ import annotations

from firstyear.loaders.files import InputFile, tabular
from firstyear.loaders.labels.mapping import read_mapping, with_mapping
from firstyear.loaders.options import Options
from firstyear.loaders.reading import Reading
from firstyear.warehouse.errors import InputError

NAME = "table"
ORDER = 100
_IF_A_SURVEY = (
    "If it is a birth history, name its variables: --column interview_cmc=NAME --column birth_cmc=NAME "
    "--column age_at_death_months=NAME --column weight=NAME."
)


def recognises(file: InputFile) -> bool:
    return tabular.kind(file) is not None


def read(file: InputFile, options: Options) -> list[Reading]:
    from firstyear.loaders.tables.steps import load
    from firstyear.loaders.tables.table_reading import Job

    try:
        return load(Job(file, with_mapping(options), read_mapping(options)))
    except InputError as error:
        if not tabular.package(file) or options.column or error.row or "damaged" in error.problem:
            raise
        raise InputError(error.file, error.problem, f"{error.remedy} {_IF_A_SURVEY}") from None
