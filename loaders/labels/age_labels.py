"""What one age label says by itself. `ages` settles what only a table's other labels can show."""

from __future__ import annotations

import re
from typing import Literal, NamedTuple

from firstyear.loaders.labels import word_lists
from firstyear.loaders.labels.categories import TOTAL, UNKNOWN
from firstyear.loaders.labels.spelling import fold, plain

UNITS = word_lists.by_word("age_units")
NAMED = {name: tuple(map(int, re.findall(r"\d+", days))) for name, days in word_lists.by_word("named_ages").items()}
_NUMBER_WORDS = word_lists.by_word("number_words")
_FILLER = re.compile(
    r"\b(of age|of life|de edad|de idade|de vida|d'age|ages?|aged|old|completed?|completos?|cumplidos?|revolus?"
    r"|edad|idade|alter|alder|at|from|between|von|entre)\b|^(de|da|от) "
)
_SIGNS = (
    (r"<=|≤", " upto "),
    (r"\b(under|less than|below|before|lt|younger than|jonger dan|alle|ponizej)(?![a-z])", "<"),
    (r"\b(menos de|menor(es)?( de| que)?|moins d[e']|unter|meno di|до)(?![a-z])", "<"),
    (r"(\band|\bor|\by|\be|\bet|\bou|\bund|&) (over|older|more|above|up|mas|mais|plus|mehr|alter)$|\bplus$", "+"),
    (r"^(>=|≥) ?(.*)", r"\2+"),
    (r"(\b(and|but|to|a|y|e|et|bis)\b|[-,]) ?<", "-<"),
    (r"(?<=.)\b(to|through|thru|a|al|ate|hasta|bis|tot|and)\b(?=.*\d)", "-"),
)
_AMOUNT = r"(\d{1,4}(?:\.\d+)?) ?([^\W\d]*)"
_FORMS = re.compile(rf"(?:{_AMOUNT})? ?(-? ?<|-|\+|upto)? ?(?:{_AMOUNT})?")


class Age(NamedTuple):
    amount: float
    unit: str | None  # A value of UNITS; None where the label has none.


class Stated(NamedTuple):
    """`range` leaves open whether its upper age is included. `below` stops short of it, and `through` includes it."""

    form: Literal["range", "below", "through", "over", "total", "unknown"]
    lower: Age = Age(0, "days")
    upper: Age = Age(0, "days")


def parse_age(label: str) -> Stated | None:
    """None for a label that is no age."""
    if len(label) > 120:
        return None
    words = re.sub(r"\((e?s|n|e)\)|\[(note )?\w\]|[*†‡]", "", fold(label).replace("_", " "))
    if parts := re.fullmatch(r"([^(:]+)[(:]([^()]+)\)?", words):  # `Neonatal (0-27 days)`, or `0-6 (days)`.
        first, second = _parse(parts[1]), _parse(parts[2])
        if first and second and second.form == "unknown":  # `Under 1 year (unknown)`
            return second
        if first and second:
            return first if re.search(r"\d", parts[1]) or second.form == "total" else second
    return _parse(words)


def _parse(words: str) -> Stated | None:
    words = " ".join(_FILLER.sub(" ", re.sub(r"[():]|\.(?!\d)", " ", words).strip()).split())
    name = plain(words)
    if name in TOTAL or name in ("todas las edades", "todas as idades"):
        return Stated("total")
    if name in UNKNOWN:
        return Stated("unknown")
    name = re.sub(r"^(total|all) | total$", "", name)
    if name in NAMED:
        return Stated("below", Age(NAMED[name][0], "days"), Age(NAMED[name][1], "days"))
    if name == "first month":
        return Stated("below", upper=Age(1, "months"))
    words = re.sub(r"^(total|all|infants?) | total$", "", words)
    words = re.sub(r"[a-z]+", lambda word: _NUMBER_WORDS.get(word[0], word[0]), words)
    words = re.sub(r"(?<=\d)-(?=[^\W\d]{4,}$)", " ", words)  # `1-Jährige`
    words = re.sub(r"^(under|less than) an? ", "under 1 ", words)
    if (leading := re.fullmatch(r"([^\W\d]+) ?((?:lt ?)?\d[\d -]*)", words)) and leading[1] in UNITS:  # `day 0`, `D1-6`
        words = f"{leading[2]} {leading[1]}"
    words = re.sub(r"^(\d+) (\d+)(?= ?[^\W\d]|$)", r"\1-\2", words)  # From `1_6_days`.
    for pattern, sign in _SIGNS:
        words = re.sub(pattern, sign, words)
    words = re.sub(r"\+ ?([^\W\d]+)$", r" \1+", words)
    match = _FORMS.fullmatch(" ".join(words.split()))
    if not match or any(word and word not in UNITS for word in (match[2], match[5])):
        return None
    lower = Age(float(match[1]), UNITS.get(match[2] or match[5])) if match[1] else None
    upper = Age(float(match[4]), UNITS.get(match[5] or match[2])) if match[4] else None
    sign = match[3] or ""
    if upper and sign.endswith("<"):
        return Stated("below", lower or Age(0, "days"), upper)
    if upper and sign == "upto" and not lower:
        return Stated("through", upper=upper)
    if lower and upper and sign == "-":
        return Stated("range", lower, upper)
    if lower and not upper and sign in ("", "+"):
        return Stated("over" if sign else "through", lower, lower)
    return None
