"""The table that holds a user's boundaries, and its own columns."""

from firstyear.warehouse.schema.field import Field

FIELDS = {
    "shape": Field("integer", "The shape's number within its file."),
    "labels": Field("varchar", "The codes and names that the file gives the shape, as a JSON object."),
    "geometry": Field("varchar", "The shape as a GeoJSON MultiPolygon."),
}

TABLES: dict[str, tuple[str, ...]] = {"shapes": ("shape", "labels", "geometry")}
