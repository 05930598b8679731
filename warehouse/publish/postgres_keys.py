"""Replacing the rows of published tables under the foreign keys that users have added.

A table that a key refers to cannot be emptied: that would fail, or cascade into the user's own rows. Its rows are
updated in place, and those that have gone are deleted last.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from graphlib import CycleError, TopologicalSorter
from typing import TYPE_CHECKING, Any

from firstyear.warehouse.sqltext import identifier

if TYPE_CHECKING:
    from psycopg import Connection

Name = tuple[str, str]  # Schema and table.

_FOREIGN_KEYS = """
    select child_space.nspname, child.relname, parent_space.nspname, parent.relname,
        array(select attname::text from pg_attribute where attrelid = confrelid and attnum = any(confkey))
    from pg_constraint as foreign_key
    join pg_class as child on child.oid = conrelid
    join pg_namespace as child_space on child_space.oid = child.relnamespace
    join pg_class as parent on parent.oid = confrelid
    join pg_namespace as parent_space on parent_space.oid = parent.relnamespace
    where contype = 'f' order by foreign_key.oid
"""


def quoted(name: Name) -> str:
    return ".".join(map(identifier, name))


class References:
    """The foreign keys that point at `replaced`, the tables whose old rows must go."""

    def __init__(self, target: Connection[Any], replaced: set[Name]) -> None:
        self._target, self._replaced = target, replaced
        self._parents: dict[Name, set[Name]] = {}
        self._keys: dict[Name, list[str]] = {}
        self._stale: dict[Name, str] = {}  # The condition that a row has gone.
        for *names, key in target.execute(_FOREIGN_KEYS).fetchall():
            child, parent = (names[0], names[1]), (names[2], names[3])
            if parent in replaced:
                self._keys.setdefault(parent, key)
                self._parents.setdefault(child, set()).update({parent} - {child})

    def parents_first(self, names: Iterable[Name]) -> list[Name]:
        graph = {name: self._parents.get(name, set()) for name in names}
        try:
            return [name for name in TopologicalSorter(graph).static_order() if name in graph]
        except CycleError:
            return list(graph)

    def clear(self) -> None:
        for name in sorted(self._replaced - set(self._keys)):
            self._run(f"delete from {quoted(name)}")

    @contextmanager
    def filling(self, name: Name, columns: list[str]) -> Iterator[str]:
        """Yield the table to copy the new rows into."""
        table = quoted(name)
        if name not in self._keys:
            yield table
            return
        if not set(self._keys[name]) <= set(columns):  # The key is a column of the user's, so no row can be matched.
            self._run(f"delete from {table}")
            self._stale[name] = "false"
            yield table
            return
        new, key = f"firstyear_new_{len(self._stale)}", list(map(identifier, self._keys[name]))
        listed = ", ".join(map(identifier, columns))
        self._run(f"create temp table {new} on commit drop as select {listed} from {table} with no data")
        yield f"pg_temp.{new}"
        same = " and ".join(f"kept.{column} = fresh.{column}" for column in key)
        keyless = " or ".join(f"kept.{column} is null" for column in key)
        changes = ", ".join(f"{column} = fresh.{column}" for column in map(identifier, columns))
        self._run(f"""
            create unique index on pg_temp.{new} ({", ".join(key)});
            delete from {table} as kept where {keyless};
            with changed as (update {table} as kept set {changes} from pg_temp.{new} as fresh where {same})
            insert into {table} ({listed}) select {listed} from pg_temp.{new} as fresh
            where not exists (select from {table} as kept where {same})
        """)
        self._stale[name] = f"not ({keyless}) and not exists (select from pg_temp.{new} as fresh where {same})"

    def remove_stale_rows(self) -> None:
        for name in reversed(self.parents_first(self._keys)):
            self._run(f"delete from {quoted(name)} as kept where {self._stale.get(name, 'true')}")

    def _run(self, statements: str) -> None:
        self._target.execute(statements.encode())
