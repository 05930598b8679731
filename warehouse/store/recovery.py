"""Loads whose files are in the warehouse though the manifest does not list them, as after restoring an old one.

The `loads` folder has a copy of each finished load's record, so that such a load can be brought back as it was.
"""

from __future__ import annotations

import json
import warnings
from collections import defaultdict
from collections.abc import Iterable
from contextlib import closing, suppress
from dataclasses import asdict, fields
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import duckdb

from firstyear.warehouse.errors import FirstyearError, FirstyearWarning
from firstyear.warehouse.resources import Resources
from firstyear.warehouse.sqltext import literal
from firstyear.warehouse.store import Load, Manifest, Store, digest, file_digest, write_atomically

UNKNOWN = "unknown"
_DEFINITIONS = ("aliases", "panels", "settings", "borrowings")


def _record(store: Store, load_id: int) -> Path:
    return store.records / f"{load_id:06d}.json"


def _keep(path: Path, value: object) -> None:
    content = json.dumps(value, indent=1).encode()
    if not path.is_file() or path.read_bytes() != content:
        path.parent.mkdir(exist_ok=True)
        write_atomically(path, content)


def keep_records(store: Store, manifest: Manifest) -> None:
    for load in manifest.loads:
        _keep(_record(store, load.load_id), asdict(load))
    _keep(store.records / "definitions.json", {name: getattr(manifest, name) for name in _DEFINITIONS})


def forget(store: Store, load: Load) -> None:
    """Delete an unloaded load's files. Its record stays, empty, so that its id is not given again."""
    for part in load.parts.values():
        (store.folder / part["path"]).unlink(missing_ok=True)
    if (record := _record(store, load.load_id)).exists():
        record.write_bytes(b"")


def highest_id(store: Store) -> int:
    paths = (*store.parquet_files(), *store.records.glob("[0-9]" * 6 + ".json"))
    return max((int(path.name[:6]) for path in paths), default=0)


def _unlisted_files(store: Store, manifest: Manifest | None = None) -> dict[int, list[Path]]:
    # In this order, so that a load which is being written is in one list or the other.
    files, unfinished = sorted(store.parquet_files()), store.unfinished()
    listed = {load.load_id for load in (manifest or store.read_manifest()).loads}
    found = defaultdict(list)
    for path in files:
        if path not in unfinished and int(path.name[:6]) not in listed:
            found[int(path.name[:6])].append(path)
    return found


def warn_of_unlisted(store: Store) -> None:
    if ids := list(_unlisted_files(store)):
        warnings.warn(
            f"{store.data} has files that manifest.json does not list (load {', '.join(map(str, ids))}). They are "
            "kept, but count in no figure. `firstyear status` names them, and `firstyear recover` brings them back.",
            FirstyearWarning,
            stacklevel=1,
        )


def unlisted(store: Store, manifest: Manifest, resources: Resources) -> list[Load]:
    return [
        _recorded(store, load_id) or _reconstructed(store, load_id, paths, resources)
        for load_id, paths in _unlisted_files(store, manifest).items()
    ]


def rescue_records(store: Store, manifest: Manifest, resources: Resources) -> None:
    """Before the database is replaced, since it may have the only record of an unlisted load."""
    for load_id, paths in _unlisted_files(store, manifest).items():
        if not _recorded(store, load_id):
            load = _reconstructed(store, load_id, paths, resources)
            if load.format != UNKNOWN:
                _keep(_record(store, load_id), asdict(load))


def _recorded(store: Store, load_id: int) -> Load | None:
    try:
        return Load(**json.loads(_record(store, load_id).read_bytes()))
    except (OSError, ValueError, TypeError):
        return None


def _reconstructed(store: Store, load_id: int, paths: list[Path], resources: Resources) -> Load:
    """From the files themselves, and from the last database if that still has the load."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    source, parts = UNKNOWN, {}
    for path in paths:
        parts[path.stem[7:]] = part = dict[str, Any](path=f"data/{path.name}", sha256="", rows=0)
        with suppress(OSError, pa.ArrowException, LookupError), path.open("rb") as stream:
            sources = pq.ParquetFile(stream).read()["source"]
            source = sources[0].as_py()
            part |= {"sha256": file_digest(path), "rows": len(sources)}  # A file that cannot be read fails `verify`.
    written = datetime.fromtimestamp(paths[0].stat().st_mtime, UTC).isoformat(timespec="seconds")
    load = Load(load_id, source, f"load {load_id}", digest(parts), UNKNOWN, {}, written, 0, {}, [], parts=parts)
    with closing(resources.connect()) as connection, suppress(duckdb.Error, LookupError):
        connection.execute(f"attach {literal(store.database)} as warehouse (read_only)")
        query = "select * from warehouse.core.loads where load_id = ? and source = ?"
        result = connection.execute(query, [load_id, source])
        row = dict(zip((column[0] for column in result.description), result.fetchall()[0], strict=True))
        row["options"] = json.loads(row["options"])
        row["loaded_at"] = row["loaded_at"].replace(tzinfo=UTC).isoformat(timespec="seconds")
        row["skipped"] = {"the reason was not kept": row["rows_skipped"]} if row["rows_skipped"] else {}
        vars(load).update({field.name: row[field.name] for field in fields(Load) if field.name in row})
    return load


def start_again(store: Store) -> Manifest:
    """In place of a manifest that is lost or damaged: the user's definitions, and no loads yet."""
    if store.exists():
        damaged = store.manifest_path.read_bytes()
        write_atomically(store.folder / f"manifest.damaged-{file_digest(store.manifest_path)[:8]}.json", damaged)
    try:
        kept = json.loads((store.records / "definitions.json").read_bytes())
        return Manifest(**{name: kept[name] for name in _DEFINITIONS if name in kept})
    except (OSError, ValueError, LookupError, TypeError):
        message = "Any aliases, panels, settings and borrowed births were lost with the manifest. Give them again."
        warnings.warn(message, FirstyearWarning, stacklevel=1)
        return Manifest()


def _refuse_repeat(load: Load, manifest: Manifest) -> None:
    """A later load knew nothing of this one, so where either adds its events, two copies of a file would both count."""
    for later in manifest.loads:
        if later.source != load.source or later.load_id < load.load_id or load.load_id in later.supersedes:
            continue
        marks = [{each.sha256, *each.inputs, *each.file_names} for each in (load, later)]
        is_same = (later.sha256, later.options) == (load.sha256, load.options)
        if is_same or ((load.adds or later.adds) and marks[0] & marks[1]):
            raise FirstyearError(
                f"{load.file} has since been loaded again, as load {later.load_id}. "
                f"Unload that first, or delete the spare files with `firstyear unload --id {load.load_id}`."
            )


def bring_back(store: Store, manifest: Manifest, ids: Iterable[int], resources: Resources) -> list[Load]:
    """List the chosen loads again, or all that are sound. Each takes its old turn, so later loads still win."""
    found, ids = unlisted(store, manifest, resources), set(ids)
    if absent := ids - {load.load_id for load in found}:
        raise FirstyearError(f"There is no load {min(absent)} to bring back. `firstyear status` lists those there are.")
    back = []
    for load in (load for load in found if not ids or load.load_id in ids):
        try:
            _refuse_repeat(load, manifest)
            store.verify([load])
        except FirstyearError as error:
            if ids:
                raise
            warnings.warn(f"Load {load.load_id} was not brought back: {error}", FirstyearWarning, stacklevel=1)
            continue
        if load.format == UNKNOWN:
            message = f"Load {load.load_id} has no record, so nothing shows that it finished. Check {load.source}."
            warnings.warn(message, FirstyearWarning, stacklevel=1)
        back.append(load)
    manifest.loads = sorted(manifest.loads + back, key=lambda load: load.load_id)
    return back
