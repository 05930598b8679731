"""The tally of a very long text. Its survivors are counted by codes, so that SQL reads each distinct value only once.

The few records with a death are tallied as those of any other file.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from functools import partial, reduce
from pathlib import Path
from typing import NamedTuple

import duckdb
import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from firstyear.loaders.files import stretches
from firstyear.loaders.records import tally_sql as sql
from firstyear.loaders.records.layout import JOIN, Layout
from firstyear.loaders.records.tally_sql import Keys
from firstyear.warehouse.resources import allowed_to

FEWEST_IN_A_CELL = 8  # With fewer records of a stretch to a row of its counts, DuckDB's own scan is quicker.


class _Counted(NamedTuple):
    survivors: pa.Table  # Keys, born, born_last and records.
    others: pa.Table  # As in the file.
    stretch: stretches.Stretch

    @property
    def is_worthwhile(self) -> bool:
        records = len(self.others) + self.survivors["records"].to_numpy().sum()
        return records >= FEWEST_IN_A_CELL * (len(self.survivors) + len(self.others))


def tally(layout: Layout, keys: Keys, text: Path, connection: duckdb.DuckDBPyConnection) -> bool:
    """Create `tally` as `tally_sql` would, unless the file is short, irregular or of a kind that gains nothing."""
    size, positions = text.stat().st_size, _positions(layout)
    if size <= stretches.BYTES or keys.alive is None or "weight" in layout.columns:
        return False
    if len(set(positions)) < len(positions):  # A column is coded with the others of its role, so it can have only one.
        return False
    names = [*sql.cell_keys(layout, keys), *(f"t{at}" for at in sql.birth_traits(layout))]
    with closing(connection.cursor()) as own:
        texts = ", ".join(f"{name} varchar" for name in (*names, "born", "born_last"))
        own.execute(f"create temp table counted ({texts}, records bigint)")
        own.execute(f"create temp table records ({', '.join(f'c{at} varchar' for at in positions)})")
        try:
            for counted in _each_stretch(layout, keys, text, connection):
                for name, rows in (("counted", counted.survivors), ("records", counted.others)):
                    own.register("found", rows).execute(f"insert into {name} by name from found")
                layout.table.file.on_progress(counted.stretch.stop / size)
        except stretches.IrregularError:
            return False
        values = sql.values_sql(layout, keys, "cast(sum(records) as bigint)", "born_last")
        survivors = f"select {values} from counted group by {', '.join(names)}"
        own.execute(f"create table tally as {survivors} union all {sql.tally_sql(layout, keys)}")
    return True


def _bundles(layout: Layout) -> dict[str, tuple[int, ...]]:
    """The columns that each text is made from."""
    return {**layout.columns, **{f"t{at}": trait.positions for at, trait in enumerate(layout.traits)}}


def _positions(layout: Layout) -> list[int]:
    return [at for positions in _bundles(layout).values() for at in positions]


def _each_stretch(layout: Layout, keys: Keys, text: Path, connection: duckdb.DuckDBPyConnection) -> Iterator[_Counted]:
    [(threads,)] = connection.execute("select current_setting('threads')").fetchall()
    at_once = max(1, min(threads, int((allowed_to(connection) or 0) / 3 / stretches.MEMORY)))
    pool = ThreadPoolExecutor(at_once)
    try:
        all_stretches = stretches.stretches_of(layout.table, text)
        for number, counted in enumerate(pool.map(partial(_count, layout, keys, connection), all_stretches)):
            if number == 0 and not counted.is_worthwhile:
                raise stretches.IrregularError
            yield counted
    finally:
        pool.shutdown(cancel_futures=True)


def _count(layout: Layout, keys: Keys, connection: duckdb.DuckDBPyConnection, stretch: stretches.Stretch) -> _Counted:
    rows = pa.table({f"c{at}": column for at, column in stretch.columns(_positions(layout)).items()})
    others = rows.slice(0, 0)
    if keys.alive:
        survived = reduce(pc.and_, (_is_text(rows, layout.columns[role], text) for role, text in keys.alive.items()))
        rows, others = rows.filter(survived), rows.filter(pc.invert(survived))
    others = pa.table({name: _texts(others[name]) for name in others.column_names})
    if not len(rows):
        return _Counted(pa.table({"records": pa.array([], pa.int64())}), others, stretch)
    positions: dict[str, pa.Array] = {}
    distinct: dict[str, pa.ChunkedArray] = {}
    for name, bundle in _bundles(layout).items():
        columns = rows.select([f"c{at}" for at in bundle])
        if name in (keys.alive or {}):
            values = columns.slice(0, 1)
        else:
            positions[name], values = _distinct(columns)
        distinct |= {column: _texts(values[column]) for column in values.column_names}
    # Each bundle's distinct values go down its own columns, with the last one repeated. So every row is a survivor's.
    numbers = np.arange(max(map(len, distinct.values())))
    records = {name: column.take(np.minimum(numbers, len(column) - 1)) for name, column in distinct.items()}
    with closing(connection.cursor()) as cursor:
        cursor.register("records", pa.table(records | {"position": numbers}))
        keyed = cursor.sql(f"{sql.keyed_sql(layout, keys)} order by position").to_arrow_table()
    return _Counted(_counts(layout, keys, keyed, positions), others, stretch)


def _texts(coded: pa.ChunkedArray) -> pa.ChunkedArray:
    """As DuckDB would read them."""
    texts = coded.cast(pa.string())
    return pc.if_else(pc.equal(texts, ""), None, texts)


def _is_text(rows: pa.Table, bundle: tuple[int, ...], text: str) -> pa.Array:
    """Where `text_sql` gives this text."""
    if len(parts := text.split(JOIN)) != len(bundle):
        return pa.repeat(False, len(rows))
    columns = (rows[f"c{at}"].chunk(0) for at in bundle)
    tests = (pc.equal(each.dictionary, part).take(each.indices) for each, part in zip(columns, parts, strict=True))
    return reduce(pc.and_, tests)


def _distinct(columns: pa.Table) -> tuple[pa.Array, pa.Table]:
    """Each row's position among the distinct rows, and those."""
    coded = [column.chunk(0) for column in columns.columns]
    if len(coded) == 1:
        return coded[0].indices, pa.table([coded[0].dictionary], columns.column_names)
    if math.prod(sizes := [len(each.dictionary) for each in coded]) > 2**62:
        raise stretches.IrregularError
    packed = coded[0].indices
    for each in coded[1:]:
        packed = pc.add(pc.multiply(packed, len(each.dictionary)), each.indices)
    found = packed.dictionary_encode()
    parts = np.unravel_index(found.dictionary.to_numpy(), sizes)
    values = [each.dictionary.take(part) for each, part in zip(coded, parts, strict=True)]
    return found.indices, pa.table(values, columns.column_names)


def _counts(layout: Layout, keys: Keys, keyed: pa.Table, positions: dict[str, pa.Array]) -> pa.Table:
    """`positions` has, for each bundle, the row of `keyed` that holds each survivor's value.

    Any other key follows from the date of birth, or is the same for all.
    """
    cells = sql.cell_keys(layout, keys)
    by_trait = [sql.trait_keys(layout, [at]) for at in sql.birth_traits(layout)]
    texts, codes = {}, {}
    for name in {"born", *cells}.union(*by_trait):
        texts[name] = keyed[name].unique().sort()  # So the least code is of the least text.
        codes[name] = pc.index_in(keyed[name], texts[name]).take(positions.get(name, positions["born"]))
    rows, count = pa.table(codes), ((), "count_all")
    ends = rows.group_by(cells, use_threads=False).aggregate([count, ("born", "min"), ("born", "max")])
    counts = [
        ends.rename_columns({"born_min": "born", "born_max": "born_last"}),
        *(rows.group_by(names, use_threads=False).aggregate([count]) for names in by_trait),
    ]
    merged = pa.concat_tables(counts, promote_options="default")
    decoded = {name: each.take(merged[name]) for name, each in (texts | {"born_last": texts["born"]}).items()}
    return pa.table(decoded | {"records": merged["count_all"]})
