"""What a header says of a column that tells rows apart."""

from __future__ import annotations

import re
from functools import lru_cache

from firstyear.loaders.labels import vocabulary
from firstyear.loaders.labels.age_labels import UNITS
from firstyear.loaders.labels.spelling import plain

_KEYS = {word: role for role, words in vocabulary.KEYS.items() for word in words}
_ALL = frozenset(_KEYS) - vocabulary.KEYS["definition"]  # That is a key only as a whole header.
_AGE_EDGE = re.compile(r"(age ?)?((?P<start>from|start|begin|lower|low|lo|min)|to|end|upper|high|hi|max)( ?age)?")
_NAME = re.compile(
    r" (names?|labels?|display|desc|description|text|en|nombre|nome)$|^(by|name of|nombre de|nome do|nom|nama) "
)
_CODE = re.compile(r" (codes?|id|fips|cd)$|^(cod|codigo|code|id|kode)( d[eo]l?)? ")
_ABOUT = re.compile(r"\b(type|level|sortable|url|notes?|footnotes?|latest|num|sort|order)\b")


@lru_cache(maxsize=4096)
def key_role(header: str) -> str | None:
    """The role that the whole header names."""
    name = plain(vocabulary.words_of(header))
    if role := _KEYS.get(name) or _KEYS.get(plain(header)) or _KEYS.get(_NAME.sub("", name)):
        return role
    if _KEYS.get(_CODE.sub("", name)) == "place":
        return "code"
    if edge := _AGE_EDGE.fullmatch(" ".join(word for word in name.split() if word not in (*UNITS, "in", "completed"))):
        is_age = "age" in name or age_edge_unit(header) in ("days", "weeks")
        return None if not is_age else "age_from" if edge["start"] else "age_to"
    return "age" if age_unit(header) else None


def bare_name(header: str) -> str:
    """`county` for `County name`."""
    return _NAME.sub("", plain(vocabulary.words_of(header)))


def roles_in(text: str) -> list[str]:
    """The roles that any words of the text name, in its order: `place` for `Health district of residence`."""
    found = vocabulary.find(_ALL, vocabulary.words_of(text))
    return list(
        dict.fromkeys(_KEYS[word] for word, _, _ in found if len(word) > 3 or word in ("sex", "age", "ano", "geo"))
    )


def hinted_role(header: str) -> str | None:
    """The role of a header that has other words too, unless they make it a remark on a key, like `Location type`."""
    name, roles = plain(vocabulary.words_of(header)), roles_in(header)
    roles = [role for role in roles if role != "row number"]
    if not roles or _ABOUT.search(name):
        return None
    if "code" in roles or _CODE.search(name):
        return "code" if set(roles) & {"place", "region"} else None
    return next(role for role in ("cause", "subgroup", *roles) if role in roles)


def is_remark(header: str) -> bool:
    """Whether it heads notes, or says what kind another column's labels are, as `Period type` does."""
    name = plain(vocabulary.words_of(header))
    return name != "type" and bool(_ABOUT.search(name) or re.search("comment|remark|descri|observa", name))


def age_edge_unit(header: str) -> str | None:
    """The unit in a header like `age_from_days`."""
    return next((UNITS[word] for word in plain(vocabulary.words_of(header)).split() if word in UNITS), None)


def age_unit(header: str) -> str | None:
    """The unit in a header like `age_days` or `Age at death (completed months)`."""
    stem, _, last = re.sub(r" (in|en|em|completed)\b", "", plain(vocabulary.words_of(header))).rpartition(" ")
    return UNITS.get(last) if _KEYS.get(stem) == "age" else None
