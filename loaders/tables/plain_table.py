"""Any table of births, deaths, infant population or rates that is no known publisher's. See docs/tables.md."""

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
    from firstyear.loaders.tables.several_tables import read_tables

    try:
        return read_tables(file, with_mapping(options), read_mapping(options))
    except InputError as error:
        if not tabular.package(file) or options.column or error.row or "damaged" in error.problem:
            raise
        raise error.with_remedy(_IF_A_SURVEY) from None
