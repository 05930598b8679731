"""Parquet files."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from firstyear.loaders.files import limits
from firstyear.loaders.files.inputs import InputFile
from firstyear.loaders.files.typed import as_texts
from firstyear.loaders.options import Options
from firstyear.warehouse.errors import InputError

if TYPE_CHECKING:
    import pyarrow as pa


def rows(file: InputFile, options: Options) -> Iterator[list[str]]:
    with _opened(file) as parquet:
        names = parquet.schema_arrow.names
        yield [name.strip() for name in names]
        limits.CELLS.check(file.name, parquet.metadata.num_rows * len(names))
        for batch in parquet.iter_batches(4096):
            yield from map(list, zip(*map(as_texts, batch.columns), strict=True))


def columns(file: InputFile, options: Options, positions: Sequence[int]) -> Iterator[list[pa.Array]]:
    import pyarrow as pa

    with _opened(file) as parquet:
        for batch in parquet.iter_batches(columns=[parquet.schema_arrow.names[at] for at in positions]):
            yield [c.dictionary_decode() if pa.types.is_dictionary(c.type) else c for c in batch.columns]


@contextmanager
def _opened(file: InputFile) -> Iterator[Any]:
    import pyarrow as pa
    import pyarrow.parquet as pq

    try:
        with pq.ParquetFile(file.path) as parquet:
            yield parquet
    except (pa.ArrowException, OSError):
        raise InputError(file.name, "the Parquet file is damaged or cut short", "Download or copy it again.") from None
