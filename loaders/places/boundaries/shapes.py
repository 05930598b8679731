"""The shapes in a GeoJSON or TopoJSON document."""

from __future__ import annotations

import math
import re
from itertools import accumulate
from typing import Any, NamedTuple

Ring = list[list[float]]

# A number is kept only under such a name. Any other may be a count, which suppression must not let through.
_CODE = re.compile(r"(?i)(^|_)(id|cd|cod\w*|fid|key|ags)(_|\d*$)|code|fips|geoid|geocod|iso|ibge|nuts")


class Shape(NamedTuple):
    labels: dict[str, str]  # Its codes and names, by what the file calls them.
    polygons: list[list[Ring]]


class BadShape(ValueError):
    def __init__(self, number: int) -> None:
        super().__init__(f"shape {number} has no valid coordinates")


def shapes_in(document: dict[str, Any]) -> list[Shape]:
    """Its areas. Points and lines are passed over."""
    arcs = None
    if document.get("type") == "Topology":
        arcs = [_absolute(arc, document.get("transform")) for arc in document["arcs"]]
        features = [each for layer in document["objects"].values() for each in layer.get("geometries", [layer])]
    else:
        features = document.get("features", [document])
    shapes = []
    for number, feature in enumerate(features, 1):
        try:
            if polygons := _polygons(feature if arcs else feature.get("geometry"), arcs):
                shapes.append(Shape(_labels(feature), polygons))
        except (TypeError, ValueError, LookupError, AttributeError):
            raise BadShape(number) from None
    return shapes


def _absolute(arc: Ring, transform: dict[str, list[float]] | None) -> Ring:
    if transform is None:
        return arc
    (x_scale, y_scale), (x_shift, y_shift) = transform["scale"], transform["translate"]
    xs, ys = (accumulate([point[axis] for point in arc]) for axis in (0, 1))
    return [[x * x_scale + x_shift, y * y_scale + y_shift] for x, y in zip(xs, ys, strict=True)]


def _polygons(geometry: dict[str, Any] | None, arcs: list[Ring] | None) -> list[list[Ring]]:
    if geometry and geometry["type"] == "GeometryCollection":
        return [polygon for part in geometry["geometries"] for polygon in _polygons(part, arcs)]
    if not geometry or geometry["type"] not in ("Polygon", "MultiPolygon"):
        return []

    def points(ring: list[Any]) -> Ring:
        joined = [point for n in ring for point in (arcs[n] if n >= 0 else arcs[~n][::-1])] if arcs else ring
        plain = [[round(point[0], 6), round(point[1], 6)] for point in joined]
        if not math.isfinite(sum(map(sum, plain))):
            raise ValueError
        return plain

    given = geometry["arcs" if arcs else "coordinates"]
    polygons = (
        [points(ring) for ring in rings if ring] for rings in ([given] if geometry["type"] == "Polygon" else given)
    )
    return [rings for rings in polygons if rings]


def _labels(feature: dict[str, Any]) -> dict[str, str]:
    labels = {}
    for name, value in ({"feature id": feature.get("id")} | (feature.get("properties") or {})).items():
        text = str(int(value) if isinstance(value, float) and value.is_integer() else value).strip()
        is_code = name == "feature id" or _CODE.search(name) or re.fullmatch(r"\d{5,}", text)
        if isinstance(value, str | int | float) and text and (is_code or not re.fullmatch(r"[-\d.,]+", text)):
            labels[name] = text
    return labels
