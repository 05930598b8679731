"""Loading those of a job's files that are new or have changed."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import Any

from firstyear import loading
from firstyear.api import Warehouse
from firstyear.console import summaries
from firstyear.jobs.jobfile import Feed, Job
from firstyear.jobs.last_run import Memory
from firstyear.warehouse.store import digest

# The formats whose files are read as one when they come in one command.
JOINED_FORMATS = ("records", "datasus", "nchs", "who")


def _read_with(changed: Iterable[str], files: dict[str, dict[str, Any]], feed: Feed) -> set[str]:
    """The files to read again with the changed ones. Where the feed adds, only those of the same load are."""
    joined = {key for key, file in files.items() if file.get("joined")}
    if not feed.options.add:
        return joined
    loads = {number for key in changed for number in files[key].get("loads", ())}
    return {key for key in joined if not loads.isdisjoint(files[key]["loads"])}


def load_changes(job: Job, warehouse: Warehouse, memory: Memory) -> tuple[int, list[str]]:
    """Load every feed's new and changed files, all or nothing. Returns the number of loads, and the lines to print."""
    store = warehouse.store
    in_store = {load.load_id for load in store.read_manifest().loads} if store.exists() else set()
    files, pending, lines, loads = {}, [], [], 0
    for feed in job.feeds:
        how, changed = digest([loading.options_record(feed.options), feed.together])[:16], {}
        paths = {
            f"{how} {os.path.relpath(path, job.path.parent) if path.drive == job.path.drive else path}": path
            for path in feed.files(job.path.parent)
        }
        for key, path in paths.items():
            last = memory.state.files.get(key, {})
            files[key] = last | memory.look_at(key, path)
            if last.get("content") != files[key]["content"] or not in_store.issuperset(last["loads"]):
                changed[key] = path
        if changed:
            joined = paths.keys() if feed.together else _read_with(changed, {key: files[key] for key in paths}, feed)
            pending.append((feed, {key: path for key, path in paths.items() if key in changed or key in joined}))
        elif not paths:
            lines.append(f"No file matches {', '.join(feed.patterns)}.")
    if pending:
        results = []
        with warehouse.changing(create=True) as manifest:
            for feed, paths in pending:
                before = {path: files[key].get("loads", []) for key, path in paths.items()}
                how_loaded = feed.options, warehouse.resources, warehouse.progress
                read = list(loading.add_files(store, manifest, list(before), *how_loaded, loaded_from=before))
                results += read
                for key, path in paths.items():
                    own = [r for r in read if path in r.paths] or [r for r in read if path.name in r.file]
                    files[key]["loads"] = [result.load_id for result in own]
                    files[key]["joined"] = any(result.format in JOINED_FORMATS for result in own)
        loads = sum(result.status == "loaded" for result in results)
        lines += (line for result in results for line in summaries.of_load(result))
    if files != memory.state.files:
        memory.state.files = files
        memory.save()
    return loads, lines
