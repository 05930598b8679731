"""The plain table: births, deaths, infant population and published rates, long or wide. See docs/tables.md."""

from __future__ import annotations

from firstyear.loaders.files import InputFile, tabular, text
from firstyear.loaders.labels.mapping import read_mapping, with_mapping
from firstyear.loaders.options import Options
from firstyear.loaders.reading import Reading

NAME = "table"
ORDER = 100


def recognises(file: InputFile) -> bool:
    return text.is_text(file) or tabular.is_workbook(file) or tabular.is_parquet(file)


def read(file: InputFile, options: Options) -> list[Reading]:
    from firstyear.loaders.tables.steps import load
    from firstyear.loaders.tables.table_reading import Job

    return load(Job(file, with_mapping(options), read_mapping(options)))
