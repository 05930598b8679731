"""The distinct values of one file's trait, read as groups or as causes."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping
from itertools import pairwise
from math import inf

from firstyear.loaders.labels import dates
from firstyear.loaders.labels.groups import Group, group_of, is_unknown
from firstyear.loaders.labels.spelling import fold
from firstyear.loaders.records.layout import whole_number
from firstyear.loaders.records.traits import BAND, CAUSE, IMPOSSIBLE, MEASURES, Trait

UNKNOWN = "unknown"
_FEW = 0.02  # So few records in bands of their own count as unknown, rather than widen everyone's bands.
_ICD_10 = re.compile(r"\*?[A-Z]\d\d(\.?[\dX]{1,2}|\.-?)?[*+†]?", re.IGNORECASE)
_ICD_9 = re.compile(r"(\d{3}|E\d{3}|V\d\d)(\.?[\dX]{1,2})?", re.IGNORECASE)
_CODE_AND_WORDS = re.compile(r"([A-Z]\d\d(?:\.?\d)?)\s+(?![-–] ?[A-Z]\d\d)\W*[^\W\d].*")
_NOT_BLANK = ("0", "no", "none")  # They stand for a missing date, but are answers to other questions.

Span = tuple[float, float]


def read_groups(trait: Trait, records: Mapping[str, int], relabelled: Mapping[str, str]) -> dict[str, Group]:
    """`records` has the number with each text, and `relabelled` what a mapping file says that texts mean."""
    given = {fold(text): label for text, label in relabelled.items()}
    labels = {text: given.get(fold(text)) or _label(trait, text) for text in records}
    spellings: dict[str, str] = {}
    for text in sorted(records, key=lambda text: (-records[text], text)):
        spellings.setdefault(fold(labels[text]), labels[text])
    worded = [label for label in spellings.values() if not label.startswith(BAND)]
    groups = {label: _group(trait, label, worded) for label in spellings.values()}
    found = {text: groups[spellings[fold(label)]] for text, label in labels.items()}
    return _without_overlaps(trait.dimension, found, records) if trait.dimension in MEASURES else found


def icd_revisions(codes: Mapping[str, int], *, is_icd: bool) -> dict[str, int]:
    """By code. Some of the two revisions' codes look alike, so those go with the file's others.

    Unless the column `is_icd` for certain, numbers are ICD-9's only if many lie in its chapters for infants.
    """
    nines = {code: count for code, count in codes.items() if _ICD_9.fullmatch(code)}
    tens = {code: count for code, count in codes.items() if _ICD_10.fullmatch(code)}
    numbers = sum(count for code, count in nines.items() if code[0].isdigit())
    typical = sum(count for code, count in nines.items() if "740" <= code[:3] <= "799")
    if not numbers or (not is_icd and typical < numbers / 4):
        return dict.fromkeys(tens, 10)
    if numbers > sum(tens.values()):
        return dict.fromkeys(tens, 10) | dict.fromkeys(nines, 9)
    return dict.fromkeys(nines, 9) | dict.fromkeys(tens, 10)


def _label(trait: Trait, text: str) -> str:
    if text.startswith(BAND):
        return UNKNOWN if text == IMPOSSIBLE else text
    text = " ".join(text.split())
    if trait.codes is not None and (code := whole_number(text)) is not None:
        return trait.codes.get(code, UNKNOWN)
    is_answer = trait.dimension != CAUSE and (text.lower() in _NOT_BLANK or whole_number(text) is not None)
    if (dates.is_blank(text) and not is_answer) or is_unknown(text):
        return UNKNOWN
    if trait.dimension == CAUSE:
        return coded[1] if (coded := _CODE_AND_WORDS.fullmatch(text)) else text
    return re.sub(r"^(\d+)\.0$", r"\1", text)


def _group(trait: Trait, label: str, among: list[str]) -> Group:
    if label.startswith(BAND):
        return _band(trait.dimension, _standard(trait.dimension, float(label[1:])))
    if trait.dimension not in MEASURES:
        return Group(trait.dimension, label)
    if trait.dimension == "gestation":  # 37+2 and 37w2d are in week 37.
        label = re.sub(r"^(\d\d) ?(?:\+|w[a-z]*,?|s) ?[0-6] ?(?:d[a-z]*|j|/7)?$", r"\1", label)
    group = group_of(trait.dimension, label, among)
    if group.from_value is None:
        return group
    start, end = _standard(trait.dimension, group.from_value)
    own = group.from_value, group.to_value or inf
    return _band(trait.dimension, (start, end) if own[1] <= end else own)


def _standard(dimension: str, value: float) -> Span:
    """The usual band that holds the value."""
    return next((start, end) for start, end in pairwise((*MEASURES[dimension].cuts, inf)) if value < end)


def _band(dimension: str, span: Span) -> Group:
    (start, end), unit = span, MEASURES[dimension].unit
    if end == inf:
        return Group(dimension, f"{start:g}{unit} and over", start, None)
    return Group(dimension, f"{start:g}-{end - 1:g}{unit}" if start else f"under {end:g}{unit}", start, end)


def _without_overlaps(dimension: str, groups: dict[str, Group], records: Mapping[str, int]) -> dict[str, Group]:
    """Where some records give a number and others a wider band, all take the wider bands."""
    spans = {text: (g.from_value, g.to_value or inf) for text, g in groups.items() if g.from_value is not None}
    sizes: Counter[Span] = Counter()
    for text, span in spans.items():
        sizes[span] += records[text]
    crossing = {a for a in sizes for b in sizes if a != b and a[0] < b[1] and b[0] < a[1]}
    wide = {span for span in crossing if span != _standard(dimension, span[0])}
    if sum(sizes[span] for span in wide) <= _FEW * sizes.total():
        return groups | {text: Group(dimension, UNKNOWN) for text, span in spans.items() if span in wide}
    merged: list[Span] = []
    for start, end in sorted(sizes):
        if merged and start < merged[-1][1]:
            merged[-1] = merged[-1][0], max(end, merged[-1][1])
        else:
            merged.append((start, end))
    holder = {span: next(each for each in merged if each[0] <= span[0] < each[1]) for span in sizes}
    return groups | {text: _band(dimension, holder[span]) for text, span in spans.items()}
