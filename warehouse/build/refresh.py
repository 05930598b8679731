"""Bringing a database's stored models up to date, running only those whose inputs changed and can give rows."""

from __future__ import annotations

from collections.abc import Callable, Iterable

import duckdb

from firstyear.warehouse.build.models import Catalog, Model
from firstyear.warehouse.sqltext import literal, relation
from firstyear.warehouse import udfs
from firstyear.warehouse.udfs import UDFS

FEW_ROWS = 50_000
# On few rows, these passes of DuckDB's planner take longer than they save. No result depends on them.
_PASSES_FOR_MANY_ROWS = (
    "common_subexpressions common_subplan compressed_materialization duplicate_groups join_filter_pushdown "
    "projection_placement projection_pullup"
)


def plan_for(connection: duckdb.DuckDBPyConnection, rows: int) -> None:
    """Suit the engine's planning to the number of rows that were loaded."""
    known = {name for (name,) in connection.execute("select name from duckdb_optimizers()").fetchall()}
    spared = known.intersection(_PASSES_FOR_MANY_ROWS.split()) if rows < FEW_ROWS else ()
    connection.execute(f"set disabled_optimizers = {literal(','.join(spared))}")


class Functions:
    """A connection's UDFs, each imported and registered when it is first needed."""

    def __init__(self, connection: duckdb.DuckDBPyConnection) -> None:
        self.connection = connection
        self.registered: set[str] = set()

    def need(self, names: Iterable[str]) -> None:
        for name in set(names) - self.registered:
            udfs.create(self.connection, name)
            self.registered.add(name)


class Refresh:
    """One pass, in build order, over a connection's current database, whose models all agree with earlier inputs.

    Whatever is not a model, such as the `raw` relations, is taken to have changed. So are the models in `given`,
    whose rows the caller has put there, and which are not run.
    """

    def __init__(
        self, connection: duckdb.DuckDBPyConnection, functions: Functions, catalog: Catalog, given: Iterable[str] = ()
    ) -> None:
        self.connection, self.functions, self.catalog, self.given = connection, functions, catalog, frozenset(given)
        self._changed = dict.fromkeys(self.given, True)
        self._has_rows: dict[str, bool] = {}

    def _unstored(self, name: str) -> Model | None:
        """A view or a macro, which is only as changed or as empty as what it reads."""
        model = self.catalog.models.get(name)
        return model if model and model.kind != "table" and name not in self.given else None

    def _reads_a_change(self, model: Model) -> bool:
        return any(map(self._has_changed, model.mentions))

    def _has_changed(self, name: str) -> bool:
        if name not in self._changed:
            model = self._unstored(name)
            is_input = "." in name and name not in self.catalog.models
            self._changed[name] = self._reads_a_change(model) if model else is_input
        return self._changed[name]

    def _can_give_rows(self, model: Model) -> bool:
        return any(all(map(self.may_have_rows, needed)) for needed in model.needs)

    def may_have_rows(self, name: str) -> bool:
        """Exact for a table."""
        if name not in self._has_rows:
            if model := self._unstored(name):
                self._has_rows[name] = self._can_give_rows(model)
            else:
                query = f"select 1 from {relation(name)} limit 1"
                self._has_rows[name] = bool(self.connection.execute(query).fetchall())
        return self._has_rows[name]

    def _called_by(self, model: Model) -> set[str]:
        called = (self._called_by(parent) for name in model.mentions if (parent := self._unstored(name)))
        return (UDFS.keys() & model.mentions).union(*called)

    def run_all(self, models: Iterable[Model], progress: Callable[[str, int, int], None]) -> None:
        stored = [model for model in models if model.kind == "table"]
        self.connection.begin()
        for done, model in enumerate(stored):
            progress(model.name, done, len(stored))
            self.run(model)
        self.connection.commit()

    def run(self, model: Model) -> None:
        if model.name in self.given or not self._reads_a_change(model):
            return
        name, had_rows, has_rows = relation(model.name), self.may_have_rows(model.name), False
        if had_rows:
            self.connection.execute(f"delete from {name}")
        if self._can_give_rows(model):
            self.functions.need(self._called_by(model))
            has_rows = self.connection.execute(f"insert into {name} {model.text}").fetchall() != [(0,)]
        self._changed[model.name], self._has_rows[model.name] = had_rows or has_rows, has_rows
