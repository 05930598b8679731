"""The user's own models, in the warehouse's `models` folder. A broken one is recorded, and harms nothing else."""

from __future__ import annotations

import re
from graphlib import CycleError

import duckdb

from firstyear.warehouse import interrupts
from firstyear.warehouse.build import database
from firstyear.warehouse.build.models import Catalog, Model, ModelError, built_in, read_model
from firstyear.warehouse.sqltext import relation
from firstyear.warehouse.store import Store

DEFAULT_SCHEMA = "custom"
_RESERVED = {"raw", "jobs", "main", "memory", "temp", "system", "warehouse", "information_schema", "pg_catalog"}


def catalog_of(store: Store) -> tuple[Catalog, list[ModelError]]:
    """The built-in models and the user's, with what is wrong in those that cannot be placed."""
    ours, problems = built_in().models, []
    own: dict[str, Model] = {}
    for path in sorted(store.models.glob("**/*.sql")):
        if any(part.startswith(".") for part in path.relative_to(store.models).parts):
            continue  # Such as the ._ files that macOS leaves, and editors' copies.
        schema = DEFAULT_SCHEMA if path.parent == store.models else path.parent.name.lower()
        name, file = f"{schema}.{path.stem.lower()}", path.relative_to(store.folder).as_posix()
        try:
            if name in ours or name in own or schema in _RESERVED:
                raise ModelError(file, None, f"the name {name} is taken. Rename the file or its folder.")
            own[name] = read_model(path, name, file)
        except ModelError as problem:
            problems.append(problem)
    while own:
        try:
            return Catalog([*ours.values(), *own.values()]), problems
        except CycleError as error:
            circle = error.args[1]
            for name in dict.fromkeys(circle):
                problems.append(ModelError(own.pop(name).file, None, f"it reads itself: {' > '.join(circle)}."))
    return built_in(), problems


def build_own_models(connection: duckdb.DuckDBPyConnection, store: Store) -> None:
    catalog, problems = catalog_of(store)
    for model in catalog.models.values():
        if model.name in built_in().models:
            continue
        try:
            database.create(connection, model)
            if model.kind == "view":  # Some faults show only when a view runs.
                connection.execute(f"select max(hash(own)) from {relation(model.name)} as own").fetchall()
            database.comment(connection, catalog, [model])
        except duckdb.Error as error:
            interrupts.check()
            line = re.search(r"^LINE (\d+):", str(error), re.MULTILINE)
            problems.append(ModelError(model.file, int(line[1]) if line else None, str(error).splitlines()[0]))
            kind = model.kind.replace("table macro", "macro table")
            connection.execute(f"drop {kind} if exists {relation(model.name)}")
    for problem in problems:
        connection.execute(
            "insert into core.model_errors values (?, ?, ?)", [problem.file, problem.line, problem.problem]
        )
