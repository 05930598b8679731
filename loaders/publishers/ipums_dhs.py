"""Extracts from IPUMS-DHS, of births or of women. One can hold many samples."""

from __future__ import annotations

import re
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from firstyear.loaders.files import InputFile
from firstyear.loaders.options import Options
from firstyear.loaders.places.gazetteer import Place
from firstyear.loaders.reading import Finding, Reading
from firstyear.loaders.surveys import countries, survey_file
from firstyear.loaders.surveys.dialect import DHS_LABELS, Dialect, variable_names
from firstyear.loaders.surveys.selection import has_parities
from firstyear.warehouse.errors import InputError

if TYPE_CHECKING:
    from firstyear.loaders.surveys.variables import Variables

NAME = "ipums-dhs"
ORDER = -2

_DATES = ("interview_cmc", "birth_cmc", "mother_birth_cmc")
# These countries' month codes are in variables of their own, in their own calendars.
_OWN_CALENDARS = {"ETH": "_et", "NPL": "_np", "AFG": "_af"}
_NAMES = variable_names("IPUMS-DHS")

DIALECT = Dialect(
    "DHS",
    variables=_NAMES
    | {role: tuple(name + end for end in ("", *_OWN_CALENDARS.values()) for name in _NAMES[role]) for role in _DATES},
    recodes={
        "multiple_birth_order": {10: 0} | {20 + order: order for order in range(1, 7)},
        "birth_size": {10: 2, 11: 1, 12: 2, 20: 3, 30: 4, 31: 4, 32: 5},
    },
    missing_from={
        **dict.fromkeys(("interview_cmc", "birth_cmc", "mother_birth_cmc"), 9997),
        **dict.fromkeys(("age_at_death_months", "preceding_interval_months"), 997),
        **dict.fromkeys(("alive", "residence", "education", "wealth"), 7),
        **dict.fromkeys(("birth_order", "woman_age", "children_born", "children_dead"), 97),
    },
    labels=DHS_LABELS,
    calendar_in_ethiopia="gregorian",
)

_BIRTHS = {name + slot for name in DIALECT.names("birth_cmc") for slot in ("", "_01")}
_EXTRACT = {"idhspid", "idhshid", "intdatecmc", "kidagediedimp", "kidalive"}
_SAMPLE = re.compile(r"(?P<place>\D*?) ?(?P<year>(19|20)\d\d)(\D.*)?")  # Kenya 2008-9


def recognises(file: InputFile) -> bool:
    return claims(file, Options())


def claims(file: InputFile, options: Options) -> bool:
    return bool(survey_file.names(file, options) & (_BIRTHS | _EXTRACT))


def read(file: InputFile, options: Options) -> list[Reading]:
    from firstyear.loaders.surveys import readings, samples

    data = survey_file.open_file(file, options)
    is_of_women = has_parities(DIALECT, data.names) and not any(name.startswith("kid") for name in data.names)
    if not _BIRTHS.intersection(data.names) and not is_of_women and not options.column:
        raise InputError(
            file.name,
            "this IPUMS-DHS extract has no dates of birth (KIDDOBCMC)",
            "Make an extract of births with KIDDOBCMC, KIDALIVE, KIDAGEDIEDIMP, INTDATECMC, PERWEIGHT and PSU.",
        )
    # Each sample has its own regions. GEO_KE2014 is one sample's; GEO_KE1989_2014 merges some to span several.
    regions = sorted((name for name in data.names if re.fullmatch(r"geo_[a-z]{2}\d{4}(_\d{4})?", name)), key=len)
    dialect = replace(DIALECT, variables={**DIALECT.variables, "region": tuple(regions)})
    found = []
    for sample in samples.samples(file, data, dialect, options):
        place = _place(sample.main)
        found.append(readings.read(sample.changed(partial(_in_one_calendar, place=place)), place))
        _check_year(sample.main.first_label("survey"), readings.survey_name(found[-1]), found[-1])
    return readings.distinct_surveys(file, found)


def _place(survey: Variables) -> Place | None:
    """COUNTRY is the ISO number, and SAMPLE is that number and two more digits."""
    if country := survey.first_label("place"):
        return countries.from_iso_number(int(country)) if country.isdecimal() else countries.from_name(country)
    sample = survey.first_label("survey") or ""
    if (code := re.sub("[,. ]", "", sample)).isdecimal():
        return None if survey.used["survey"] == "year" else countries.from_iso_number(int(code) // 100)
    match = _SAMPLE.fullmatch(sample)
    return countries.from_name(match["place"]) if match and match["place"] else None


def _in_one_calendar(survey: Variables, place: Place | None) -> Variables:
    """A country's own month codes where the extract has them, as DHS's rates are worked out from those."""
    roles, ending = survey.selection.roles, _OWN_CALENDARS.get((place and place.iso_code) or "")
    own = {role: tuple(name for name in roles.get(role, ()) if ending and name.endswith(ending)) for role in _DATES}
    if own["interview_cmc"] and (own["birth_cmc"] or "birth_cmc" not in roles):
        dialect = replace(survey.dialect, calendar_in_ethiopia="ethiopian")
        return replace(survey, dialect=dialect, selection=replace(survey.selection, roles=roles | own), used={})
    foreign = tuple(_OWN_CALENDARS.values())
    others = {role: tuple(name for name in roles.get(role, ()) if not name.endswith(foreign)) for role in _DATES}
    return replace(survey, selection=replace(survey.selection, roles=roles | others), used={})


def _check_year(sample: str | None, survey: str, reading: Reading) -> None:
    place, _, years = survey.rpartition(" ")
    match = _SAMPLE.fullmatch(sample or "")
    if match and abs(int(match["year"]) - int(years[:4])) > 1:
        message = (
            f"The sample is called {sample}, but its dates of interview make it {survey}. The dates are "
            "used; if they are in another calendar, name it with --calendar."
        )
        reading.findings.append(Finding("survey_year_disagrees", "warning", message, place))
