"""Labels that mean something only as a whole column, put into the words that the rest of the reader knows."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace
from datetime import date

from firstyear.loaders.labels import word_lists
from firstyear.loaders.labels.heading_parser import parse_heading
from firstyear.loaders.labels.key_headers import key_role
from firstyear.loaders.labels.spelling import fold, plain
from firstyear.loaders.tables import evidence
from firstyear.loaders.tables.cube import Dimension

Tidy = Callable[[str], str]

_MULTIPLIERS = {"": "", "0": "", "1": ""} | dict.fromkeys(("3", "1000", "1,000", "1 000"), "thousands")
_MULTIPLIERS |= dict.fromkeys(("6", "1000000", "1,000,000", "1 000 000"), "millions")
_CODED_YEAR = re.compile(r"[A-Z][A-Z\d_]*[-_](19[5-9]|20\d)\d")
_OF_RESIDENCE = re.compile(r", place of (residence|occurrence)( of \w+)?$")


def tidied(dimension: Dimension) -> Dimension:
    """Always a copy."""
    for way in () if dimension.meanings or dimension.columns else (_multipliers, _years, _outcomes, _repeated_name):
        if tidy := way(dimension.name, dimension.labels.values):
            return replace(dimension, labels=dimension.labels.map(tidy))
    return replace(dimension)


def _multipliers(name: str, labels: list[str]) -> Tidy | None:
    """A column of units may give a factor, or its power of ten."""
    if key_role(name) != "unit" or not set(labels) <= _MULTIPLIERS.keys():
        return None
    is_power = plain(name).startswith("unit mult")  # As in SDMX, where 1 stands for tens.
    return lambda label: label if is_power and label == "1" else _MULTIPLIERS[label]


def _years(name: str, labels: list[str]) -> Tidy | None:
    """`BERJ-1970`, `BERJ-1971` and so on, up to no later than this year."""
    if key_role(name) or not 3 <= len(labels) <= 300 or not all(map(_CODED_YEAR.fullmatch, labels)):
        return None
    years = [int(label[-4:]) for label in labels]
    is_a_run = max(years) - min(years) + 1 == len(years) and max(years) <= date.today().year
    return (lambda label: label[-4:]) if is_a_run and len({label[:-4] for label in labels}) == 1 else None


def _outcomes(name: str, labels: list[str]) -> Tidy | None:
    """`Alive` and `Dead` under `Birth status` are two events, and no groups of the live born."""
    if len(labels) > 4 or not name or "births" not in parse_heading(name).mentions:
        return None
    words = {"live birth": "live births", "dead": "stillbirths", "stillbirth": "stillbirths"}
    events = {label: words.get(word_lists.by_word("outcomes").get(plain(label), "")) for label in labels}
    return (lambda label: events[label] or label) if {*words.values()} <= {*events.values()} else None


def _repeated_name(name: str, labels: list[str]) -> Tidy | None:
    """`January` for `Month of birth, January`, as Statistics Canada repeats a dimension's name in its labels."""

    def own(label: str) -> str:
        parts = _OF_RESIDENCE.sub("", label).split(", ")
        return ", ".join([part for part in parts if fold(part) != fold(name)] or parts)

    return own if any(", " in label for label in labels[: evidence.SAMPLE]) else None
