"""Putting names and text into SQL."""

from __future__ import annotations

import glob


def literal(text: object) -> str:
    return "'" + str(text).replace("'", "''") + "'"


def file_literal(path: object) -> str:
    """A path for DuckDB's readers, which would take its brackets and stars for a pattern."""
    return literal(glob.escape(str(path)))


def identifier(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def relation(name: str) -> str:
    """`schema.name`, quoted."""
    return ".".join(map(identifier, name.split(".", 1)))
