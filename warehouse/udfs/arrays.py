"""Between Arrow's lists of structs and NumPy's arrays."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import wraps
from itertools import pairwise
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

Array = NDArray[Any]
_ITEMS_IN_A_BATCH = 20_000


def _whole(column: pa.Array | pa.ChunkedArray) -> pa.Array:
    return column.combine_chunks() if isinstance(column, pa.ChunkedArray) else column


def in_batches(fit: Callable[[pa.Array], pa.Array]) -> Callable[[pa.Array], pa.Array]:
    """For a fit of long lists: a few at a time stay in the processor's cache, and wait for no other to converge."""

    @wraps(fit)
    def batched(column: pa.Array) -> pa.Array:
        column = _whole(column)
        batch = np.cumsum(pc.list_value_length(column).fill_null(0).to_numpy()) // _ITEMS_IN_A_BATCH
        ends = [0, *(np.flatnonzero(np.diff(batch)) + 1), len(column)]
        return pa.concat_arrays([fit(column[start:stop]) for start, stop in pairwise(ends)])

    return batched


def fields_of(column: pa.Array | pa.ChunkedArray) -> dict[str, Array]:
    """A struct column's fields. Null numbers become NaN, and text becomes codes that keep its order."""
    column = _whole(column)
    fields = {}
    for field, values in zip(column.type, column.flatten(), strict=True):
        if pa.types.is_string(field.type) or pa.types.is_large_string(field.type):
            coded = values.dictionary_encode(null_encoding="encode")
            values = pc.rank(coded.dictionary, tiebreaker="dense").take(coded.indices)
        fields[field.name] = values.cast(pa.float64()).to_numpy(zero_copy_only=False)
    return fields


def flatten(
    column: pa.Array | pa.ChunkedArray, *required: str, **derived: Callable[[pa.Array], Array]
) -> tuple[Array, dict[str, Array]]:
    """Each item's row, and the items' fields. Items that lack a required field are dropped.

    Items are sorted within their row by the required fields, so that no result depends on the engine's order.
    `derived` makes further fields from the items.
    """
    column = _whole(column)
    row = np.repeat(np.arange(len(column)), pc.list_value_length(column).fill_null(0).to_numpy())
    fields = fields_of(column.flatten()) | {name: of(column.flatten()) for name, of in derived.items()}
    order = _order(row, [fields[name] for name in required])
    order = order[np.all([np.isfinite(fields[name][order]) for name in required], axis=0)]
    return row[order], {name: values[order] for name, values in fields.items()}


def _order(row: Array, keys: list[Array]) -> Array:
    """What sorts by the row and then by the keys. Arrow is quicker than NumPy: later keys only break its ties."""
    table = pa.table({str(position): values for position, values in enumerate([row, *keys])})
    return pc.sort_indices(table, [(name, "ascending") for name in table.column_names]).to_numpy().astype(np.intp)


def to_struct(fields: Mapping[str, Array]) -> pa.StructArray:
    """NaN and infinity become null."""

    def column(values: Array) -> pa.Array:
        if values.dtype.kind == "f":
            return pa.array(values, mask=~np.isfinite(values))
        return pa.array(values, pa.int32() if values.dtype.kind == "i" else pa.string())

    return pa.StructArray.from_arrays([column(values) for values in fields.values()], list(fields))


def to_lists(row: Array, rows: int, fields: Mapping[str, Array]) -> pa.ListArray:
    """The reverse of `flatten`: a list of structs for each of so many rows."""
    order = np.argsort(row, kind="stable")
    offsets = np.append(0, np.cumsum(np.bincount(row, minlength=rows))).astype(np.int32)
    return pa.ListArray.from_arrays(offsets, to_struct({name: values[order] for name, values in fields.items()}))


def positions_in(column: pa.Array | pa.ChunkedArray, name: str, known: list[str]) -> Array:
    """Where each value of a struct column's text field stands among the known ones; -1 for any other."""
    texts = pc.struct_field(_whole(column), name).cast(pa.string())
    return pc.index_in(texts, value_set=pa.array(known)).fill_null(-1).to_numpy()
