"""Eurostat's `geo`: countries, NUTS regions, groups of countries and the two Germanies."""

from __future__ import annotations

import re

import numpy as np

from firstyear.loaders.files import InputFile
from firstyear.loaders.labels.periods import Period
from firstyear.loaders.places.gazetteer import by_code, by_name
from firstyear.loaders.tables.column import Column
from firstyear.loaders.tables.cube import Area, Dimension
from firstyear.loaders.tables.dataset import Term, settled

_AGGREGATE = re.compile(r"(EU|EA|EEA)(\d\d\w*|_\w+)?|EFTA|Euro area.*|European (Union|Economic Area|Free Trade).*")
_LAST_YEAR_APART = 1990


def dimension(file: InputFile, geo: Column[Term], periods: Column[Period]) -> Dimension:
    is_west = geo.where(_is_germany) & ~is_all_germany(geo, periods)
    if is_west.any():
        file.note("DE is West Germany until 1990. Germany is DE_TOT until then, and DE from 1991.")
    areas = geo.pair(Column.coded([False, True], is_west.astype(np.int32)))
    return settled(
        "geo", "place", areas, lambda pair: _area(*pair), lambda pair: "West Germany" if pair[1] else pair[0].label
    )


def is_all_germany(geo: Column[Term], periods: Column[Period]) -> np.ndarray:
    """The cells in which DE is the whole country."""
    return geo.where(_is_germany) & periods.where(lambda period: period.start.year > _LAST_YEAR_APART)


def is_united_germany(geo: Term) -> bool:
    return geo.code in ("DE_TOT", "Germany including former GDR")


def _is_germany(geo: Term) -> bool:
    return geo.code in ("DE", "Germany") or geo.code.startswith("Germany (until 1990")


def _area(geo: Term, is_west: bool) -> Area:
    """Named by its code where there is one, so that layouts with labels meet those without."""
    place, written = geo.code, geo.code if geo.code == geo.label else f"{geo.code} {geo.label}"
    if _is_germany(geo) or is_united_germany(geo):
        place = "West Germany" if is_west else "Germany"
    elif euro_area := re.match(r"Euro area\W+(\d\d) countries", geo.code):
        place = f"EA{euro_area[1]}"
    known = by_code(place.replace("FX", "FXX")) if len(place) == 2 else by_name(place)
    if known and known.iso_code:
        return Area(place, written, known.iso_code)
    if _AGGREGATE.fullmatch(place):
        return Area(place, written, kind="aggregate")
    country = by_code("DE" if is_west else place[:2])
    if country and (is_west or re.fullmatch(r"[A-Z]{2}[A-Z0-9]{1,3}", place)):
        return Area(place, written, region=country.name, kind="subnational")
    return Area(place, written)
