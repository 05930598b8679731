"""The tables that hold a user's own lists, and their own columns."""

from firstyear.warehouse.schema.field import Field

FIELDS: dict[str, Field] = {}

TABLES: dict[str, tuple[str, ...]] = {}
