"""A column kept as its distinct values and a code for each row, so that each label is worked on once."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any, Generic, TypeVar

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from firstyear.warehouse.schema import repeated

T = TypeVar("T", bound=Hashable)
U = TypeVar("U", bound=Hashable)


@dataclass(frozen=True)
class Column(Generic[T]):
    values: list[T]  # Distinct, and each used by some row.
    codes: np.ndarray

    @staticmethod
    def of(values: Iterable[U]) -> Column[U]:
        index: dict[U, int] = defaultdict(count().__next__)
        codes = np.fromiter(map(index.__getitem__, values), np.int32)
        return Column([*index], codes)

    @staticmethod
    def coded(values: Sequence[U], codes: np.ndarray) -> Column[U]:
        """From values that may repeat or go unused, and each row's position among them."""
        return Column.of(values).take(codes)

    @staticmethod
    def of_arrow(column: pa.ChunkedArray) -> Column[Any]:
        values = column.unique()
        if len(values) == 1:
            return Column.constant(values[0].as_py(), len(column))
        return Column(values.to_pylist(), pc.index_in(column, values).to_numpy())

    @staticmethod
    def constant(value: U, length: int) -> Column[U]:
        return Column([value] if length else [], np.broadcast_to(np.int32(0), length))

    @staticmethod
    def concat(columns: Sequence[Column[U]]) -> Column[U]:
        index: dict[U, int] = {}
        codes = [column.array(lambda value: index.setdefault(value, len(index)), np.int32) for column in columns]
        length = sum(map(len, codes))
        return (
            Column.constant(next(iter(index)), length) if len(index) == 1 else Column([*index], np.concatenate(codes))
        )

    def __len__(self) -> int:
        return len(self.codes)

    def at(self, position: int) -> T:
        return self.values[self.codes[position]]

    def take(self, positions: np.ndarray | slice) -> Column[T]:
        """By positions, or by a mask."""
        if len(self.values) == 1 and isinstance(positions, np.ndarray) and positions.dtype == bool:
            return Column.constant(self.values[0], int(np.count_nonzero(positions)))
        codes = self.codes[positions]
        if len(self.values) == 1:
            return Column.constant(self.values[0], len(codes))
        used = np.zeros(len(self.values), bool)
        used[codes] = True
        if used.all():
            return Column(self.values, codes)
        values = [self.values[code] for code in np.flatnonzero(used).tolist()]
        return Column(values, (np.cumsum(used, dtype=np.int32) - 1)[codes])

    def map(self, function: Callable[[T], U]) -> Column[U]:
        mapped = Column.of(map(function, self.values))
        if len(mapped.values) == 1:
            return Column.constant(mapped.values[0], len(self))
        return Column(mapped.values, self.codes if len(mapped.values) == len(self.values) else mapped.codes[self.codes])

    def tiled(self, times: int) -> Column[T]:
        if len(self.values) == 1:
            return Column.constant(self.values[0], len(self) * times)
        return Column(self.values, np.tile(self.codes.astype(np.min_scalar_type(-len(self.values))), times))

    def filled_down(self, stated: np.ndarray) -> Column[T]:
        """Each row takes the value of the last `stated` one."""
        return self.take(np.maximum.accumulate(np.where(stated, np.arange(len(self)), 0)))

    def pair(self, other: Column[U]) -> Column[tuple[T, U]]:
        if len(other.values) == 1:
            return Column([(value, other.values[0]) for value in self.values], self.codes)
        if len(self.values) == 1:
            return Column([(self.values[0], value) for value in other.values], other.codes)
        width = len(other.values)
        pairs = pa.array(self.codes.astype(np.int64) * width + other.codes).dictionary_encode()
        values = [(self.values[code // width], other.values[code % width]) for code in pairs.dictionary.to_pylist()]
        return Column(values, pairs.indices.to_numpy())

    def where(self, test: Callable[[T], object]) -> np.ndarray:
        return self._spread(np.fromiter(map(bool, map(test, self.values)), bool, len(self.values)))

    def array(self, function: Callable[[T], Any], dtype: Any) -> np.ndarray:
        return self._spread(np.array(list(map(function, self.values)), dtype))

    def _spread(self, of_values: np.ndarray) -> np.ndarray:
        return np.repeat(of_values, len(self)) if len(of_values) == 1 else of_values[self.codes]

    def arrow(self, kind: pa.DataType, pieces: int = 1) -> pa.ChunkedArray:
        """Of a melted column's equal `pieces`, those that repeat the first or hold one value take no more memory."""
        values, parts = pa.array(self.values).cast(kind), np.array_split(self.codes, pieces)
        chunks: list[list[pa.Array]] = []
        for codes in parts:
            if len(codes) and (len(values) == 1 or (codes == codes[0]).all()):
                chunks.append(repeated(values[int(codes[0])], len(codes)).chunks)
            elif chunks and np.array_equal(codes, parts[0]):
                chunks.append(chunks[0])
            else:
                chunks.append([values.take(np.ascontiguousarray(codes))])
        return pa.chunked_array([chunk for piece in chunks for chunk in piece], kind)

    def first(self, rows: np.ndarray) -> dict[T, int]:
        """The lowest of `rows` at which each value stands."""
        lowest = np.full(len(self.values), np.iinfo(rows.dtype).max, rows.dtype)
        np.minimum.at(lowest, self.codes, rows)
        return dict(zip(self.values, lowest.tolist(), strict=True))


def keys_of(columns: Iterable[Column[Any]], length: int) -> np.ndarray:
    """A number for each row, that is the same where all the columns are."""
    keys, size = np.zeros(length, np.int64), 1
    for column in columns:
        if len(column.values) > 1:
            if size * len(column.values) > 1 << 62:
                keys, size = _renumbered(keys), length
            keys *= len(column.values)
            keys += column.codes
            size *= len(column.values)
    return keys


def groups_of(columns: Iterable[Column[Any]], length: int) -> np.ndarray:
    """`keys_of`, counting up from 0 in order of first appearance."""
    return _renumbered(keys_of(columns, length))


def bins_of(columns: Iterable[Column[Any]], length: int) -> np.ndarray:
    """`keys_of`, small enough to index an array by. Some numbers may go unused."""
    keys = keys_of(columns, length)
    return keys if keys.max(initial=0) < 2 * length else _renumbered(keys)


def count_of(columns: Sequence[Column[Any]], length: int) -> int:
    """How many combinations of values the columns have."""
    return int(np.count_nonzero(np.bincount(bins_of(columns, length))))


def _renumbered(groups: np.ndarray) -> np.ndarray:
    if len(groups) and (size := groups.max() + 1) <= 2 * len(groups):  # A table of them all is quicker than hashing.
        first = np.full(size, len(groups))
        np.minimum.at(first, groups, np.arange(len(groups)))
        is_first = np.zeros(len(groups) + 1, bool)
        is_first[first] = True
        return (np.cumsum(is_first) - 1)[first][groups]
    return pa.array(groups).dictionary_encode().indices.to_numpy().astype(np.int64)
