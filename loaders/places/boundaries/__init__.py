"""Shapes for places: those that come with the package and those that a user has loaded, matched by code or name."""

from __future__ import annotations

import gzip
import json
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any, NamedTuple

from firstyear.loaders.places import gazetteer
from firstyear.loaders.places.boundaries.projection import Outline, projected
from firstyear.loaders.places.boundaries.shapes import Shape, shapes_in

Place = Mapping[str, Any]  # Its place, name_in_file, iso_code and region.


@dataclass
class Layer:
    """The shapes of one file."""

    shapes: Sequence[Shape]
    is_drawn: bool = False  # Already projected, with y running south.

    @cached_property
    def indexes(self) -> list[dict[str, list[int]]]:
        """For each kind of label, the shapes by its values."""
        found: dict[str, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
        for number, shape in enumerate(self.shapes):
            for kind, label in shape.labels.items():
                found[kind][_key(label)].append(number)
        return list(found.values())

    def match(self, keys: Mapping[str, set[str]]) -> dict[str, int]:
        """Each place's shape. The kind of label that matches most goes first. A label that two share is no match."""
        by_kind = []
        for index in self.indexes:
            fitting = {place: {n for key in own for n in index.get(key, ())} for place, own in keys.items()}
            single = {place: numbers.pop() for place, numbers in fitting.items() if len(numbers) == 1}
            claims = Counter(single.values())
            by_kind.append({place: number for place, number in single.items() if claims[number] == 1})
        matched: dict[str, int] = {}
        for found in sorted(by_kind, key=len, reverse=True):
            if 2 * len(found) >= max(map(len, by_kind)):  # A few matches among another kind's labels are chance.
                taken = set(matched.values())
                matched = {place: number for place, number in found.items() if number not in taken} | matched
        return matched


class Map(NamedTuple):
    outlines: dict[str, Outline]  # By place.
    around: list[Outline]  # The layer's other shapes.
    unmatched: list[str]


def map_of(places: Sequence[Place], own: Iterable[Layer]) -> Map | None:
    """On the layer that has most of the places, if it has a third of them. The user's own come first."""
    keys = {place["place"]: set(map(_key, _names(place))) for place in places}
    matches = ((layer.match(keys), layer) for layer in (*own, *_built_in_for(places)))
    matched, layer = max(matches, key=lambda pair: len(pair[0]), default=({}, None))
    if layer is None or len(matched) < max(3, len(keys) / 3):
        return None
    outlines = projected(layer.shapes, set(matched.values()), is_drawn=layer.is_drawn)
    return Map(
        {place: outlines.pop(number) for place, number in matched.items()},
        list(outlines.values()),
        sorted(keys.keys() - matched.keys()),
    )


def layer_of(rows: Iterable[tuple[str, str]]) -> Layer:
    """From the labels and geometries of core.shapes."""
    return Layer([Shape(json.loads(labels), json.loads(geometry)["coordinates"]) for labels, geometry in rows])


def _key(label: str) -> str:
    """Codes meet without their leading zeros, and Brazil's without their check digit."""
    if not label.isdecimal():
        return gazetteer.fold(label)
    is_brazilian = len(label) == 7 and label[:6] in _municipality_codes()
    return (label[:6] if is_brazilian else label).lstrip("0")


@cache
def _municipality_codes() -> set[str]:
    return set(gazetteer.municipality_codes())


def _names(place: Place) -> Iterator[str]:
    for text in filter(None, (place["place"], place["name_in_file"])):
        bare = re.sub(r"^\d+[\s-]+|\s*\([^()]*\)$", "", text)
        yield from filter(None, (text, bare, *re.findall(r"^\d+(?=[\s-])|(?<=\()\w+(?=\)$)", text)))
        if county := re.fullmatch(r"(.+?)(?: County| Parish| Borough| Census Area)?(?:, ([A-Z]{2}))?", bare):
            state = gazetteer.states("US").get(gazetteer.fold(county[2] or place["region"] or ""))
            yield from [f"{county[1]}, {(state.iso_code or '')[3:]}"] if state else []
    yield from filter(None, [place["iso_code"]])


def _built_in_for(places: Sequence[Place]) -> Iterator[Layer]:
    """Only those that the gazetteer points to, since another country's codes can look like a county's."""
    codes = [place["iso_code"] or "" for place in places]
    if any(len(code) == 3 for code in codes):
        yield _built_in("countries")
    if any(code.startswith("BR-") for code in codes):
        yield _built_in("brazil_states")
    if any(code.startswith("US-") for code in codes):
        yield _built_in("us_states")
    regions = {gazetteer.fold(place["region"] or "") for place in places}
    in_states = "unitedstates" in regions or not regions.isdisjoint(gazetteer.states("US"))
    if in_states or any(re.search(r" (County|Parish), [A-Z]{2}\b", place["place"]) for place in places):
        yield _built_in("us_counties")


@cache
def _built_in(name: str) -> Layer:
    content = json.loads(gzip.decompress(Path(__file__).with_name(f"{name}.topojson.gz").read_bytes()))
    return Layer(shapes_in(content), is_drawn=name.startswith("us_"))
