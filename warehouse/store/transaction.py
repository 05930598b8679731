"""Changing a warehouse, all or nothing."""

from __future__ import annotations

import shutil
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from copy import deepcopy
from pathlib import Path

import duckdb

from firstyear.warehouse import interrupts
from firstyear.warehouse.errors import FirstyearWarning, ManifestError, WarehouseError
from firstyear.warehouse.resources import Resources
from firstyear.warehouse.store import FORMAT_VERSION, Manifest, Store, flush, place_names, recovery, seal
from firstyear.warehouse.store.stamp import is_current

Builder = Callable[[Manifest, bool], Path]  # Given whether to start afresh, it builds a manifest's database aside.


@contextmanager
def changing(
    store: Store,
    resources: Resources,
    build: Builder,
    *,
    create: bool = False,
    afresh: bool = False,
    mend: bool = False,
) -> Iterator[Manifest]:
    """Yield the manifest to be edited. On leaving, build its database aside, write it, and rename the database in.

    Writing the manifest is the commit. A writer that dies before it leaves unfinished files, which the next one
    removes. One that dies after it leaves an old database, which the next command notices and builds again.
    With `mend`, a lost or damaged manifest is started again.
    """
    if store.exists() or not create:
        with suppress(*[ManifestError] * mend):
            store.read_manifest()  # Refuse a missing or newer warehouse before anything is touched.
    made_folder = not store.folder.exists()
    try:
        store.folder.mkdir(parents=True, exist_ok=True)
        with interrupts.noticed(), store.lock():
            undo_start = False
            try:
                undo_start = create and not store.exists() and _start(store)
                before, mended = _manifest(store, mend)
                store.sweep(before)
                recovery.rescue_records(store, before, resources)
                before.last_load_id = max(before.last_load_id, recovery.highest_id(store))
                yield (after := deepcopy(before))
                if after.loads != before.loads:
                    place_names.settle(store, before, after)
                if edited := mended or after != before:
                    after.format_version = FORMAT_VERSION  # Older formats lack only what has a default.
                if afresh or edited or not is_current(store, after, resources):
                    _commit(store, after, build, afresh=afresh, edited=edited)
                    _after_commit(store, before, after)
                undo_start = False
            finally:
                _tidy(store, undo_start)
            recovery.warn_of_unlisted(store)
    except (OSError, duckdb.IOException, duckdb.TransactionException, duckdb.FatalException) as error:
        raise WarehouseError(
            f"Cannot write to {store.folder} ({error}). Nothing was changed. Check its free space and permissions."
        ) from None
    except duckdb.OutOfMemoryException:
        raise WarehouseError("The memory ran out. Nothing was changed. Raise --memory, or lower --threads.") from None
    finally:
        if made_folder and not store.exists():
            _remove_if_empty(store)


def _start(store: Store) -> bool:
    """A manifest is written before any data, so data without one are a warehouse that has lost it."""
    if store.parquet_files():
        store.read_manifest()
    if store.database.exists():
        raise WarehouseError(f"{store.folder} has a database but no manifest.json. Restore it, or use another folder.")
    store.write_manifest(Manifest())
    return True


def _manifest(store: Store, mend: bool) -> tuple[Manifest, bool]:
    """The manifest, and whether it had to be started again."""
    try:
        return store.read_manifest(), False
    except ManifestError:
        if not mend:
            raise
        return recovery.start_again(store), True


def _commit(store: Store, manifest: Manifest, build: Builder, *, afresh: bool, edited: bool) -> None:
    """A manifest that was not edited stays as it is, so that reading never changes a warehouse's format."""
    shutil.rmtree(store.scratch, ignore_errors=True)
    store.scratch.mkdir()
    afresh = afresh or (store.database.exists() and not seal.is_whole(store))
    built = build(manifest, afresh)
    flush(built)
    interrupts.check()
    if edited:
        store.write_manifest(manifest)
    try:
        flush(store.folder)
        seal.add(store, built)
        store.database.with_suffix(".duckdb.wal").unlink(missing_ok=True)  # Left by a client that opened it to write.
        built.replace(store.database)
    except OSError as error:
        warnings.warn(
            f"The change is stored, but {store.database} could not be replaced ({error.strerror}). "
            "Close the programs that have it open, such as a BI tool, then run `firstyear rebuild`.",
            FirstyearWarning,
            stacklevel=1,
        )


def _after_commit(store: Store, before: Manifest, after: Manifest) -> None:
    """Neither step can undo the change. Files that stay are named as unlisted, and the next change copies records."""
    remaining = {load.load_id for load in after.loads}
    with suppress(OSError):
        for load in before.loads:
            if load.load_id not in remaining:
                recovery.forget(store, load)
        recovery.keep_records(store, after)


def _tidy(store: Store, undo_start: bool) -> None:
    shutil.rmtree(store.scratch, ignore_errors=True)
    with suppress(OSError, ManifestError):
        manifest = store.read_manifest() if store.exists() else Manifest()
        store.sweep(manifest)
        if undo_start and not manifest.loads:
            store.manifest_path.unlink()


def _remove_if_empty(store: Store) -> None:
    with suppress(OSError):
        if store.data.exists():
            store.data.rmdir()
        (store.folder / ".lock").unlink(missing_ok=True)
        store.folder.rmdir()
