"""Files into a warehouse: what a load adds to the manifest, and its account of itself."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, field, fields
from datetime import UTC, datetime
from pathlib import Path, PurePath
from typing import Any

from firstyear.loaders import registry
from firstyear.loaders.options import Options
from firstyear.loaders.reading import Finding, Reading
from firstyear.warehouse.build import Progress
from firstyear.warehouse.errors import FirstyearError
from firstyear.warehouse.resources import Resources
from firstyear.warehouse.schema import from_rows
from firstyear.warehouse.store import Load, Manifest, Store, file_digest

CELL_TABLES = ("births", "deaths", "population", "published_rates", "birth_histories")


@dataclass
class LoadResult:
    """What became of one file's data for one source."""

    file: str
    source: str
    format: str
    status: str  # loaded, unchanged or dry run
    load_id: int | None
    understood: list[str]
    rows_kept: int
    skipped: dict[str, int]
    cells: dict[str, int]  # By core table.
    findings: list[Finding] = field(default_factory=list)
    replaced: int = 0  # Cells of earlier loads of its source that this command replaced; set on the source's last load.


def options_from(given: dict[str, Any]) -> Options:
    """Options from keywords or a job file, where a number, a path or a dictionary is as good as its text."""
    known = {option.name: option for option in fields(Options)}
    chosen: dict[str, Any] = {}
    for name, value in given.items():
        if name not in known:
            raise FirstyearError(f"There is no load option {name!r}. The options are: {', '.join(known)}.")
        if value is None:
            continue
        if isinstance(value, dict):
            value = [f"{key}={item}" for key, item in value.items()]
        if known[name].default == ():
            chosen[name] = (value,) if isinstance(value, str) else tuple(map(str, value))
        elif not str(value).strip():
            raise FirstyearError(f"The option {name} is empty. Give it a value, or leave it out.")
        else:
            chosen[name] = str(value)
    return Options(**chosen)


def options_record(options: Options) -> dict[str, Any]:
    """The options that were given, as the manifest keeps them. A mapping file is known by its content."""
    record = {name: list(v) if isinstance(v, tuple) else v for name, v in asdict(options).items() if v}
    if options.mapping and Path(options.mapping).is_file():
        record["mapping"] = f"{Path(options.mapping).name} (SHA-256 {file_digest(Path(options.mapping))})"
    return record


def _text(path: str | os.PathLike[str]) -> str:
    """Not a Path, which would collapse the // in the address of a Spark table."""
    return os.fspath(path)


def _result(reading: Reading, status: str, load_id: int | None) -> LoadResult:
    cells = {name: reading.tables[name].num_rows for name in CELL_TABLES if name in reading.tables}
    return LoadResult(
        *(reading.file, reading.source, reading.format, status, load_id, reading.understood, reading.rows_kept),
        skipped=dict(reading.skipped),
        cells={name: count for name, count in cells.items() if count},
        findings=reading.findings,
    )


def dry_run(paths: Sequence[str | os.PathLike[str]], options: Options, resources: Resources) -> list[LoadResult]:
    return [_result(reading, "dry run", None) for reading in registry.read(map(_text, paths), options, resources)]


def add_files(
    store: Store,
    manifest: Manifest,
    paths: Sequence[str | os.PathLike[str]],
    options: Options,
    resources: Resources,
    progress: Progress,
) -> Iterator[LoadResult]:
    """Write each reading's Parquet files and list it in the manifest, unless it is there already."""
    progress("reading", 0, len(paths))
    seen: Counter[tuple[str, str]] = Counter()
    record = options_record(options)
    for done, reading in enumerate(registry.read(map(_text, paths), options, resources), 1):
        progress(f"read {reading.file}", min(done, len(paths)), len(paths))
        load = Load(
            *(manifest.last_load_id + 1, reading.source, reading.file, reading.sha256, reading.format, record),
            loaded_at=datetime.now(UTC).isoformat(timespec="seconds"),
            rows_kept=reading.rows_kept,
            skipped=dict(reading.skipped),
            understood=reading.understood,
            part_of_file=seen[reading.file, reading.source],
        )
        seen[reading.file, reading.source] += 1
        if earlier := _loaded_before(manifest, load):
            yield _result(reading, "unchanged", earlier.load_id)
            continue
        for name, table in (
            reading.tables | {"load_findings": from_rows("load_findings", map(asdict, reading.findings))}
        ).items():
            if table.num_rows:
                store.write_part(load, name, table)
        manifest.loads.append(load)
        manifest.last_load_id = load.load_id
        yield _result(reading, "loaded", load.load_id)


def _loaded_before(manifest: Manifest, new: Load) -> Load | None:
    """The same bytes, read the same way, unless the file has since been loaded with other content or options."""

    def identity(load: Load) -> tuple[object, ...]:
        options = {name: value for name, value in load.options.items() if name != "source"}
        return load.sha256, options, load.format, load.rows_kept

    def target(load: Load) -> tuple[object, ...]:
        return PurePath(load.file).name, *(load.options.get(name) for name in ("place", "sheet", "year"))

    revised = False
    for load in reversed(manifest.loads):
        if (load.source, load.part_of_file) != (new.source, new.part_of_file):
            continue
        if identity(load) == identity(new):
            return None if revised else load
        revised |= target(load) == target(new) and load.file == new.file
    return None
