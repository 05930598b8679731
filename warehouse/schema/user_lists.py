"""The tables that hold a user's own lists, and their own columns."""

from firstyear.warehouse.schema.field import Field

FIELDS: dict[str, Field] = {
    "list_name": Field("varchar", "The name of a list of causes."),
    "cause_code": Field("varchar", "What the cause is known by in its list."),
    "parent_code": Field("varchar", "The code of the subtotal that the cause is part of."),
    "icd10": Field("varchar", "The cause's ICD-10 codes and ranges, with commas between them."),
    "is_rankable": Field("boolean", "Whether the cause takes part in the ranking of leading causes.", False),
}

TABLES: dict[str, tuple[str, ...]] = {
    "cause_lists": ("list_name", "cause_code", "cause", "parent_code", "icd10", "is_rankable", "position"),
}
