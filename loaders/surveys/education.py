"""Which levels of education the reports join as "Secondary or higher"."""

from __future__ import annotations

import numpy as np

from firstyear.loaders.labels import word_lists
from firstyear.loaders.labels.spelling import plain
from firstyear.loaders.surveys.dialect import DHS_LABELS
from firstyear.loaders.surveys.variables import Variables

MERGED = "Secondary or higher"
_SECONDARY = 2  # DHS's code.


def merged_levels(survey: Variables) -> list[str]:
    """By DHS's codes, or else by what every label means. None at all if one level could be on either side."""
    levels = survey.categories("education")
    if not levels.labels or MERGED in levels.labels:
        return []
    is_standard = survey.is_standard("education") and "education" in survey.dialect.labels
    values, indices = survey.distinct(survey.used["education"])
    codes = {int(levels.indices[row]): values[indices[row]] for row in np.unique(indices, return_index=True)[1]}
    if is_standard and all(code in DHS_LABELS["education"] for at, code in codes.items() if at >= 0):
        return [label for at, label in enumerate(levels.labels) if float(codes[at]) >= _SECONDARY]
    sides = [_is_secondary_or_higher(label) for label in levels.labels]
    return [] if None in sides else [label for label, side in zip(levels.labels, sides, strict=True) if side]


def _is_secondary_or_higher(label: str) -> bool | None:
    words, text = word_lists.by_meaning("survey_answers"), f" {plain(label)} "
    below, above = (
        any(f" {word} " in text for word in words[side]) for side in ("below_secondary", "secondary_or_higher")
    )
    return None if below == above else above
