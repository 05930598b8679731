"""Whether the database still matches the manifest and the models. Every query asks, so this stays quick."""

from __future__ import annotations

import hashlib
import os
import tempfile
import threading
from functools import cache
from pathlib import Path
from typing import NamedTuple

import duckdb

import firstyear.sql
import firstyear.warehouse
from firstyear.warehouse import interrupts
from firstyear.warehouse.resources import Resources
from firstyear.warehouse.sqltext import literal
from firstyear.warehouse.store import Manifest, Store, digest, seal

SQL_FOLDER = Path(firstyear.sql.__file__).parent


class Stamp(NamedTuple):
    definitions: str  # When this changes, every source is built again.
    loads: str


def files_digest(root: Path, pattern: str) -> str:
    hasher = hashlib.sha256()
    for path in sorted(root.glob(pattern)):
        if not path.name.startswith("."):  # An editor's lock or swap file.
            hasher.update(path.relative_to(root).as_posix().encode() + path.read_bytes())
    return hasher.hexdigest()


def package_files(root: Path, suffix: str) -> dict[str, bytes]:
    """By path within `root`. Every command reads hundreds, for which pathlib is too slow."""
    found, start = {}, len(str(root)) + 1
    for folder, _, names in os.walk(root):
        for name in names:
            if name.endswith(suffix) and not name.startswith("."):
                with open(path := f"{folder}{os.sep}{name}", "rb", buffering=0) as stream:  # noqa: PTH123
                    found[path[start:].replace(os.sep, "/")] = stream.read()
    return dict(sorted(found.items()))


@cache
def _release_digest() -> str:
    files = package_files(SQL_FOLDER, ".sql") | package_files(Path(firstyear.warehouse.__file__).parent, ".py")
    return hashlib.sha256(b"\0".join(name.encode() + content for name, content in files.items())).hexdigest()


def release_digest() -> str:
    """Of the models, and of the code that builds them."""
    return _release_digest()


def stamp_of(store: Store, manifest: Manifest) -> Stamp:
    own_models = files_digest(store.models, "**/*.sql")
    definitions = [
        _release_digest(),
        own_models,
        manifest.aliases,
        manifest.panels,
        manifest.settings,
        manifest.borrowings,
    ]
    loads = [(load.load_id, load.sha256, load.loaded_at) for load in manifest.loads]
    return Stamp(digest(definitions), digest(loads))


def stamp_in(connection: duckdb.DuckDBPyConnection) -> Stamp:
    """The stamp of the attached warehouse."""
    return Stamp(*connection.execute("select definitions, loads from warehouse.core.build").fetchall()[0])


def attach_for_reading(connection: duckdb.DuckDBPyConnection, path: Path) -> None:
    connection.execute(f"attach {literal(path)} as warehouse (read_only); use warehouse")


def open_if_current(store: Store, manifest: Manifest, resources: Resources) -> duckdb.DuckDBPyConnection | None:
    if not seal.looks_whole(store):
        return None
    # Python is idle while the engine starts and reads the definitions.
    (digesting := threading.Thread(target=_release_digest, daemon=True)).start()
    connection = resources.connect(spill=Path(tempfile.gettempdir()) / f"firstyear-{os.urandom(8).hex()}")
    try:
        attach_for_reading(connection, store.database)
        digesting.join()
        if stamp_in(connection) == stamp_of(store, manifest):
            return connection
    except duckdb.Error:
        interrupts.check()  # Otherwise it is missing or damaged, and is built again like an old one.
    connection.close()
    return None


def is_current(store: Store, manifest: Manifest, resources: Resources) -> bool:
    connection = open_if_current(store, manifest, resources)
    if connection is not None:
        connection.close()
    return connection is not None
