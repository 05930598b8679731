"""Extracts from IPUMS-DHS, of births or of women with their birth histories. One can hold many samples."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import TYPE_CHECKING

from firstyear.loaders.files import InputFile
from firstyear.loaders.options import Options
from firstyear.loaders.places.gazetteer import Place
from firstyear.loaders.reading import Finding, Reading
from firstyear.loaders.surveys import countries, survey_file
from firstyear.loaders.surveys.dialect import DHS_LABELS, Dialect
from firstyear.warehouse.errors import InputError

if TYPE_CHECKING:
    from firstyear.loaders.surveys.variables import Variables

NAME = "ipums-dhs"
ORDER = -2

DIALECT = Dialect(
    "DHS",
    variables={
        "place": ("country",),
        "survey": ("sample", "samle", "year"),  # The R package childhoodmortality writes SAMLE.
        "cluster": ("psu", "idhspsu", "clusterno"),
        "weight": ("perweight",),
        "interview_cmc": ("intdatecmc", "intdatecmc_et"),
        "birth_cmc": ("kiddobcmc", "kiddobcmc_et"),
        "sex": ("kidsex",),
        "alive": ("kidalive",),
        "age_at_death_months": ("kidagediedimp",),
        "reported_age_code": ("kidagedeath",),
        "mother_birth_cmc": ("dobcmc", "dobcmc_et"),
        "birth_order": ("kidbord",),
        "multiple_birth_order": ("kidtwin",),
        "preceding_interval_months": ("birthintpremo",),
        "residence": ("urban",),
        "education": ("educlvl",),
        "wealth": ("wealthq",),
        "birth_size": ("birthsz",),
    },
    recodes={
        "multiple_birth_order": {10: 0} | {20 + order: order for order in range(1, 7)},
        "birth_size": {10: 2, 11: 1, 12: 2, 20: 3, 30: 4, 31: 4, 32: 5},
    },
    missing_from={
        **dict.fromkeys(("interview_cmc", "birth_cmc", "mother_birth_cmc"), 9997),
        **dict.fromkeys(("age_at_death_months", "preceding_interval_months"), 997),
        **dict.fromkeys(("alive", "residence", "education", "wealth"), 7),
        "birth_order": 97,
    },
    labels=DHS_LABELS,
    calendar_in_ethiopia="gregorian",
)

_BIRTHS = {"kiddobcmc", "kiddobcmc_01", "kiddobcmc_et", "kiddobcmc_et_01"}
_EXTRACT = {"idhspid", "idhshid", "intdatecmc", "kidagediedimp", "kidalive"}
_DATES = ("interview_cmc", "birth_cmc", "mother_birth_cmc")
_SAMPLE = re.compile(r"(?P<place>\D*?) ?(?P<year>(19|20)\d\d)(\D.*)?")  # Kenya 2008-9


def recognises(file: InputFile) -> bool:
    return claims(file, Options())


def claims(file: InputFile, options: Options) -> bool:
    return bool(survey_file.names(file, options) & (_BIRTHS | _EXTRACT))


def read(file: InputFile, options: Options) -> list[Reading]:
    from firstyear.loaders.surveys import histories

    data = survey_file.open_file(file, options)
    if not _BIRTHS.intersection(data.names) and not options.column:
        raise InputError(
            file.name,
            "this IPUMS-DHS extract has no dates of birth (KIDDOBCMC)",
            "Make an extract of births with KIDDOBCMC, KIDALIVE, KIDAGEDIEDIMP, INTDATECMC, PERWEIGHT and PSU.",
        )
    # Each sample has its own regions. GEO_KE2014 is one sample's; GEO_KE1989_2014 merges some to span several.
    regions = sorted((name for name in data.names if re.fullmatch(r"geo_[a-z]{2}\d{4}(_\d{4})?", name)), key=len)
    dialect = replace(DIALECT, variables={**DIALECT.variables, "region": tuple(regions)})
    readings = []
    for survey in histories.surveys(file, data, dialect, options):
        place = _place(survey)
        readings.append(histories.read(_in_one_calendar(survey, place), place))
        _check_year(survey.first_label("survey"), readings[-1])
    return histories.distinct_surveys(file, readings)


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
    """Ethiopia's own month codes where the extract has them, as DHS's rates are worked out from those."""
    roles = survey.selection.roles
    own = {role: tuple(name for name in roles.get(role, ()) if name.endswith("_et")) for role in _DATES}
    if place and place.iso_code == "ETH" and own["interview_cmc"] and own["birth_cmc"]:
        dialect = replace(survey.dialect, calendar_in_ethiopia="ethiopian")
        return replace(survey, dialect=dialect, selection=replace(survey.selection, roles=roles | own))
    others = {role: tuple(name for name in roles.get(role, ()) if name not in own[role]) for role in _DATES}
    return replace(survey, selection=replace(survey.selection, roles=roles | others))


def _check_year(sample: str | None, reading: Reading) -> None:
    from firstyear.loaders.surveys.calendars import year_of

    (first,) = reading.tables["birth_histories"].slice(0, 1).to_pylist()
    match = _SAMPLE.fullmatch(sample or "")
    if match and abs(int(match["year"]) - year_of(first["interview_cmc"])) > 1:
        message = (
            f"The sample is called {sample}, but its dates of interview make it {first['survey']}. The dates are "
            "used; if they are in another calendar, name it with --calendar."
        )
        reading.findings.append(Finding("survey_year_disagrees", "warning", message, first["place"]))
