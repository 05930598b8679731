"""What a dimension's labels show of its role, whatever its header says."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence

from firstyear.loaders.labels import vocabulary
from firstyear.loaders.labels.age_labels import parse_age
from firstyear.loaders.labels.categories import SEXES, UNKNOWN, is_total
from firstyear.loaders.labels.groups import dimension_from_labels
from firstyear.loaders.labels.heading_parser import parse_heading
from firstyear.loaders.labels.headings import Heading, span_of
from firstyear.loaders.labels.periods import parse_month, parse_period
from firstyear.loaders.labels.spelling import plain
from firstyear.loaders.places import gazetteer
from firstyear.warehouse.schema import FIRST_BIRTHDAY

SAMPLE = 300
DATE = re.compile(r"\d{4}[-/]\d\d[-/]\d\d\b|\d\d?[-/.]\d\d?[-/.]\d{4}\b")
_ICD = re.compile(r"\b[A-Z]\d\d(\.\d)? ?[-–] ?[A-Z]\d\d\b|\([A-Z]\d\d(\.\d)?\)")
_SEX_CODES = ({"m", "f"}, {"mle", "fmle"}, {"sex mle", "sex fmle"})


def parts_of(labels: Sequence[str]) -> list[str]:
    """Some of the labels, from all through the table, that are neither totals nor unknown."""
    some = labels[:: len(labels) // SAMPLE + 1]
    return [label for label in some if label and not is_total(label) and plain(label) not in UNKNOWN]


def role_from_labels(labels: Sequence[str]) -> str | None:
    parts = parts_of(labels)
    names = set(map(plain, parts))

    def most(test: Callable[[str], object], share: float = 0.75) -> bool:
        return sum(bool(test(label)) for label in parts) >= share * len(parts)

    if not parts:
        return None
    if most(lambda label: parse_period(label) or DATE.match(label)):
        return "period"
    if most(lambda label: not label.isdigit() and parse_month(label), 0.7):
        return "month"
    if names <= SEXES.keys() or any(
        codes <= names <= codes | {"p", "t", "b", "u", "btsx", "sex btsx"} for codes in _SEX_CODES
    ):
        return "sex"
    if dimension_from_labels(parts):
        return "subgroup"
    if (
        most(is_age)
        and any(map(is_infant_age, labels[:1000]))
        and not any(parse_heading(label).event for label in parts if not is_age(label))
    ):
        return "age"
    if most(is_place, 0.5):
        return "place"
    if most(lambda label: _ICD.search(label) or _names_a_cause(label), 0.4) and not most(says_what, 0.5):
        return "cause"
    worded = [label for label in labels[:SAMPLE] if len(label) > 3 or len(labels) < 12]  # CMR is also Cameroon.
    return (
        "measure" if any(describes(label) and parse_heading(label).event != "population" for label in worded) else None
    )


def is_age(label: str) -> bool:
    age = parse_age(label)
    return age is not None and age.form not in ("total", "unknown")


def is_infant_age(label: str) -> bool:
    """Whether it is an age within the first year, with its unit."""
    age = parse_age(label)
    span = span_of(label) if age and age.upper.unit and age.form not in ("total", "unknown") else None
    return span is not None and span[1] <= FIRST_BIRTHDAY


def is_place(label: str) -> bool:
    name = gazetteer.fold(label)
    states = (gazetteer.states(federation) for federation in gazetteer.FEDERATIONS)
    return (
        label[:1].isalpha() and len(name) > 2 and bool(gazetteer.by_name(label) or any(name in each for each in states))
    )


def is_country(label: str) -> bool:
    known = gazetteer.by_name(label)
    return known is not None and known.kind == "country"


def is_code(labels: Sequence[str]) -> bool:
    """Whether they are codes or slugs rather than names."""
    parts = parts_of(labels)
    codes = sum(
        bool(re.fullmatch(r"[A-Z]{2,3}|[A-Z]*[B-DF-HJ-NP-TV-Z]{4}[A-Z]*|[\w.,-]*[\d_][\w.,-]*( [A-Z]\d+)?", label))
        for label in parts
    )
    return codes > 0.75 * len(parts)


def says_what(label: str) -> bool:
    return parse_heading(label).says_what


def describes(label: str) -> bool:
    """Whether it says, in words that are all known, what some figures are or what their unit is."""
    said = parse_heading(label)
    is_unit = (said.form and len(label) > 2) or said.scale or (said.bound and len(label) > 2)
    return said.is_clear and bool(said.event or is_unit)


def is_qualifier(said: Heading) -> bool:
    """Whether it only narrows something that is said elsewhere, as `Male` or `Neonatal` does."""
    return said.is_clear and not said.says_what and bool(said.sex or said.age or said.rest or said.bound)


def _names_a_cause(label: str) -> bool:
    return bool(vocabulary.find(vocabulary.CAUSE_WORDS, vocabulary.words_of(label)))
