"""The table that holds a user's boundaries, and its own columns."""

from firstyear.warehouse.schema.field import Field

FIELDS: dict[str, Field] = {}

TABLES: dict[str, tuple[str, ...]] = {}
