"""Levels that a printed list of areas shows only by its order and indents, found again from its sums."""

from __future__ import annotations

import numpy as np

from firstyear.loaders.tables.facts import Facts

_MOST_PLACES = 5000
_LEAST_COUNT = 500  # Smaller counts add up by chance too often.


def holders_of(measures: list[Facts]) -> dict[str, str]:
    """By place, the one above it whose counts are exactly those of the places that follow it, in two series or more."""
    counted = [facts for facts in measures if facts.measure in ("births", "deaths", "stillbirths")]
    places = list(dict.fromkeys(place for facts in counted for place in facts["place"].values))
    if not 3 <= len(places) <= _MOST_PLACES:
        return {}
    index, series = {place: at for at, place in enumerate(places)}, []
    for facts in counted:
        kinds = facts["sex"].pair(facts["age"]).pair(facts["period"]).pair(facts["subgroup"])
        sums = np.zeros((len(places), len(kinds.values)))
        np.add.at(sums, (facts["place"].array(index.__getitem__, int), kinds.codes), facts.values)
        series.append(sums[:, ~np.isnan(sums).any(axis=0)][:, :4])
    counts = np.hstack(series)
    holders: dict[str, str] = {}
    unheld: list[int] = []  # The places below that nothing holds yet, the nearest last.
    for at in reversed(range(len(places)) if counts.shape[1] > 1 else ()):
        matches = np.flatnonzero((np.cumsum(counts[unheld[:-201:-1]], axis=0) == counts[at]).all(axis=1))
        if counts[at].max() >= _LEAST_COUNT and len(matches) and matches[-1] > 0:
            holders |= {places[unheld.pop()]: places[at] for _ in range(matches[-1] + 1)}
        unheld.append(at)
    return holders
