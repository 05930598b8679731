"""UNICEF's Multiple Indicator Cluster Surveys: the birth history file, bh."""

from __future__ import annotations

import re

from firstyear.loaders.files import InputFile
from firstyear.loaders.options import Options
from firstyear.loaders.places.gazetteer import Place, by_name
from firstyear.loaders.reading import Reading
from firstyear.loaders.surveys import survey_file
from firstyear.loaders.surveys.dialect import DHS_LABELS, Dialect
from firstyear.warehouse.errors import InputError

NAME = "mics"
ORDER = -2

DIALECT = Dialect(
    "MICS",
    variables={
        "cluster": ("psu", "hh1"),
        "weight": ("wmweight",),
        "mother": ("hh1", "hh2", "ln"),
        "interview_cmc": ("wdoi",),
        "birth_cmc": ("bh4c",),
        "birth_year": ("bh4y",),
        "birth_month": ("bh4m",),
        "sex": ("bh3",),
        "alive": ("bh5",),
        "age_at_death_months": ("bh9c",),
        "reported_age_unit": ("bh9u",),
        "reported_age": ("bh9n",),
        "mother_birth_cmc": ("wdob",),
        "birth_order": ("bhln",),
        "residence": ("hh6",),
        "region": ("hh7",),
        "education": ("welevel",),
        "wealth": ("windex5",),
    },
    recodes={"alive": {1: 1, 2: 0}, "wealth": {quintile: quintile for quintile in range(1, 6)}},
    missing_from={"birth_cmc": 9997, "age_at_death_months": 997, "education": 9},
    labels={"residence": DHS_LABELS["residence"], "wealth": DHS_LABELS["wealth"]},  # Education's codes vary.
)

_HISTORY = {"bh4c", "bh9c", "bh9u"}
_HOUSEHOLD = {"hh1", "hh2"}  # Every file of a survey has these.
_DOWNLOAD = re.compile(r"(.+?)[ _-]*MICS", re.IGNORECASE)  # Ghana MICS6 SPSS Datasets.zip


def recognises(file: InputFile) -> bool:
    return claims(file, Options())


def claims(file: InputFile, options: Options) -> bool:
    names = survey_file.names(file, options)
    return bool(names & _HISTORY) or names >= _HOUSEHOLD


def read(file: InputFile, options: Options) -> list[Reading]:
    from firstyear.loaders.surveys import histories

    data = survey_file.open_file(file, options)
    if not _HISTORY.intersection(data.names):
        if file.within and any(survey_file.names(other, options) & _HISTORY for other in file.siblings):
            return []
        if not options.column:
            raise InputError(
                file.name,
                "this MICS file has no birth history (no BH4C)",
                "Load the survey's bh file. A survey without one did not ask for full birth histories.",
            )
    place = None if options.place else _place_in_name(file)
    return histories.read_all(file, data, DIALECT, options, lambda survey: place)


def _place_in_name(file: InputFile) -> Place | None:
    """The files do not name their country, but the folder and the zip that they come in do."""
    for part in reversed([file.folder, *file.name.split("/")]):
        if (match := _DOWNLOAD.match(part)) and (place := by_name(match[1])):
            file.note(f"Place: {place.name}, from the name {part!r}. If that is wrong, give --place.")
            return place
    return None
