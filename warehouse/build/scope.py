"""Some sources' rows of the warehouse, in some years: how they are told from the rest, and read without the rest."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from pathlib import Path

import duckdb

from firstyear.warehouse.build import database
from firstyear.warehouse.build.models import PER_SOURCE, Model
from firstyear.warehouse.build.years import ALL_YEARS, hull
from firstyear.warehouse.sqltext import literal, relation

_VARIABLES = "coalesce(getvariable('first_year'), '0001')", "coalesce(getvariable('stop_year'), '9999')"
_FINGERPRINT = "count(*), sum(hash(hash(candidate)))"
_DATING_COLUMNS = """
    select schema_name || '.' || table_name, arg_max(column_name, column_name = 'period_start') from duckdb_columns()
    where database_name = 'warehouse' and column_name in ('period_start', 'period', 'whole_period') group by all
"""


def table_of(model: Model) -> str:
    return f"warehouse.{relation(model.name)}"


class Scope:
    """The sources that a build recomputes; None for all.

    A model's text never names them, or the years. It is run in the lens, a copy of the empty database whose tables give
    way to views of the warehouse's, filtered by source and by two variables of the connection.
    """

    def __init__(
        self, connection: duckdb.DuckDBPyConnection, sources: Iterable[str] | None, new_lens: Callable[[], Path]
    ) -> None:
        self._connection, self._new_lens = connection, new_lens
        self._listed = None if sources is None else ", ".join(map(literal, sorted(sources)))
        self._shown: set[str] | None = None
        self._dating: dict[str, str] = {}  # By table, the column that gives a row's year.

    def narrows(self, model: Model) -> bool:
        return self._listed is not None and model.stored == PER_SOURCE

    def rows_of(self, model: Model, years: range = ALL_YEARS) -> str:
        """A condition on the model's columns."""
        ends = None if years == ALL_YEARS else (f"'{years.start:04}'", f"'{years.stop:04}'")
        return self._condition(model, ends)

    def _condition(self, model: Model, ends: tuple[str, str] | None) -> str:
        conditions = [f"source in ({self._listed})"] if self.narrows(model) else []
        if ends:
            column = self._dating[model.name]
            first, stop = (f"cast({end} || '-01-01' as date)" if column == "period_start" else end for end in ends)
            conditions.append(f"{column} >= {first} and {column} < {stop}")
        return " and ".join(conditions) or "true"

    def prepare(self, inputs: Iterable[Model]) -> None:
        """Show these tables in the lens. Any other is empty there. Only the build's own thread may call this."""
        if self._shown is None:
            database.attach_aside(self._connection, self._new_lens(), "lens")
            self._shown, self._dating = set(), dict(self._connection.execute(_DATING_COLUMNS).fetchall())
        statements = []
        for model in (model for model in inputs if model.name not in self._shown):
            self._shown.add(model.name)
            name, rows = f"lens.{relation(model.name)}", self._condition(model, _VARIABLES if model.reach else None)
            statements.append(f"drop table {name}; create view {name} as from {table_of(model)} where {rows}")
        if statements:
            self._connection.execute(";".join(["begin", *statements, "commit"]))

    def enter(self, cursor: duckdb.DuckDBPyConnection, years: range) -> None:
        """Make a connection read through the lens."""
        cursor.execute(
            f"use lens; set variable first_year = '{years.start:04}'; set variable stop_year = '{years.stop:04}'"
        )

    def fingerprint(self, cursor: duckdb.DuckDBPyConnection, model: Model) -> object:
        """Equal for equal rows, in any order."""
        query = f"select {_FINGERPRINT} from {table_of(model)} as candidate where {self.rows_of(model)}"
        return cursor.execute(query).fetchall()

    def differing_years(self, cursor: duckdb.DuckDBPyConnection, model: Model) -> range:
        """Where the model's text now gives other rows than its table holds. Reading is far quicker than storing."""
        column = self._dating[model.name]
        year = f"year({column})" if column == "period_start" else f"cast(left({column}, 4) as integer)"
        own = f"as candidate where {self.rows_of(model)} group by 1"
        old, new = (
            set(cursor.execute(f"select {year}, {_FINGERPRINT} from {rows} {own}").fetchall())
            for rows in (table_of(model), f"({model.text}\n)")
        )
        return hull(range(year, year + 1) for year, *_ in old ^ new)
