"""Any other birth history, one row a birth or a woman, by the names that the user gives its columns."""

from __future__ import annotations

from typing import TYPE_CHECKING

from firstyear.loaders.files import InputFile
from firstyear.loaders.options import Options
from firstyear.loaders.places.gazetteer import Place
from firstyear.loaders.reading import Reading
from firstyear.loaders.surveys import countries, survey_file
from firstyear.loaders.surveys.dialect import ROLES, Dialect
from firstyear.loaders.surveys.selection import BIRTH_ROLES, named_columns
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


def recognises(file: InputFile) -> bool:
    return claims(file, Options())


def claims(file: InputFile, options: Options) -> bool:
    """Whatever has a date of interview."""
    return _is_catalogue(file) or _has_interviews(survey_file.names(file, options), options)


def read(file: InputFile, options: Options) -> list[Reading]:
    from firstyear.loaders.surveys import histories

    if _is_catalogue(file):
        return []
    data = survey_file.open_file(file, options)
    if not _has_interviews(set(data.names), options):
        raise InputError(
            file.name,
            f"it is not a DHS, MICS or IPUMS-DHS birth history (its variables begin {', '.join(data.names[:8])})",
            "If it is another birth history, name its variables: --column interview_cmc=NAME --column birth_cmc=NAME "
            "--column age_at_death_months=NAME --column weight=NAME.",
        )
    return histories.read_all(file, data, DIALECT, options, _place)


def _has_interviews(names: set[str], options: Options) -> bool:
    named = named_columns(options).keys()
    return bool(_INTERVIEW & named or (_INTERVIEW & names and (names | named).intersection(BIRTH_ROLES)))


def _is_catalogue(file: InputFile) -> bool:
    """SAS keeps value labels in a file of their own."""
    return file.suffix == ".sas7bcat"


def _place(survey: Variables) -> Place | None:
    name = survey.first_label("place")
    return countries.from_name(name) if name else None
