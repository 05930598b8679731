"""JSON-stat from any publisher: a dataset, a collection of them, or a bundle of the versions before 2.0."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from firstyear.loaders.files import InputFile, limits, text
from firstyear.loaders.files.typed import Typed
from firstyear.loaders.options import Options
from firstyear.loaders.reading import Reading
from firstyear.loaders.tables.column import Column
from firstyear.loaders.tables.cube import Role
from firstyear.loaders.tables.dataset import Dataset, Term, crossed, multiplier, readings
from firstyear.loaders.tables.downloads import cut_short, last_bytes
from firstyear.warehouse.errors import InputError

NAME = "json-stat"
ORDER = 10  # After the publishers who use it.

_ROLES: dict[str, Role] = {"time": "period", "geo": "place", "metric": "measure"}
_SIGNS = re.compile(r'"class"\s*:\s*"(dataset|collection)"|"category"\s*:\s*\{\s*"(index|label|unit)"')


def recognises(file: InputFile) -> bool:
    start = text.head_text(file).lstrip()
    return start.startswith("{") and bool(_SIGNS.search(start + last_bytes(file, 1 << 16).decode("ascii", "ignore")))


def claims(file: InputFile, options: Options) -> bool:
    return recognises(file)


def read(file: InputFile, options: Options) -> list[Reading]:
    return readings(file, options, datasets(file, options))


def datasets(file: InputFile, options: Options) -> list[Dataset]:
    limits.TEXT_BYTES.check(file.name, file.path.stat().st_size)
    try:
        content = file.path.read_text(text.encoding(file, options)).lstrip("\ufeff")
        document = json.loads(content, parse_float=Typed, parse_int=Typed, parse_constant=lambda name: None)
    except (ValueError, RecursionError) as error:
        raise cut_short(file, "the JSON is incomplete or damaged", getattr(error, "lineno", None)) from None
    try:
        found = [_dataset(file, node) for node in _nodes(document)]
    except (KeyError, TypeError, ValueError, AttributeError, OverflowError):
        raise InputError(file.name, "its dimensions are not as JSON-stat has them", "Download it again.") from None
    if not any(map(len, found)):
        remedy = "If it lists datasets or describes one, download the data themselves."
        raise InputError(file.name, "this JSON-stat file holds no values", remedy)
    return [dataset for dataset in found if len(dataset)]


def _nodes(node: Any) -> Iterator[dict[str, Any]]:
    """A bundle has its datasets under any names, and a collection under `link` and `item`."""
    if isinstance(node, dict) and {"dimension", "value"} <= node.keys():
        yield node
    elif isinstance(node, dict | list):
        for inner in node.values() if isinstance(node, dict) else node:
            yield from _nodes(inner)


def _dataset(file: InputFile, node: dict[str, Any]) -> Dataset:
    described = node["dimension"]
    shape = node if "size" in node else described  # Before 2.0 these three stood among the dimensions.
    axes = {identifier: _categories(described[identifier]["category"]) for identifier in shape["id"]}
    if [len(terms) for terms in axes.values()] != list(map(float, shape["size"])):
        raise ValueError
    size, values, status = math.prod(map(len, axes.values())), _by_position(node["value"]), node.get("status")
    if isinstance(node["value"], list) and 0 < len(values) < size:
        raise cut_short(file, f"it has {len(values):,} values for {size:,} cells")
    if isinstance(status, str) or (isinstance(status, list) and len(status) == 1):
        marks = dict.fromkeys(values, status if isinstance(status, str) else status[0])
    else:
        marks = _by_position(status)
    positions = sorted(values.keys() | marks.keys())
    if positions and not 0 <= positions[0] <= positions[-1] < size:
        raise InputError(file.name, "it has more values than its dimensions have cells", "Download it again.")

    terms = crossed(axes, np.array(positions, np.int64)) if positions else {}
    extension = node.get("extension") or {}
    legend = (extension.get("status") or {}).get("label", {})
    terms["OBS_STATUS"] = Column.of(marks.get(at) or "" for at in positions).map(lambda c: Term(c, legend.get(c, c)))
    for identifier in axes if positions else ():
        if units := described[identifier]["category"].get("unit"):
            terms.setdefault("UNIT_MEASURE", _units(terms[identifier], units))
    stated = (shape.get("role") or {}).items()
    return Dataset(
        terms,
        list(axes),
        Column.of(values.get(at) or "" for at in positions),
        names={identifier: described[identifier].get("label") or identifier for identifier in axes},
        roles={name: _ROLES[role] for role, names in stated if role in _ROLES for name in names or ()},
        code=extension.get("id") or extension.get("datasetId") or "",
        title=[node["label"]] if node.get("label") else [],
        notes=[*_lines(node.get("note")), *(f"Source: {source}" for source in _lines(node.get("source")))],
    )


def _categories(category: dict[str, Any]) -> list[Term]:
    labels = category.get("label") or {}
    index = category.get("index", list(labels))
    codes = sorted(index, key=lambda code: float(index[code])) if isinstance(index, dict) else index
    return [Term(str(code), str(labels.get(code) or code).strip()) for code in codes]


def _units(categories: Column[Term], units: dict[str, Any]) -> Column[Term]:
    """The specification names a unit by its `label`. PxWeb uses `base`, and older files add a `multiplier`."""

    def unit_of(category: Term) -> Term:
        unit = units.get(category.code) or {}
        name = unit.get("label") or unit.get("base") or unit.get("symbol") or ""
        words = f"{name} {multiplier(str(unit.get('multiplier') or ''))}".strip()
        return Term(words, words)

    return categories.map(unit_of)


def _by_position(values: Any) -> dict[int, Any]:
    if isinstance(values, dict):
        return {int(position): value for position, value in values.items()}
    return dict(enumerate(values or ()))


def _lines(texts: Any) -> list[str]:
    return [texts] if isinstance(texts, str) else [line for line in texts or () if isinstance(line, str)]
