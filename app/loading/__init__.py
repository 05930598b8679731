"""Files into a warehouse: what a load adds to the manifest."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, dataclass, field, replace
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from firstyear.loaders import registry
from firstyear.loaders.options import Options
from firstyear.loaders.places import unnamed
from firstyear.loaders.reading import Reading
from firstyear.loading import questions, repeats
from firstyear.loading.effects import Change, effects_of
from firstyear.loading.options import command_for, options_from, options_record
from firstyear.loading.results import LoadResult, result_of
from firstyear.loading.saved_mapping import save_mapping
from firstyear.warehouse.build import Progress, quiet
from firstyear.warehouse.build.workers import FEW_ROWS
from firstyear.warehouse.errors import InputError
from firstyear.warehouse.resources import Resources
from firstyear.warehouse.schema import from_rows
from firstyear.warehouse.store import Load, Manifest, Store

__all__ = ["LoadResult", "add_files", "dry_run", "options_from", "options_record"]

Paths = Sequence[str | os.PathLike[str]]
MOST_CHANGES = 5


def dry_run(paths: Paths, options: Options, resources: Resources) -> list[LoadResult]:
    texts = [os.fspath(path) for path in paths]
    return [result_of(reading, "dry run", None) for reading in _read(texts, options, resources, None)]


def _read(
    paths: list[str], options: Options, resources: Resources, folder: Path | None, progress: Progress = quiet
) -> Iterator[Reading]:
    with questions.answered(paths, options, resources, folder):
        readings = registry.read(paths, options, resources, progress)
        if options.save_mapping:
            whole = list(readings)
            save_mapping(paths, options, whole, resources)
            whole[0].assume(f"How it was read is written in {options.save_mapping}.")
            readings = iter(whole)
        yield from readings


def add_files(
    store: Store,
    manifest: Manifest,
    paths: Paths,
    options: Options,
    resources: Resources,
    progress: Progress,
    loaded_from: Mapping[Path, Sequence[int]] | None = None,
) -> Iterator[LoadResult]:
    """Write each reading's Parquet files and list it in the manifest, unless it is there already.

    `loaded_from` has the loads that came from each path before, where that is known.
    """
    texts = [os.fspath(path) for path in paths]  # A Path would collapse the // in the address of a Spark table.
    batch = _Batch(store, manifest, texts, options, resources, loaded_from or {})
    readings = _read(texts, options, resources, store.folder, progress)
    results = [result for reading in readings for result in batch.take(reading)]
    batch.weigh(results)
    yield from results


def _tables_to_store(reading: Reading) -> dict[str, pa.Table]:
    tables = reading.tables | {"load_findings": from_rows("load_findings", map(asdict, reading.findings))}
    return {name: table for name, table in tables.items() if table.num_rows}


@dataclass
class _Batch:
    """The files of one command."""

    store: Store
    manifest: Manifest
    paths: list[str]
    options: Options
    resources: Resources
    loaded_from: Mapping[Path, Sequence[int]]
    seen: Counter[tuple[str, str]] = field(default_factory=Counter)
    written: list[tuple[Load, list[str]]] = field(default_factory=list)  # Each with the paths that would load it again.

    def take(self, reading: Reading) -> list[LoadResult]:
        if unnamed.own_place(reading):
            unnamed.follow(reading, self._unnamed_places(reading.source))
        load, tables = self._describe(reading), _tables_to_store(reading)
        earlier = repeats.loads_before(self.manifest, load)
        versions = []  # Earlier loads of this file, which would count twice beside this one.
        if same := repeats.same_reading(earlier, load, tables):
            if not self._is_wanted_again(same, earlier):
                return [result_of(reading, "unchanged", same.load_id)]
            versions = [same] if same.adds or load.adds else []
        elif not self.options.replace:
            ids = [number for file in reading.inputs for number in self.loaded_from.get(file.path, ())]
            versions = repeats.earlier_versions(self.store, earlier, load, tables, ids)
            others = [each for each in earlier if each not in versions]
            holders = [repeats.holding(others, load, tables, file.sha256) for file in reading.inputs]
            if load.adds and any(holders):
                return self._take_uncounted(reading, holders)
        for version in versions:
            load.adds = not self.options.replace
            load.supersedes += [*version.supersedes, version.load_id]
            reading.assume(f"It stands instead of load {version.load_id}, of the same file.")
        if load.adds and earlier:
            reading.assume("Its events come on top of those loaded.")
        result = self._write(load, tables, partial(result_of, reading, "loaded", load.load_id))
        self.manifest.loads.append(load)
        self.manifest.last_load_id = load.load_id
        own = [str(file.path) for file in reading.inputs]
        self.written.append((load, own if set(own) <= set(self.paths) else self.paths))
        return [result]

    def _write(self, load: Load, tables: dict[str, pa.Table], describe: Callable[[], LoadResult]) -> LoadResult:
        """A long table is written by a thread of its own, while the others are written and the load is described."""
        longest = max(tables, key=lambda name: tables[name].num_rows, default="")
        with ThreadPoolExecutor(1) as beside:
            is_long = bool(tables) and tables[longest].num_rows >= FEW_ROWS and self.resources.threads is None
            writing = beside.submit(self.store.write_part, load, longest, tables[longest]) if is_long else None
            for name, table in tables.items():
                if not writing or name != longest:
                    self.store.write_part(load, name, table)
            result = describe()
        if writing:
            writing.result()
        load.parts = {name: load.parts[name] for name in tables}
        return result

    def _unnamed_places(self, source: str) -> list[dict[str, Any]]:
        """The places of the source's tables that have no column of places."""
        loads = (load for load in self.manifest.loads if load.source == source and "place_names" in load.parts)
        paths = (self.store.folder / load.parts["place_names"]["path"] for load in loads)
        names = (pq.ParquetFile(path).read().slice(0, 2).to_pylist() for path in paths if path.is_file())
        return list(filter(None, map(unnamed.place_of, names)))

    def _describe(self, reading: Reading) -> Load:
        self.seen[reading.file, reading.source] += 1
        return Load(
            *(self.manifest.last_load_id + 1, reading.source, reading.file, reading.sha256, reading.format),
            options=options_record(self.options),
            loaded_at=datetime.now(UTC).isoformat(timespec="seconds"),
            rows_kept=reading.rows_kept,
            skipped=dict(reading.skipped),
            understood=reading.understood,
            part_of_file=self.seen[reading.file, reading.source] - 1,
            inputs=[file.sha256 for file in reading.inputs] if len(reading.inputs) > 1 else [],
            adds=self.options.add,
        )

    def _is_wanted_again(self, same: Load, earlier: list[Load]) -> bool:
        """Whether --add or --replace asks for something that the earlier load of these bytes does not do."""
        if self.options.replace:
            later = (load for load in earlier if load.load_id > same.load_id)
            return same.adds or any(
                {"births", "deaths", "stillbirths"} & load.parts.keys() & same.parts.keys() for load in later
            )
        if not self.options.add or same.adds:
            return False
        effect = effects_of(self.store, self.manifest, [same], self.resources)[same.load_id]
        return bool(effect.far_fewer or (not effect.replaced and any(name.startswith("stray_") for name in same.parts)))

    def _take_uncounted(self, reading: Reading, holders: list[Load | None]) -> list[LoadResult]:
        """Of files that were read as one, some are in these loads already. The others are read again without them."""
        pairs = list(zip(reading.inputs, holders, strict=True))
        results = [
            replace(result_of(reading, "unchanged", holder.load_id), file=file.name, paths=[file.path])
            for file, holder in pairs
            if holder
        ]
        if fresh := [file.path for file, holder in pairs if not holder]:
            for again in registry.read(fresh, replace(self.options, source=reading.source), self.resources):
                results += self.take(again)
        return results

    def weigh(self, results: list[LoadResult]) -> None:
        """Count what the loads replace, and stop one that would lose events without having been told to."""
        effects = effects_of(self.store, self.manifest, [load for load, _ in self.written], self.resources)
        for result in results:
            if result.status == "loaded" and result.load_id:
                result.replaced = effects[result.load_id].replaced
        for load, paths in self.written:
            effect = effects[load.load_id]
            if effect.not_addable:
                lost = effect.not_addable[0]
                problem = f"its {lost.measure} for {lost.place} in {lost.period} cannot be added to those loaded"
                remedy = (
                    "The two are split in different ways, or one is a table and the other individual records. "
                    "Nothing was loaded. Add a file that is split as the loaded one is, or give it its own --source."
                )
                raise InputError(load.file, problem, remedy)
            if effect.far_fewer and not self.options.replace:
                problem = f"it would replace counts of the source {load.source} with far fewer"
                raise InputError(load.file, problem, self._choice(load, paths, effect.far_fewer))

    def _choice(self, load: Load, paths: list[str], losses: list[Change]) -> str:
        def command(**choice: bool) -> str:
            return command_for(paths, replace(self.options, **choice), self.store.folder)  # type: ignore[arg-type]

        more = len(losses) - MOST_CHANGES
        return "\n".join(
            [
                "Nothing was loaded." + ("" if paths == self.paths else " Load the other files by themselves."),
                *(
                    f"  {loss.place}, {loss.period}: {loss.before:,.0f} {loss.measure} before, {loss.after:,.0f} after"
                    for loss in losses[:MOST_CHANGES]
                ),
                *([f"  and {more:,} more"] if more > 0 else []),
                "If it holds other events, such as late registrations or another office's, use the first command. "
                "If it is a revision, use the second. A job takes add = true or replace = true.",
                command(add=True),
                command(replace=True),
            ]
        )
