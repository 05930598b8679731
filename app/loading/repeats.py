"""Files that a source has met before: they count once, whether they come again as they were or revised."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from firstyear.warehouse.errors import InputError
from firstyear.warehouse.store import Load, Manifest, Store

_COUNTS = {"births", "deaths", "stillbirths"}
_WHICH_EVENTS = ("place", "sheet", "year", "where")  # The options under which one file holds other events.
_HOW_STORED = ("source", "add", "replace")
_NEWER_TABLES = {"births_by_group", "deaths_by_group", "stillbirths"}  # A load of an earlier release lacks them.


def loads_before(manifest: Manifest, new: Load) -> list[Load]:
    """The loads of its source that count, the latest first."""
    superseded = manifest.superseded()
    return [load for load in reversed(manifest.loads) if load.source == new.source and load.load_id not in superseded]


def _aim(load: Load) -> tuple[object, ...]:
    return load.part_of_file, *(load.options.get(name) for name in _WHICH_EVENTS)


def _reading(load: Load) -> tuple[object, ...]:
    options = {name: value for name, value in load.options.items() if name not in _HOW_STORED}
    return load.sha256, load.part_of_file, options, load.format, load.rows_kept


def same_reading(earlier: list[Load], new: Load, tables: Collection[str]) -> Load | None:
    """The same bytes, read the same way, unless that file has since been replaced by other content or options."""
    for load in earlier:
        if _reading(load) == _reading(new) and _NEWER_TABLES.intersection(tables) <= load.parts.keys():
            return load
        if load.file == new.file and _aim(load) == _aim(new) and not load.adds:
            return None
    return None


def holding(earlier: list[Load], new: Load, tables: dict[str, pa.Table], sha256: str) -> Load | None:
    """The load that holds the events of one of the new load's files."""
    alike = (load for load in earlier if _aim(load) == _aim(new) and _COUNTS & tables.keys() & load.parts.keys())
    return next((load for load in alike if sha256 in (load.sha256, *load.inputs)), None)


def earlier_versions(
    store: Store, earlier: list[Load], new: Load, tables: dict[str, pa.Table], of_same_path: Collection[int]
) -> list[Load]:
    """The loads that `new` must stand instead of, whole, because one of the two adds.

    Such a load has the same bytes, read in another way. Or it has mostly the same places and years, and is of the same
    file: by its path, or by a name that no other load has. With --add a name shows nothing, as every office may use it.
    """

    def is_mostly_repeated(load: Load) -> bool:
        paths = {name: store.folder / load.parts[name]["path"] for name in _COUNTS & load.parts.keys()}
        old = _by_year({name: pq.read_table(path) for name, path in paths.items()})
        return 2 * (old & _by_year(tables)).total() > old.total()

    alike = [load for load in earlier if _aim(load) == _aim(new) and _COUNTS & load.parts.keys() <= tables.keys()]
    named = [load for load in alike if load.file_names == new.file_names and not new.adds]
    revised = [load for load in alike if load.load_id in of_same_path] or (named if len(named) == 1 else [])
    for load in revised if new.adds else ():
        if absent := set(load.file_names) - set(new.file_names):
            problem = f"it was added together with {', '.join(sorted(absent))}, and cannot be revised alone"
            raise InputError(new.file, problem, f"Put that back, or run `firstyear unload --id {load.load_id}`.")
    return [
        load
        for load in alike
        if (load.adds or new.adds) and (load.sha256 == new.sha256 or (load in revised and is_mostly_repeated(load)))
    ]


def _by_year(tables: dict[str, pa.Table]) -> Counter[tuple[str, str, int]]:
    counts: Counter[tuple[str, str, int]] = Counter()
    for name in _COUNTS & tables.keys():
        dated = tables[name].append_column("year", pc.year(tables[name]["period_start"]))
        for row in dated.group_by(["place", "year"]).aggregate([(name, "sum")]).to_pylist():
            counts[name, row["place"], row["year"]] = row[f"{name}_sum"] or 0
    return counts
