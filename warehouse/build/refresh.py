"""Bringing a database's stored models up to date, running only those whose inputs changed and can give rows."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from graphlib import TopologicalSorter

import duckdb

from firstyear.warehouse import udfs
from firstyear.warehouse.build.models import Catalog, Model
from firstyear.warehouse.build.workers import Plan, Workers
from firstyear.warehouse.sqltext import relation
from firstyear.warehouse.udfs import UDFS

# A table that has never held a row.
_UNUSED_TABLES = """
    select schema_name || '.' || table_name from duckdb_tables()
    where database_name = current_database() and estimated_size = 0
"""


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
    whose rows the caller has put there, and which are not run. The inputs in `empty` are known to have no rows.
    """

    def __init__(
        self,
        connection: duckdb.DuckDBPyConnection,
        functions: Functions,
        catalog: Catalog,
        empty: Iterable[str] = (),
        given: Iterable[str] = (),
    ) -> None:
        self.connection, self.functions, self.catalog, self.given = connection, functions, catalog, frozenset(given)
        self._changed = dict.fromkeys(self.given, True)
        unused = (name for (name,) in connection.execute(_UNUSED_TABLES).fetchall())
        self._has_rows = dict.fromkeys([*empty, *unused], False)
        self._calls: dict[str, set[str]] = {}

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
        if model.name not in self._calls:
            called = (self._called_by(parent) for name in model.mentions if (parent := self._unstored(name)))
            self._calls[model.name] = (UDFS.keys() & model.mentions).union(*called)
        return self._calls[model.name]

    def run_all(self, models: Iterable[Model], plan: Plan, progress: Callable[[str, int, int], None]) -> None:
        """Run each as soon as all that it reads is ready. Those that the longest chains wait for go first."""
        undone = {model.name: model for model in models if model.kind == "table" and model.name not in self.given}
        order, total = TopologicalSorter(self.catalog.parents), len(undone)
        order.prepare()
        waiting: list[str] = []

        def finish(name: str) -> None:
            undone.pop(name, None)
            order.done(name)

        with Workers(self.connection, plan) as workers:
            while order.is_active():
                while ready := order.get_ready():
                    for name in ready:
                        if name in undone and self._is_due(undone[name]):
                            waiting.append(name)
                        else:
                            finish(name)
                for name in sorted(waiting, key=self.catalog.chain_after.__getitem__, reverse=True):
                    # Python runs one fit at a time in any case.
                    is_fitting = any(self._called_by(undone[other]) for other in workers.running)
                    if not workers.are_busy and not (is_fitting and self._called_by(undone[name])):
                        progress(name, total - len(undone), total)
                        waiting.remove(name)
                        workers.start(name, self._statements(undone[name]))
                if workers.running:
                    name, rows = workers.next_finished()
                    self._changed[name], self._has_rows[name] = self._has_rows[name] or rows > 0, rows > 0
                    finish(name)

    def _is_due(self, model: Model) -> bool:
        return self._reads_a_change(model) and (self.may_have_rows(model.name) or self._can_give_rows(model))

    def _statements(self, model: Model) -> str:
        name = relation(model.name)
        emptying = f"delete from {name};" if self.may_have_rows(model.name) else ""
        if not self._can_give_rows(model):
            return f"{emptying} select 0"
        self.functions.need(self._called_by(model))
        return f"{emptying} insert into {name} {model.text}"
