"""DHS's codes for the labels that stand in their place in a file exported with its labels."""

from __future__ import annotations

import re
from collections.abc import Mapping

from firstyear.loaders.labels import word_lists
from firstyear.loaders.labels.categories import SEXES
from firstyear.loaders.labels.categories import UNKNOWN as NOT_STATED
from firstyear.loaders.labels.numbers import is_number
from firstyear.loaders.labels.spelling import fold, plain

_ANSWERS = word_lists.written("survey_answers")
UNKNOWN = frozenset(_ANSWERS["unknown"])
_YES, _NO = dict.fromkeys(_ANSWERS["yes"], 1), dict.fromkeys(_ANSWERS["no"], 0)
_LIVING, _DEAD = tuple(_ANSWERS["living"]), tuple(_ANSWERS["dead"])
_UNITS = {"day": 1, "month": 2, "year": 3}
# The roles whose labels other than the known ones only say, in a survey's own words, that there is no value.
_DETAILS = ("last_loss_cmc", "earlier_loss_cmc", "pregnancy_months", "ever_married_sample", "has_given_birth")
_WORDS: dict[str, Mapping[str, float]] = {
    "sex": {"m": 1, "f": 2}
    | {word: {"male": 1, "female": 2}.get(sex, 9) for word, sex in SEXES.items() if sex != "total"},
    "alive": _YES | _NO | dict.fromkeys(_LIVING, 1) | dict.fromkeys(_DEAD, 0),
    "dead": _YES | _NO | dict.fromkeys(_LIVING, 0) | dict.fromkeys(_DEAD, 1),
    "reported_age_unit": _UNITS | {f"{unit}s": code for unit, code in _UNITS.items()},
    "reported_age_code": {"died on day of birth": 100},
    "multiple_birth_order": {"single": 0, "single birth": 0, "twin or multiple": float("nan")},
    "has_given_birth": _YES | _NO,
    "ever_married_sample": {"all woman sample": 0, "all women sample": 0, "ever married sample": 1},
    "pregnancy_outcome": {"born alive": 1, "live birth": 1, "born dead": 2, "stillbirth": 2}
    | {"miscarriage": 3, "abortion": 4},
    "birth_size": {
        **{"very large": 1, "larger than average": 2, "average": 3, "average or larger": 3},
        **{"smaller than average": 4, "small": 4, "very small": 5, "small/very small": 5},
    },
}


def is_unknown(label: str) -> bool:
    return fold(label) in UNKNOWN or plain(label) in NOT_STATED


def code_of(role: str, value: float | str) -> float | None:
    """The code that a label stands for: NaN if it says that the value is missing, None if it is no known label."""
    if not isinstance(value, str):
        return None
    label = fold(value)
    if label in _WORDS.get(role, ()):
        return _WORDS[role][label]
    if label in UNKNOWN:
        return float("nan")
    if role == "reported_age_code" and (age := re.fullmatch(r"(day|month|year)s?: (\d+|number missing)", label)):
        return 100 * _UNITS[age[1]] + (int(age[2]) if age[2].isdigit() else 99)
    if role == "multiple_birth_order" and (order := re.fullmatch(r"(\d)\w\w of multiple", label)):
        return int(order[1])
    if role == "woman_age_group" and (group := re.fullmatch(r"(\d[05]) ?- ?\d[49]\D*", label)):
        return (int(group[1]) - 10) / 5
    if role in _DETAILS and not is_number(label):
        return float("nan")
    if role == "birth_date_flag":
        return 1 if label.startswith(("month and year", "month, year and day")) else 8
    return None
