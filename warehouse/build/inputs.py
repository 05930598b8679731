"""The `raw` relations that the core models read: the Parquet files, and what the manifest holds."""

from __future__ import annotations

import json
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import duckdb
import pyarrow as pa

from firstyear.warehouse.schema import TABLES, arrow_schema
from firstyear.warehouse.sqltext import file_literal
from firstyear.warehouse.store import Load, Manifest, Store
from firstyear.warehouse.store.place_names import names_of
from firstyear.warehouse.store.stamp import Stamp

DEFAULT_SETTINGS = {"previous_share": 1 / 3}

_TEXT, _NUMBER = pa.string(), pa.int32()
_LOADS = pa.schema(
    {
        "load_id": _NUMBER,
        **dict.fromkeys(("source", "file", "sha256", "format", "options"), _TEXT),
        "loaded_at": pa.timestamp("us"),
        **dict.fromkeys(("rows_kept", "rows_skipped"), pa.int64()),
        "adds": pa.bool_(),
        "superseded_by": _NUMBER,
    }
)
_ALIASES = pa.schema(dict.fromkeys(("alias", "place", "iso_code", "region", "kind"), _TEXT))
_BORROWINGS = pa.schema(dict.fromkeys(("source", "births_from"), _TEXT))
_RENAMED = pa.schema({"load_id": _NUMBER, "stored": _TEXT, "shown": _TEXT})
_PANELS = pa.schema(
    dict.fromkeys(("panel", "source", "place", "anchor"), _TEXT) | {"first_year": _NUMBER, "last_year": _NUMBER}
)


@dataclass(frozen=True)
class Inputs:
    """Each relation is a list of Parquet files or a small table; `views` then gives each place its one name."""

    relations: dict[str, list[Path] | pa.Table]

    @staticmethod
    def views() -> dict[str, str]:
        def select(table: str) -> str:
            renamed = [column for column in ("place", "region") if column in TABLES[table]]
            columns = (
                f"coalesce({column}s.shown, loaded.{column}) as {column}" if column in renamed else f"loaded.{column}"
                for column in ("source", "load_id", *TABLES[table])
            )
            joins = (
                f"left join raw.renamed_{column}s as {column}s "
                f"on {column}s.load_id = loaded.load_id and {column}s.stored = loaded.{column}"
                for column in renamed
            )
            return f"select {', '.join(columns)} from raw.{table}_files as loaded {' '.join(joins)}"

        return {table: select(table) for table in TABLES}

    def empty(self) -> list[str]:
        """The relations that have no rows."""
        return [f"raw.{name.removesuffix('_files')}" for name, content in self.relations.items() if not len(content)]

    def attach(self, connection: duckdb.DuckDBPyConnection) -> None:
        connection.execute("attach ':memory:' as raw")
        empty = self.empty()
        for name, content in self.relations.items():
            if isinstance(content, list):
                files = f"read_parquet([{', '.join(map(file_literal, content))}], hive_partitioning = false)"
                connection.execute(f"create view raw.{name} as select * from {files}")
            else:
                connection.from_arrow(content).create(f"raw.{name}")
        for name, select in self.views().items():
            # Without rows there is no place to rename, and the joins would only slow every plan.
            rows = f"select * from raw.{name}_files" if f"raw.{name}" in empty else select
            connection.execute(f"create view raw.{name} as {rows}")


def _load_row(load: Load, superseded: dict[int, int]) -> dict[str, object]:
    return vars(load) | {
        "options": json.dumps(load.options, ensure_ascii=False),
        "loaded_at": datetime.fromisoformat(load.loaded_at).replace(tzinfo=None),
        "rows_skipped": sum(load.skipped.values()),
        "superseded_by": superseded.get(load.load_id),
    }


def inputs_of(store: Store, manifest: Manifest, loads: list[Load], stamp: Stamp) -> Inputs:
    """The manifest's own tables whole, and the data of `loads` alone."""
    relations: dict[str, list[Path] | pa.Table] = {}
    superseded = manifest.superseded()
    loads = [load for load in loads if load.load_id not in superseded]
    for table in TABLES:
        paths = [store.folder / load.parts[table]["path"] for load in loads if table in load.parts]
        schema = pa.schema([("source", _TEXT), ("load_id", _NUMBER), *arrow_schema(table)])
        relations[f"{table}_files"] = paths or schema.empty_table()
    names = names_of(store, [*manifest.loads, *loads], manifest.aliases)
    for name, renamed in (("renamed_places", names.shown), ("renamed_regions", names.regions)):
        rows = [
            {"load_id": load.load_id, "stored": stored, "shown": shown}
            for load in loads
            for stored, shown in renamed[load.load_id].items()
        ]
        relations[name] = pa.Table.from_pylist(rows, _RENAMED)
    panels = [
        panel | {"panel": name, "place": place and names.shown_for(place), "first_year": first, "last_year": last}
        for name, panel in manifest.panels.items()
        for place in panel["places"] or [None]
        for first, last in panel["years"] or [(None, None)]
    ]
    sources = {load.source for load in loads}
    borrowings = [{"source": one, "births_from": other} for one, other in manifest.borrowings.items() if one in sources]
    return Inputs(
        relations
        | {
            "loads": pa.Table.from_pylist([_load_row(load, superseded) for load in manifest.loads], _LOADS),
            "aliases": pa.Table.from_pylist([{"alias": k} | v for k, v in manifest.aliases.items()], _ALIASES),
            "borrowings": pa.Table.from_pylist(borrowings, _BORROWINGS),
            "panels": pa.Table.from_pylist(panels, _PANELS),
            "settings": pa.Table.from_pylist([DEFAULT_SETTINGS | manifest.settings]),
            "build": pa.Table.from_pylist([stamp._asdict() | {"format_version": manifest.format_version}]),
        }
    )
