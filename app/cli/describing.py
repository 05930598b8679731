"""The catalog in words, for `firstyear describe`."""

from __future__ import annotations

import difflib
import textwrap
from collections.abc import Iterator

import duckdb

from firstyear.console.output import text_table
from firstyear.warehouse.build.models import Catalog, Model, is_public
from firstyear.warehouse.errors import FirstyearError
from firstyear.warehouse.udfs import UDFS


def signature(model: Model) -> str:
    return model.name + (f"({', '.join(model.parameters)})" if model.parameters else "")


def columns_of(connection: duckdb.DuckDBPyConnection, name: str) -> list[tuple[str, str, str]]:
    query = """
        select column_name, lower(data_type), comment from duckdb_columns()
        where database_name = 'warehouse' and schema_name || '.' || table_name = ? order by column_index
    """
    return connection.execute(query, [name]).fetchall()


def public_models(catalog: Catalog) -> list[Model]:
    return [model for name, model in sorted(catalog.models.items()) if is_public(name)]


def overview(catalog: Catalog) -> str:
    rows = [(model.name, model.kind, model.description) for model in public_models(catalog)]
    rows += [(name, "function", udf.description) for name, udf in UDFS.items()]
    short = [(name, kind, textwrap.shorten(text.split(". ")[0], 90, placeholder="...")) for name, kind, text in rows]
    return (
        text_table(("name", "kind", "what it is"), short) + "\n\n`firstyear describe NAME` gives columns and lineage."
    )


def _lineage(catalog: Catalog, name: str, depth: int, seen: set[str]) -> Iterator[str]:
    for parent in catalog.parents[name]:
        if "." in parent:
            yield "  " * depth + parent + (" (above)" if parent in seen and catalog.parents[parent] else "")
            if parent not in seen:
                seen.add(parent)
                yield from _lineage(catalog, parent, depth + 1, seen)


def describe(connection: duckdb.DuckDBPyConnection, catalog: Catalog, name: str) -> Iterator[str]:
    name = name.lower()
    if udf := UDFS.get(name):
        yield from (
            f"{name} (function)",
            textwrap.fill(udf.description, 110),
            f"Takes {udf.takes}",
            f"Returns {udf.returns}",
        )
        return
    matches = [known for known in catalog.models if known == name or (known.endswith(f".{name}") and is_public(known))]
    if len(matches) != 1:
        near = matches or difflib.get_close_matches(name, [*catalog.models, *UDFS], cutoff=0.5)
        hint = f"Did you mean {' or '.join(near)}?" if near else "`firstyear describe` lists what there is."
        raise FirstyearError(f"There is no one model called {name!r}. {hint}")
    model = catalog.models[matches[0]]
    yield f"{signature(model)} ({model.kind}, {model.file})"
    yield textwrap.fill(model.comment, 110)
    if columns := columns_of(connection, model.name):
        yield "\n" + text_table(("column", "type", "meaning"), columns)
    yield "\nBuilt from:"
    yield from list(_lineage(catalog, model.name, 1, set())) or [
        "  the loaded files" if "core." in model.name else "  nothing"
    ]
    if users := [other for other, parents in catalog.parents.items() if model.name in parents]:
        yield "\n" + textwrap.fill("Used by: " + ", ".join(sorted(users)), 110)
