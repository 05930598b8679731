"""Boundaries for maps, as GeoJSON or TopoJSON."""

from __future__ import annotations

import json
import re

from firstyear.loaders.files import InputFile, text
from firstyear.loaders.labels.spelling import first_few
from firstyear.loaders.options import Options
from firstyear.loaders.reading import Reading
from firstyear.warehouse.errors import InputError
from firstyear.warehouse.schema import from_rows

NAME = "geojson"
ORDER = -10
_EXPORT = "Export the boundaries again as GeoJSON, with a code or a name on each area."


def recognises(file: InputFile) -> bool:
    start = file.head.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    return start.startswith(b"{") and bool(re.search(rb'"type"\s*:\s*"(Feature|FeatureCollection|Topology)"', start))


def read(file: InputFile, options: Options) -> Reading:
    from firstyear.loaders.places.boundaries.shapes import BadShape, shapes_in

    try:
        shapes = shapes_in(json.loads(text.decode(file, options)))
    except json.JSONDecodeError as error:
        remedy = "It may be cut short: download it again."
        raise InputError(file.name, f"it is not whole JSON ({error.msg})", remedy, row=error.lineno) from None
    except BadShape as error:
        raise InputError(file.name, str(error), _EXPORT) from None
    kinds = list({kind: None for shape in shapes for kind in shape.labels})
    if not kinds:
        raise InputError(file.name, "its areas have no codes or names" if shapes else "it has no areas", _EXPORT)
    rows = (
        {
            "shape": number,
            "labels": json.dumps(shape.labels, ensure_ascii=False),
            "geometry": json.dumps({"type": "MultiPolygon", "coordinates": shape.polygons}, separators=(",", ":")),
        }
        for number, shape in enumerate(shapes, 1)
    )
    said = f"Boundaries of {len(shapes):,} areas. `firstyear report` matches them to places by {first_few(kinds, 4)}."
    return Reading(file.stem, {"shapes": from_rows("shapes", rows)}, [said], len(shapes))
