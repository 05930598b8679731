"""Putting names and text into SQL."""

from __future__ import annotations


def literal(text: object) -> str:
    return "'" + str(text).replace("'", "''") + "'"


def file_literal(path: object) -> str:
    """A path for DuckDB's readers, which would take its brackets and stars for a pattern."""
    return literal("".join(f"[{character}]" if character in "[*?" else character for character in str(path)))


def identifier(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def relation(name: str) -> str:
    """`schema.name`, quoted."""
    return ".".join(map(identifier, name.split(".", 1)))
