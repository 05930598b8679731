"""Whether warehouse.duckdb still has the bytes that were built. DuckDB itself notices damage only on reading it."""

from __future__ import annotations

import json
import zlib
from pathlib import Path

from firstyear.warehouse.store import Store, write_atomically

ALWAYS_READ_BYTES = 32 * 2**20  # A reader trusts a larger file while its size and time are as they were built.


def _checksum(path: Path) -> int:
    checksum = 0
    with path.open("rb") as stream:
        while block := stream.read(2**20):
            checksum = zlib.crc32(block, checksum)
    return checksum


def _seals(store: Store) -> list[tuple[int, int, int]]:
    try:
        return [(size, time, checksum) for size, time, checksum in json.loads(store.seal.read_bytes())]
    except (OSError, ValueError, TypeError):
        return []


def add(store: Store, built: Path) -> None:
    """Seal a database that is about to be renamed in. The last seal stays, for readers who come in between."""
    status = built.stat()
    seals = [*_seals(store)[-1:], (status.st_size, status.st_mtime_ns, _checksum(built))]
    write_atomically(store.seal, json.dumps(seals).encode())


def is_whole(store: Store) -> bool:
    """Reads the whole file. One without a seal is not known to be whole."""
    try:
        found = store.database.stat().st_size, _checksum(store.database)
    except OSError:
        return False
    return any(found == (size, checksum) for size, _, checksum in _seals(store))


def looks_whole(store: Store) -> bool:
    """Quick enough for every query."""
    try:
        status = store.database.stat()
    except OSError:
        return False
    seals = [seal[:2] for seal in _seals(store)]
    untouched = status.st_size > ALWAYS_READ_BYTES and (status.st_size, status.st_mtime_ns) in seals
    return not seals or untouched or is_whole(store)
