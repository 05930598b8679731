"""Under a cap on memory, a long table's columns are kept in temporary files, and mapped for reading."""

from __future__ import annotations

import mmap
import tempfile
import threading
import weakref
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
import pyarrow as pa

FEWEST_BYTES = 1 << 20
_PAUSE_SECONDS = 0.02
_MOST_FILES = 100  # Each stays open, and some systems allow a process only 256.
_readers: list[object] = []  # Those that are under a cap.
_maps: list[weakref.ref[mmap.mmap]] = []


def _in_use() -> list[mmap.mmap]:
    return [mapped for each in list(_maps) if (mapped := each()) is not None]


@contextmanager
def spilling() -> Iterator[None]:
    """A page that was read counts as the process's memory until it is handed back, so a thread keeps doing that."""
    stop = threading.Event()

    def hand_back() -> None:
        while hasattr(mmap, "MADV_DONTNEED") and not stop.wait(_PAUSE_SECONDS):
            for mapped in _in_use():
                mapped.madvise(mmap.MADV_DONTNEED)

    (thread := threading.Thread(target=hand_back, name="firstyear-spill", daemon=True)).start()
    _readers.append(stop)
    try:
        yield
    finally:
        _readers.remove(stop)
        stop.set()
        thread.join()


def _mapped(content: memoryview) -> mmap.mmap | None:
    """None where it had better stay in memory, or has to."""
    if not _readers or content.nbytes < FEWEST_BYTES or len(_maps) >= _MOST_FILES:
        return None
    try:
        with tempfile.TemporaryFile(prefix="firstyear-") as stream:
            stream.write(content)
            stream.flush()
            mapped = mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ)
    except OSError:
        return None
    _maps.append(weakref.ref(mapped, _maps.remove))
    return mapped


def kept(numbers: np.ndarray) -> np.ndarray:
    """The same numbers, not to be written to. A view of another array stays one."""
    mapped = _mapped(numbers.data) if numbers.base is None else None
    return numbers if mapped is None else np.frombuffer(mapped, numbers.dtype)


def kept_arrow(column: pa.Array) -> pa.Array:
    """Of a flat type."""
    buffers = [
        each if each is None or (mapped := _mapped(memoryview(each))) is None else pa.py_buffer(mapped)
        for each in column.buffers()
    ]
    return pa.Array.from_buffers(column.type, len(column), buffers, column.null_count, column.offset)
