"""The labels for totals, unknowns and the sexes."""

from __future__ import annotations

import re
from functools import lru_cache

from firstyear.loaders.labels import word_lists
from firstyear.loaders.labels.spelling import plain

TOTAL, UNKNOWN = (word_lists.by_meaning("categories")[meaning] for meaning in ("total", "unknown"))
WHOLE_COUNTRY = word_lists.by_meaning("categories")["whole country"]
NOT_APPLICABLE = word_lists.by_meaning("categories")["not applicable"]
SEXES = word_lists.by_word("sexes") | dict.fromkeys(TOTAL, "total") | dict.fromkeys(UNKNOWN, "unknown")
_OVER_EVERYTHING = re.compile(
    r"(grand |sub ?)?total .*|.* (sub ?)?total|average|mean"
    r"|(all|tod[oa]s l?[oa]s|toutes?|tous|alle)( les)? (\w+ )?"
    r"(years|months|periods|places|areas|regions|countries|states|provinces|districts|counties|groups"
    r"|municipalities|causes?|causas|ursachen|anos|meses|annees|jahre|cohorts|births|ages|races|origins|ethnicities"
    r"|mothers|weights|birthweights|quintiles|levels|edades|idades)"
)
_ALL_CAUSES = re.compile(r"\b(all causes( of death)?|todas l?as causas|toutes causes|alle todesursachen)( [a-z]\d\d)*$")


@lru_cache(maxsize=1 << 14)
def is_total(label: str) -> bool:
    """Whether it is a label like `Total`, `North, total` or `All causes`."""
    name = plain(label)
    return name in TOTAL or bool(_OVER_EVERYTHING.fullmatch(name))


def totals_among(labels: list[str]) -> set[str]:
    """Beside `Total`, a label like `Total abroad` is a category."""
    totals = {label for label in labels if is_total(label) or _ALL_CAUSES.search(plain(label))}
    whole = {label for label in totals if not re.fullmatch(r"(sub ?)?total .*|.* (sub ?)?total", plain(label))}
    return whole or totals
