"""A column kept as its distinct values and a code for each row, so that each label is worked on once."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any, Generic, TypeVar

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from firstyear.loaders.files import spill
from firstyear.warehouse.schema import repeated

T = TypeVar("T", bound=Hashable)
U = TypeVar("U", bound=Hashable)
BLOCK = 1 << 16  # Rows. NumPy widens the numbers that it indexes by, so a long column is worked on in blocks.


def blocks(length: int) -> Iterator[slice]:
    return (slice(start, start + BLOCK) for start in range(0, length, BLOCK))


def _narrowest(size: int) -> np.dtype[Any]:
    """The signed integers that reach `size`."""
    return np.min_scalar_type(-size - 1)


def _gathered(source: np.ndarray, positions: np.ndarray) -> np.ndarray:
    found = np.empty(len(positions), source.dtype)
    for block in blocks(len(positions)):
        found[block] = source.take(positions[block])
    return found


@dataclass(frozen=True)
class Column(Generic[T]):
    values: list[T]  # Distinct, and each used by some row.
    codes: np.ndarray  # As narrow as their number allows, so widen them for arithmetic.

    def __post_init__(self) -> None:
        if len(self.values) == 1:
            codes = np.broadcast_to(np.int8(0), len(self.codes))
        else:
            codes = spill.kept(np.ascontiguousarray(self.codes, _narrowest(len(self.values))))
        object.__setattr__(self, "codes", codes)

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
        return Column([value] if length else [], np.broadcast_to(np.int8(0), length))

    @staticmethod
    def concat(columns: Sequence[Column[U]]) -> Column[U]:
        index = {value: code for code, value in enumerate(dict.fromkeys(v for each in columns for v in each.values))}
        if len(index) == 1:
            return Column.constant(next(iter(index)), sum(map(len, columns)))
        return Column([*index], np.concatenate([each.array(index.get, _narrowest(len(index))) for each in columns]))

    def __len__(self) -> int:
        return len(self.codes)

    def at(self, position: int) -> T:
        return self.values[self.codes[position]]

    def take(self, positions: np.ndarray | slice) -> Column[T]:
        """By positions, or by a mask."""
        if isinstance(positions, slice) or positions.dtype == bool:
            return self._with_codes(self.codes[positions])
        if len(self.values) == 1:
            return Column.constant(self.values[0], len(positions))
        return self._with_codes(_gathered(self.codes, positions))

    def _with_codes(self, codes: np.ndarray) -> Column[T]:
        """Without the values that go unused."""
        used = np.zeros(len(self.values), bool)
        for block in blocks(len(codes)):
            used[codes[block].astype(np.intp)] = True
            if used.all():
                return Column(self.values, codes)
        values = [self.values[code] for code in np.flatnonzero(used).tolist()]
        return Column(values, _gathered((np.cumsum(used) - 1).astype(codes.dtype), codes))

    def map(self, function: Callable[[T], U]) -> Column[U]:
        mapped = Column.of(map(function, self.values))
        is_recoded = 1 < len(mapped.values) < len(self.values)
        return Column(mapped.values, _gathered(mapped.codes, self.codes) if is_recoded else self.codes)

    def tiled(self, times: int) -> Column[T]:
        if len(self.values) == 1:
            return Column.constant(self.values[0], len(self) * times)
        return Column(self.values, np.concatenate([self.codes] * times))

    def positions(self) -> list[np.ndarray]:
        """For each value, the rows that have it."""
        found: list[list[np.ndarray]] = [[] for _ in self.values]
        for block in blocks(len(self)):
            order = np.argsort(codes := self.codes[block], kind="stable").astype(np.int32)
            used, starts = np.unique(codes[order], return_index=True)
            for code, rows in zip(used.tolist(), np.split(order + block.start, starts[1:]), strict=True):
                found[code].append(rows)
        return [spill.kept(np.concatenate(found.pop(0))) for _ in self.values]

    def filled_down(self, stated: np.ndarray) -> Column[T]:
        """Each row takes the value of the last `stated` one."""
        return self.take(np.maximum.accumulate(np.where(stated, np.arange(len(self)), 0)))

    def pair(self, other: Column[U]) -> Column[tuple[T, U]]:
        if len(other.values) == 1:
            return Column([(value, other.values[0]) for value in self.values], self.codes)
        if len(self.values) == 1:
            return Column([(self.values[0], value) for value in other.values], other.codes)
        width = len(other.values)
        pairs = pa.array(keys_of([self, other], len(self))).dictionary_encode()
        values = [(self.values[code // width], other.values[code % width]) for code in pairs.dictionary.to_pylist()]
        return Column(values, pairs.indices.to_numpy())

    def where(self, test: Callable[[T], object]) -> np.ndarray:
        passes = np.fromiter(map(bool, map(test, self.values)), bool, len(self.values))
        return np.full(len(self), passes.any()) if passes.all() or not passes.any() else _gathered(passes, self.codes)

    def array(self, function: Callable[[T], Any], dtype: Any) -> np.ndarray:
        found = np.array(list(map(function, self.values)), dtype)
        return np.repeat(found, len(self)) if len(found) == 1 else _gathered(found, self.codes)

    def gather(self, way: np.ufunc, bins: np.ndarray, function: Callable[[T], Any], size: int = 0) -> np.ndarray:
        """For each bin, from 0, what `way` (such as `np.add`) makes of a function of its rows' values."""
        numbers = np.array(list(map(function, self.values)), float)
        found = np.zeros(size or int(bins.max(initial=0)) + 1)
        for block in blocks(len(self)):
            way.at(found, bins[block].astype(np.intp), numbers.take(self.codes[block]))
        return found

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
                chunks.append([spill.kept_arrow(values.take(np.ascontiguousarray(codes)))])
        return pa.chunked_array([chunk for piece in chunks for chunk in piece], kind)

    def first(self, rows: np.ndarray) -> dict[T, int]:
        """The lowest of `rows` at which each value stands."""
        lowest = np.full(len(self.values), np.iinfo(rows.dtype).max, rows.dtype)
        for block in blocks(len(self)):
            np.minimum.at(lowest, self.codes[block].astype(np.intp), rows[block])
        return dict(zip(self.values, lowest.tolist(), strict=True))


def keys_of(columns: Iterable[Column[Any]], length: int) -> np.ndarray:
    """A number for each row, that is the same where all the columns are."""
    keys, size = np.zeros(length, np.int32), 1
    for column in columns:
        if len(column.values) > 1:
            if size * len(column.values) > 1 << 62:
                keys, size = _renumbered(keys), length
            size *= len(column.values)
            keys = keys.astype(np.int64, copy=False) if size >= 1 << 31 else keys
            keys *= len(column.values)
            keys += column.codes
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
    if len(groups) and (size := int(groups.max()) + 1) <= 2 * len(groups):  # A table of them is quicker than hashing.
        first = np.full(size, len(groups), np.int32)
        for block in blocks(len(groups)):
            own = groups[block].astype(np.intp)
            np.minimum.at(first, own, np.arange(block.start, block.start + len(own), dtype=np.int32))
        is_first = np.zeros(len(groups) + 1, bool)
        is_first[first] = True
        return _gathered((np.cumsum(is_first, dtype=np.int32) - 1)[first], groups)
    return pa.array(groups).dictionary_encode().indices.to_numpy(writable=True, zero_copy_only=False)
