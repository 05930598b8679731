"""UNICEF's Multiple Indicator Cluster Surveys: the birth history file, bh, and the women's file, wm."""

from __future__ import annotations

import re

from firstyear.loaders.files import InputFile
from firstyear.loaders.options import Options
from firstyear.loaders.places.gazetteer import Place, by_name
from firstyear.loaders.reading import Reading
from firstyear.loaders.surveys import survey_file
from firstyear.loaders.surveys.dialect import DHS_LABELS, Dialect, variable_names
from firstyear.loaders.surveys.selection import has_parities
from firstyear.warehouse.errors import InputError

NAME = "mics"
ORDER = -2

DIALECT = Dialect(
    "MICS",
    variables=variable_names("MICS"),
    recodes={
        **{role: {1: 1, 2: 0} for role in ("alive", "has_given_birth")},
        "wealth": {quintile: quintile for quintile in range(1, 6)},
    },
    missing_from={
        **dict.fromkeys(("interview_cmc", "birth_cmc", "mother_birth_cmc"), 9997),
        **{"age_at_death_months": 997, "birth_date_flag": 9, "residence": 9, "education": 9},
    },
    days_in_month=365 / 12,
    unknown_ages=(0, 1, 24),
    labels={"residence": DHS_LABELS["residence"], "wealth": DHS_LABELS["wealth"]},  # Education's codes vary.
)

_HISTORY = {"bh4c", *DIALECT.names("age_at_death_months", "reported_age_unit")}
_HOUSEHOLD = {"hh1", "hh2"}  # Nearly every file of a survey has these.
_DOWNLOAD = re.compile(r"(.+?)[ _\d-]*MICS", re.IGNORECASE)  # Ghana MICS6 SPSS Datasets.zip, Somalia 2006 MICS


def recognises(file: InputFile) -> bool:
    return claims(file, Options())


def claims(file: InputFile, options: Options) -> bool:
    names = survey_file.names(file, options)
    if names & _HISTORY or names >= _HOUSEHOLD or names >= {"wm1", "wm2", "wmweight"}:
        return True
    return len(file.stem) <= 3 and file.suffix == ".sav" and any(_has_history(one, options) for one in _beside(file))


def read(file: InputFile, options: Options) -> list[Reading]:
    from firstyear.loaders.surveys import readings

    data, others = survey_file.open_file(file, options), _beside(file)
    histories = [each for each in (file, *others) if _has_history(each, options)]
    women = _womens_files([file, *others], options)
    if file not in histories:
        counted = [each for each in women if has_parities(DIALECT, survey_file.names(each, options))]
        if histories or (counted and file not in counted):
            return []
        if not counted and file.within and any(_has_history(each, options) for each in file.siblings):
            return []
        if not counted and not options.column:
            raise InputError(
                file.name,
                "this MICS file has no birth history (no BH4C), and no children ever born and dead (CEB, CDEAD)",
                "Load the survey's bh file. For a survey without one, load its wm file.",
            )
    if len(histories) > 1 or len(women) > 1:  # Several surveys in one folder: ghana_bh goes with ghana_wm.
        women = [each for each in women if each.stem.lower() == "wm".join(file.stem.lower().rsplit("bh", 1))]
    place = None if options.place else _place_in_name(file)
    return readings.read_all(file, data, DIALECT, options, lambda survey: place, women[:1] if histories else ())


def _beside(file: InputFile) -> list[InputFile]:
    return [each for each in file.siblings if each.home == file.home and not each.is_companion]


def _has_history(file: InputFile, options: Options) -> bool:
    return bool(survey_file.names(file, options) & _HISTORY)


def _womens_files(files: list[InputFile], options: Options) -> list[InputFile]:
    """The files of her siblings, her daughters and so on have a woman's weight too, so the name decides among them."""
    weighted = [each for each in files if "wmweight" in survey_file.names(each, options)]
    weighted = [each for each in weighted if not _has_history(each, options)]
    named = [each for each in weighted if re.search("wm|wom[ae]n", each.stem.lower())]
    return named or [each for each in weighted if len(each.stem) > 2]


def _place_in_name(file: InputFile) -> Place | None:
    """The files do not name their country, but the folder and the zip that they come in do."""
    for part in reversed([file.folder, *file.name.split("/")]):
        if (match := _DOWNLOAD.match(part)) and (place := by_name(match[1])):
            file.note(f"Place: {place.name}, from the name {part!r}. If that is wrong, give --place.")
            return place
    return None
