"""Which relations may have rows, so that a model which can give none is never planned."""

from __future__ import annotations

from collections.abc import Callable, Iterable

import duckdb

from firstyear.warehouse.build.models import Catalog, Model
from firstyear.warehouse.build.scope import table_of
from firstyear.warehouse.sqltext import relation

# A table that has never held a row.
_UNUSED_TABLES = """
    select schema_name || '.' || table_name from duckdb_tables()
    where database_name = 'warehouse' and estimated_size = 0
"""


def unused_tables(connection: duckdb.DuckDBPyConnection) -> list[str]:
    return [name for (name,) in connection.execute(_UNUSED_TABLES).fetchall()]


class Contents:
    """Of each table, only the rows that meet `condition` count. Those in `empty` are known to have none.

    Ask about a relation only once all the tables that it rests on are up to date.
    """

    def __init__(
        self,
        connection: duckdb.DuckDBPyConnection,
        catalog: Catalog,
        empty: Iterable[str],
        condition: Callable[[Model], str] = lambda model: "true",
    ) -> None:
        self._connection, self._catalog, self._condition = connection, catalog, condition
        self._has_rows = dict.fromkeys(empty, False)

    def can_give_rows(self, model: Model) -> bool:
        return any(all(map(self.may_have_rows, needed)) for needed in model.needs)

    def may_have_rows(self, name: str) -> bool:
        """Exact for a table."""
        if name not in self._has_rows:
            model = self._catalog.models.get(name)
            if model and model.kind != "table":
                self._has_rows[name] = self.can_give_rows(model)
            else:
                rows = f"{table_of(model)} where {self._condition(model)}" if model else relation(name)
                self._has_rows[name] = bool(self._connection.execute(f"select 1 from {rows} limit 1").fetchall())
        return self._has_rows[name]

    def note(self, name: str, *, has_rows: bool | None) -> None:
        """After a table was written. None where that does not tell."""
        if has_rows is None:
            self._has_rows.pop(name, None)
        else:
            self._has_rows[name] = has_rows
