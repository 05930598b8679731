"""Bringing the warehouse's stored models up to date, in those sources and years alone whose inputs changed."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from graphlib import TopologicalSorter
from types import MappingProxyType
from typing import NamedTuple

import duckdb

from firstyear.warehouse import udfs
from firstyear.warehouse.build import memory
from firstyear.warehouse.build.contents import Contents, unused_tables
from firstyear.warehouse.build.models import PER_SOURCE, WHOLE, Catalog, Model
from firstyear.warehouse.build.scope import Scope, table_of
from firstyear.warehouse.build.workers import Plan, Workers
from firstyear.warehouse.build.years import ALL_YEARS, NO_YEARS, hull
from firstyear.warehouse.udfs import UDFS

RAW_COUNTS = frozenset({"raw.births", "raw.deaths", "raw.population"})
_INFANT = "'enmr'", "'lnmr'", "'nmr'", "'pnmr'", "'imr'"
_BY_INDICATOR = (*(f"indicator = {name}" for name in _INFANT), f"indicator not in ({', '.join(_INFANT)})")


class Functions:
    """A connection's UDFs, each imported and registered when it is first needed."""

    def __init__(self, connection: duckdb.DuckDBPyConnection) -> None:
        self.connection = connection
        self.registered: set[str] = set()

    def need(self, names: Iterable[str]) -> None:
        for name in set(names) - self.registered:
            udfs.create(self.connection, name)
            self.registered.add(name)


class Way(NamedTuple):
    """How the models that are stored per year are run."""

    compares: bool = False  # Whether to find out which years changed. Otherwise all are taken to have.
    slices: tuple[range, ...] = (ALL_YEARS,)  # All the years are computed in these turns, which spares memory.
    added: Mapping[str, range] = MappingProxyType({})  # By raw relation, the only years that changed, where known.
    tight_share: float | None = None  # The engine's memory, where a cap leaves the fits no room beside it.


class _Outcome(NamedTuple):
    changed: range
    has_rows: bool | None


class Refresh:
    """One pass, in build order, over a warehouse whose models all agree with earlier inputs.

    Unless the `way` knows better, every `raw` relation is taken to have changed. The relations in `empty` are known to
    have no rows in the scope.
    """

    def __init__(
        self,
        connection: duckdb.DuckDBPyConnection,
        functions: Functions,
        catalog: Catalog,
        scope: Scope,
        empty: Iterable[str],
        way: Way,
    ) -> None:
        self.connection, self.functions, self.catalog, self.scope, self.way = connection, functions, catalog, scope, way
        unused, empty = unused_tables(connection), list(empty)
        self._in_scope = Contents(connection, catalog, [*unused, *empty], scope.rows_of)
        self._anywhere = Contents(connection, catalog, [*unused, *(name for name in empty if name.startswith("raw."))])
        # Years are compared only where there are no records, before or after.
        self._changed = {"raw.coverage": NO_YEARS, **way.added} if way.compares else {}
        yearly = (model for model in catalog.models.values() if model.reach and way.compares)
        self._watched = {name for model in yearly for name in catalog.inputs[model.name]}

    def run_all(self, plan: Plan, progress: Callable[[str, int, int], None]) -> None:
        """Run each as soon as all that it reads is ready."""
        undone = {name: model for name, model in self.catalog.models.items() if model.kind == "table"}
        order, total = TopologicalSorter(self.catalog.parents), len(undone)
        order.prepare()
        waiting: list[str] = []

        def finish(name: str, changed: range) -> None:
            if undone.pop(name, None):
                self._changed[name] = changed
            order.done(name)

        with Workers[_Outcome](self.connection, plan) as workers:
            while order.is_active():
                while ready := order.get_ready():
                    for name in ready:
                        if name in undone and self._is_due(undone[name]):
                            waiting.append(name)
                        else:
                            finish(name, NO_YEARS)
                for name in sorted(waiting, key=self._urgency, reverse=True):
                    # Python runs one fit at a time in any case.
                    is_fitting = any(map(self._called_by, workers.running))
                    if not workers.are_busy and not (is_fitting and self._called_by(name)):
                        progress(name, total - len(undone), total)
                        waiting.remove(name)
                        workers.start(name, self._work_for(undone[name]))
                if workers.running:
                    name, (changed, has_rows) = workers.next_finished()
                    self._in_scope.note(name, has_rows=has_rows)
                    self._anywhere.note(name, has_rows=has_rows or None)  # Other sources may have some.
                    finish(name, changed)

    def _urgency(self, name: str) -> tuple[bool, int]:
        """Fits cannot run beside each other, so they go first. Then those that the longest chains wait for."""
        return bool(self._called_by(name)), self.catalog.chain_after[name]

    def _called_by(self, name: str) -> frozenset[str]:
        return self.catalog.inputs[name].intersection(UDFS)

    def _tables_read_by(self, model: Model) -> list[Model]:
        return [self.catalog.models[name] for name in self.catalog.inputs[model.name] if name in self.catalog.models]

    def _contents_for(self, model: Model) -> Contents:
        return self._in_scope if model.stored == PER_SOURCE else self._anywhere

    def _stale_years(self, model: Model) -> range:
        changed = hull(self._changed.get(name, ALL_YEARS) for name in self.catalog.inputs[model.name] if "." in name)
        return model.reach.moved_by(changed) if model.reach else changed and ALL_YEARS

    def _is_due(self, model: Model) -> bool:
        contents = self._contents_for(model)
        return bool(self._stale_years(model)) and (contents.may_have_rows(model.name) or contents.can_give_rows(model))

    def _work_for(self, model: Model) -> Callable[[duckdb.DuckDBPyConnection], _Outcome]:
        """Whatever needs the build's own connection is done now, and the rest by a worker."""
        contents, years = self._contents_for(model), self._stale_years(model)
        had_rows = contents.may_have_rows(model.name)
        if not contents.can_give_rows(model):
            return partial(self._replace, model, ALL_YEARS, (), had_rows=had_rows)
        self.functions.need(self._called_by(model.name))
        if self.way.tight_share and self._called_by(model.name):
            memory.shed(self.connection, self.way.tight_share)
        reads_raw = not RAW_COUNTS.isdisjoint(self.catalog.inputs[model.name])
        turns = self.way.slices if model.reach and years == ALL_YEARS and not reads_raw else (years,)
        is_compared = bool(model.reach and reads_raw and self.way.compares and years == ALL_YEARS)
        if self.scope.narrows(model) or turns != (ALL_YEARS,) or is_compared:
            self.scope.prepare(each for each in self._tables_read_by(model) if contents.may_have_rows(each.name))
        if is_compared:
            return partial(self._mend, model)
        return partial(self._replace, model, years, turns, had_rows=had_rows)

    def _mend(self, model: Model, cursor: duckdb.DuckDBPyConnection) -> _Outcome:
        """Where no one can tell which years of a `raw` relation changed, the model's own rows have to show it."""
        self.scope.enter(cursor, ALL_YEARS)
        if years := self.scope.differing_years(cursor, model):
            self._delete(cursor, model, years)
            self._insert(cursor, model, years)
        return _Outcome(years, None)

    def _replace(
        self, model: Model, years: range, turns: Iterable[range], cursor: duckdb.DuckDBPyConnection, *, had_rows: bool
    ) -> _Outcome:
        is_watched = model.name in self._watched and not model.reach
        before = is_watched and self.scope.fingerprint(cursor, model)
        if had_rows:
            self._delete(cursor, model, years)
        rows = 0
        for turn in turns:
            if self.scope.narrows(model) or turn != ALL_YEARS:
                self.scope.enter(cursor, model.reach.read_for(turn) if model.reach else turn)
            else:
                cursor.execute("use warehouse")
            rows += self._insert(cursor, model, turn)
        is_same = before == self.scope.fingerprint(cursor, model) if is_watched else not (had_rows or rows)
        return _Outcome(NO_YEARS if is_same else years, rows > 0 if rows or years == ALL_YEARS else None)

    def _delete(self, cursor: duckdb.DuckDBPyConnection, model: Model, years: range) -> None:
        cursor.execute(f"delete from {table_of(model)} where {self.scope.rows_of(model, years)}")

    def _insert(self, cursor: duckdb.DuckDBPyConnection, model: Model, years: range) -> int:
        insert = f"insert into {table_of(model)} from ({model.text}\n) where {self.scope.rows_of(model, years)}"
        is_pooled = model.stored == WHOLE and self._called_by(model.name) and "indicator" in (model.grain or "")
        turns = _BY_INDICATOR if self.way.tight_share and is_pooled else ("true",)
        return sum(cursor.execute(f"{insert} and {turn}").fetchall()[0][0] for turn in turns)
