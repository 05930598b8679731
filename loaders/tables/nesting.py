"""Levels that a list of areas does not state: its whole, and what a printed one shows only by order and indents."""

from __future__ import annotations

import re

import numpy as np

from firstyear.loaders.labels.categories import WHOLE_COUNTRY
from firstyear.loaders.labels.spelling import plain
from firstyear.loaders.places import gazetteer
from firstyear.loaders.places.mentions import country_named
from firstyear.loaders.tables.column import groups_of
from firstyear.loaders.tables.facts import Facts

_MOST_PLACES, _MOST_SERIES = 5000, 100
_COUNTS = ("births", "deaths", "stillbirths")
_LEAST_COUNT = 500  # Smaller counts add up by chance too often.


def holders_of(measures: list[Facts]) -> dict[str, str]:
    """By place, the one above it whose counts are exactly those of the places that follow it, in two series or more."""
    places, counts = _counts(measures)
    if not 3 <= len(places) <= _MOST_PLACES:
        return {}
    holders: dict[str, str] = {}
    unheld: list[int] = []  # The places below that nothing holds yet, the nearest last.
    for at in reversed(range(len(places)) if counts.shape[1] > 1 else ()):
        matches = np.flatnonzero((np.cumsum(counts[unheld[:-201:-1]], axis=0) == counts[at]).all(axis=1))
        if counts[at].max() >= _LEAST_COUNT and len(matches) and matches[-1] > 0:
            holders |= {places[unheld.pop()]: places[at] for _ in range(matches[-1] + 1)}
        unheld.append(at)
    return holders


def whole_of(measures: list[Facts]) -> str | None:
    """The place that holds all the others: `Riket`, a country among its parts, or the exact sum of the rest."""
    places = list(dict.fromkeys(place for facts in measures for place in facts["place"].values))
    if len(places) < 2:
        return None
    if named := [place for place in places if re.sub(r"^\d+ ", "", plain(place)) in WHOLE_COUNTRY]:
        return named[0] if len(named) == 1 else None
    if len(places) < 3:
        return None
    countries = {place: country for place in places if (country := country_named(place))}
    place, is_also_part = _country_among_parts(places)
    if place and not is_also_part:
        return place
    counted, counts = _counts(measures)
    if not counts.size or counts.max() < _LEAST_COUNT:
        return None
    largest = int(counts.sum(axis=1).argmax())
    whole, rest = counts[largest], counts.sum(axis=0) - counts[largest]
    if list(countries) == [counted[largest]]:  # A country's own row may hold some of unknown residence.
        return counted[largest] if (np.abs(whole - rest) <= 0.02 * whole).all() else None
    is_no_chance = not countries and len(counted) > 3 and (whole % 10).any()
    return counted[largest] if is_no_chance and (whole == rest).all() else None


def namesake_in(measures: list[Facts]) -> str | None:
    """The part that has its country's name and too few events to be the country, as the state of México has."""
    places = _counted_places(measures)
    place, is_also_part = _country_among_parts(places)
    if not place or not is_also_part:
        return None
    counts = _counts(measures)[1]
    return place if 3 * counts[places.index(place)].sum() < counts.sum() else None


def _country_among_parts(places: list[str]) -> tuple[str | None, bool]:
    """The one country, if most of the others are its parts; and whether a part has that name too."""
    countries = {place: country for place in places if (country := country_named(place))}
    if len(countries) != 1 or len(places) < 3:
        return None, False
    ((place, country),) = countries.items()
    parts = gazetteer.part_names(country)
    is_among = 2 * len(parts & set(map(gazetteer.fold, places))) >= max(len(places), 4)
    return place if is_among else None, gazetteer.fold(place) in parts


def _counted_places(measures: list[Facts]) -> list[str]:
    counted = (facts for facts in measures if facts.measure in _COUNTS)
    return list(dict.fromkeys(place for facts in counted for place in facts["place"].values))


def _counts(measures: list[Facts]) -> tuple[list[str], np.ndarray]:
    """The places that have counts, and a row for each of a few series in which none is unknown."""
    counted, places = [facts for facts in measures if facts.measure in _COUNTS], _counted_places(measures)
    index, series = {place: at for at, place in enumerate(places)}, [np.zeros((len(places), 0))]
    for facts in counted:
        kinds = groups_of((facts[key] for key in ("sex", "age", "period", "subgroup")), len(facts))
        first = kinds < _MOST_SERIES
        sums = np.zeros((len(places), min(int(kinds.max(initial=-1)) + 1, _MOST_SERIES)))
        rows = facts["place"].take(first).array(index.__getitem__, np.int32)
        np.add.at(sums, (rows, kinds[first]), facts["number"].take(first).array(lambda number: number.value, float))
        series.append(sums[:, ~np.isnan(sums).any(axis=0)][:, :4])
    return places, np.hstack(series)
