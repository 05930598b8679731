"""A page's SQL: from a file beside its template, or written into the template."""

from __future__ import annotations

import re
import textwrap
from collections import defaultdict
from collections.abc import Mapping, Sequence
from concurrent.futures import Future
from functools import partial
from typing import Any

import duckdb
from jinja2 import nodes
from jinja2.ext import Extension
from jinja2.parser import Parser

from firstyear.reports.ahead import Ahead
from firstyear.reports.page import Page, Row
from firstyear.warehouse import session
from firstyear.warehouse.sqltext import literal

ByPlace = dict[str, list[Row]]
_PARAMETER = re.compile(r"--[^\n]*|'[^']*'|\$([a-z_]+)")


class Queries:
    """Runs queries, and notes each on its page so that the page's end can print it."""

    def __init__(self, connection: duckdb.DuckDBPyConnection) -> None:
        self.connection = connection
        self._kept: dict[tuple[str, tuple[str, ...]], ByPlace] = {}
        self._begun: dict[tuple[str, tuple[str, ...]], Future[ByPlace]] = {}

    def run(self, page: Page, text: str, values: Mapping[str, Any]) -> list[Row]:
        """Each $name in the text is bound to one of `values`."""
        text = textwrap.dedent(text).strip()
        bound = _bound(text, values)
        return self._noted(page, text, bound, _rows(text, bound, self.connection))

    def run_for_place(
        self, page: Page, text: str, values: Mapping[str, Any], place: str, places: Sequence[str]
    ) -> list[Row]:
        """The rows about one place, of a query over $places that is run once for them all."""
        text = text.strip()
        bound = _bound(text, values)
        if (key := (text, tuple(places))) not in self._kept:
            begun = self._begun.pop(key, None)
            self._kept[key] = begun.result() if begun else _by_place(text, bound, places, self.connection)
        rows = self._kept[key][place]
        return self._noted(page, text, bound | {"places": [place]}, rows) if rows else rows

    def begin_for_places(
        self, ahead: Ahead[ByPlace], text: str, values: Mapping[str, Any], places: Sequence[str]
    ) -> None:
        """Start what `run_for_place` will need."""
        text = text.strip()
        self._begun[text, tuple(places)] = ahead.start(partial(_by_place, text, _bound(text, values), places))

    @staticmethod
    def _noted(page: Page, text: str, bound: Mapping[str, Any], rows: list[Row]) -> list[Row]:
        if text not in page.queries:
            page.queries[text] = _PARAMETER.sub(lambda m: _as_sql(bound[m[1]]) if m[1] in bound else m[0], text)
        page.sources.update(row["source"] for row in rows if row.get("source"))
        return rows


def _bound(text: str, values: Mapping[str, Any]) -> dict[str, Any]:
    return {name: values[name] for name in _PARAMETER.findall(text) if name in values}


def _rows(text: str, bound: Mapping[str, Any], connection: duckdb.DuckDBPyConnection) -> list[Row]:
    with session.plain_errors():
        session.prepare(connection, text)
        columns, records = session.rows_of(connection, text, bound)
        return [dict(zip(columns, record, strict=True)) for record in records]


def _by_place(
    text: str, bound: dict[str, Any], places: Sequence[str], connection: duckdb.DuckDBPyConnection
) -> ByPlace:
    found = defaultdict(list)
    for row in _rows(text, bound | {"places": list(places)}, connection):
        found[row.pop("about", None) or row["place"]].append(row)
    return found


def _as_sql(value: object) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_as_sql, value))}]"
    return "null" if value is None else str(value) if isinstance(value, int | float) else literal(value)


class QueryTag(Extension):
    """`{% query rows(row, name=value) %} select ... {% endquery %}` sets `rows`. The arguments are optional."""

    tags = {"query"}  # noqa: RUF012

    def parse(self, parser: Parser) -> list[nodes.Node]:
        line = next(parser.stream).lineno
        target = parser.parse_assign_target(name_only=True)
        arguments, keywords, *_ = parser.parse_call_args() if parser.stream.current.type == "lparen" else ([], [])
        body = parser.parse_statements(("name:endquery",), drop_needle=True)
        parts = [part for node in body for part in (node.nodes if isinstance(node, nodes.Output) else [node])]
        if not all(isinstance(part, nodes.TemplateData) for part in parts):
            parser.fail("A query is plain SQL. Pass values to it as $name, so that text stays text.", line)
        text = nodes.Const("".join(part.data for part in parts if isinstance(part, nodes.TemplateData)))
        call = nodes.Call(nodes.Name("run_query", "load"), [text, *arguments], keywords, None, None)
        return [nodes.Assign(target, call).set_lineno(line)]
