"""Any other birth history, one row a birth or a woman, by the names that the user gives its columns."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from firstyear.loaders.files import InputFile, tabular
from firstyear.loaders.labels import word_lists
from firstyear.loaders.labels.spelling import plain
from firstyear.loaders.options import Options
from firstyear.loaders.places.gazetteer import Place
from firstyear.loaders.reading import Reading
from firstyear.loaders.surveys import countries, survey_file
from firstyear.loaders.surveys.dialect import ROLES, Dialect
from firstyear.loaders.surveys.selection import BIRTH_ROLES, counts_children, named_columns
from firstyear.warehouse.errors import InputError

if TYPE_CHECKING:
    from firstyear.loaders.surveys.variables import Variables

NAME = "birth-history"
ORDER = -1  # After the survey programmes' own files; before civil records, which have dates of birth and death too.

# A column that is called by a role's name needs no naming. But `weight` may well be the baby's.
DIALECT = Dialect(
    None,
    variables={role: (role,) for role in ROLES}
    | {"weight": ("sampling_weight", "sample_weight"), "cluster": ("cluster", "psu")},
    missing_from={"birth_cmc": 9997, "age_at_death_months": 997, "preceding_interval_months": 997},
)

# What tells a survey from a register.
_INTERVIEW = {"interview_cmc", "interview_date", "interview_year", "interview_month"}
_ONLY_IN_SURVEYS = {"birth_cmc", "cluster", "stratum", "reported_age_code", "mother_birth_cmc"}


def recognises(file: InputFile) -> bool:
    return claims(file, Options())


def claims(file: InputFile, options: Options) -> bool:
    """Whatever has a date of interview, and a survey that lacks one, which is no register of births."""
    names = survey_file.names(file, options)
    return _is_catalogue(file) or _has_interviews(names, options) or bool(_survey_signs(file, names, options))


def read(file: InputFile, options: Options) -> list[Reading]:
    from firstyear.loaders.surveys import readings

    if _is_catalogue(file):
        return []
    data = survey_file.open_file(file, options)
    if not _has_interviews(set(data.names), options):
        if signs := _survey_signs(file, set(data.names), options):
            raise InputError(
                file.name,
                f"it looks like a survey's births (it has {', '.join(signs)}), but no date of interview is named",
                "Name its variables: --column interview_cmc=NAME (or interview_date) --column birth_cmc=NAME (or "
                "birth_date) --column age_at_death_months=NAME (or death_date) --column weight=NAME. If it is a "
                "register of every birth instead, give --format records.",
            )
        raise InputError(
            file.name,
            f"it is not a DHS, MICS or IPUMS-DHS birth history (its variables begin {', '.join(data.names[:8])})",
            "If it is another birth history, name its variables: --column interview_cmc=NAME --column birth_cmc=NAME "
            "--column age_at_death_months=NAME --column weight=NAME.",
        )
    return readings.read_all(file, data, DIALECT, options, _place)


def _has_interviews(names: set[str], options: Options) -> bool:
    named = named_columns(options).keys()
    roles = names | named
    return bool(_INTERVIEW & named or (_INTERVIEW & names and (roles & set(BIRTH_ROLES) or counts_children(roles))))


def _survey_signs(file: InputFile, names: set[str], options: Options) -> list[str]:
    """The variables that show a file of births to be a sample. A statistics package's file needs less to show it."""
    words, named = word_lists.by_meaning("survey_headers"), named_columns(options).keys()
    signs = words["survey_design"] | (words["survey_fieldwork"] if tabular.package(file) else set())
    found = sorted(name for name in names if plain(name) in signs) + sorted(named & _ONLY_IN_SURVEYS)
    if not found or options.records:
        return []
    headers = word_lists.by_meaning("record_headers")
    stems = {re.sub(r"_\d\d?$", "", name) for name in names}
    is_dated = (stems | named) & set(BIRTH_ROLES) or set(map(plain, stems)) & (
        headers["birth_date"] | headers["birth_year"]
    )
    return found if is_dated else []


def _is_catalogue(file: InputFile) -> bool:
    """SAS keeps value labels in a file of their own."""
    return file.suffix == ".sas7bcat"


def _place(survey: Variables) -> Place | None:
    name = survey.first_label("place")
    return countries.from_name(name) if name else None
