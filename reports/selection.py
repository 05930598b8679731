"""Choosing among a query's rows. Each is a Jinja filter."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from firstyear.reports.page import Row


def where(rows: Iterable[Row], **wanted: Any) -> list[Row]:
    return [row for row in rows if all(row[name] == value for name, value in wanted.items())]


def unless(rows: Iterable[Row], **unwanted: Any) -> list[Row]:
    return [row for row in rows if all(row[name] != value for name, value in unwanted.items())]


def like(rows: Iterable[Row], model: Row, *columns: str) -> list[Row]:
    """The rows that agree with `model` in these columns."""
    return where(rows, **{name: model[name] for name in columns})


def distinct(rows: Iterable[Row], column: str) -> list[Any]:
    """A column's values, each once and in order, without nulls."""
    return list({row[column]: None for row in rows if row[column] is not None})


FILTERS = {function.__name__: function for function in (where, unless, like, distinct)}
