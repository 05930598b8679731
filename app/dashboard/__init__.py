"""A Superset dashboard over `bi`, as a zip that Superset imports.

datasets.toml, datasets/*.sql and dashboard.toml say what it shows. This module puts them in Superset's export format.
"""

from __future__ import annotations

import io
import json
import re
import tomllib
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import sqlglot

from firstyear.dashboard import layout
from firstyear.dashboard.databases import Database
from firstyear.warehouse.errors import WriteError
from firstyear.warehouse.store import write_atomically

FOLDER = Path(__file__).parent
VERSION = {"version": "1.0.0"}  # Of the export format.

Document = dict[str, Any]


def _read(name: str) -> str:
    return (FOLDER / name).read_text(encoding="utf-8")


def _guarded(expression: str, within: list[str]) -> str:
    """Null, unless the rows are of one source, and one of whatever else holds the same births again."""
    if not within:
        return expression
    return f"case when {' and '.join(f'count(distinct {column}) = 1' for column in within)} then {expression} end"


def _datasets(database: Database) -> Iterator[tuple[str, Document]]:
    stated = tomllib.loads(_read("datasets.toml"))
    for name, dataset in stated["datasets"].items():
        query = re.sub(r"\bbi\.", f"{database.prefix}bi.", _read(f"datasets/{name}.sql"))
        columns = sqlglot.parse_one(query, into=sqlglot.exp.Select).named_selects
        metrics = [stated["metrics"][metric] | {"metric_name": metric} for metric in dataset["metrics"]]
        document = {
            # Where Superset keeps its own data in SQLite, no two datasets of any databases may share a name.
            "table_name": f"firstyear_{name}_{database.uuid_of('database')[:6]}",
            "description": dataset["description"],
            "schema": database.schema,
            "sql": query,
            "columns": [
                {"column_name": column, "groupby": True, "filterable": True} | stated["columns"][column]
                for column in columns
            ],
            "metrics": [
                metric | {"expression": _guarded(metric["expression"], dataset["within"])} for metric in metrics
            ],
            "uuid": database.uuid_of("dataset", name),
            "database_uuid": database.uuid_of("database"),
        }
        yield f"datasets/firstyear/{name}.yaml", document


def _documents(database: Database) -> Iterator[tuple[str, Document]]:
    yield "metadata.yaml", {"type": "Dashboard"}
    connection = {
        "database_name": f"firstyear: {database.name}",
        "sqlalchemy_uri": database.uri,
        "allow_dml": False,
        "allow_file_upload": False,
        "extra": {},
        "uuid": database.uuid_of("database"),
    }
    yield "databases/firstyear.yaml", connection
    yield from _datasets(database)
    stated = tomllib.loads(_read("dashboard.toml"))
    for name, chart in stated["charts"].items():
        params = stated["kinds"][chart["kind"]] | chart["params"]
        document = {
            "slice_name": chart["title"],
            "description": chart["description"],
            "viz_type": params["viz_type"],
            "params": params,
            "uuid": database.uuid_of("chart", name),
            "dataset_uuid": database.uuid_of("dataset", chart["dataset"]),
        }
        yield f"charts/{name}.yaml", document
    yield "dashboards/firstyear.yaml", layout.dashboard(stated, database)


def write_bundle(database: Database, path: Path) -> None:
    """The files are JSON, which is YAML too. They are not compressed, and their dates are fixed."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as bundle:
        for name, document in _documents(database):
            text = json.dumps(document | VERSION, indent=2, ensure_ascii=False)
            bundle.writestr(zipfile.ZipInfo(f"firstyear/{name}"), text + "\n")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(path, content.getvalue())
    except OSError as error:
        raise WriteError(path, error) from None
