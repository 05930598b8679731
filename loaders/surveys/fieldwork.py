"""Where and when a survey was, and so what it is called."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from firstyear.loaders.places.gazetteer import Place
from firstyear.loaders.surveys import calendars, countries
from firstyear.loaders.surveys.checks import Checks
from firstyear.loaders.surveys.variables import Variables
from firstyear.warehouse.schema import from_rows

_MOST_REGIONS_NAMED = 3


@dataclass(frozen=True)
class Fieldwork:
    place: Place
    calendar: str
    shift: int  # The months that make the file's codes Gregorian.
    first: int  # The first and last months of interview, as Gregorian codes.
    last: int

    @property
    def name(self) -> str:
        start, end = calendars.year_of(self.first), calendars.year_of(self.last)
        until = "" if start == end else f"-{end % 100:02}" if start // 100 == end // 100 else f"-{end}"
        return f"{self.place.name} {start}{until}"

    @property
    def keys(self) -> dict[str, str]:
        return {"place": self.place.name, "survey": self.name}

    def key_columns(self, rows: int) -> dict[str, pa.Array]:
        return {key: pa.repeat(value, rows) for key, value in self.keys.items()}

    def tables(self) -> dict[str, pa.Table]:
        tables, place = {}, self.place
        if self.calendar != "gregorian":
            own = {"calendar": self.calendar, "calendar_shift": calendars.OFFSETS[self.calendar]}
            tables["survey_calendars"] = from_rows("survey_calendars", [self.keys | own])
        if place.iso_code or place.kind == "subnational" or place == countries.MODEL_SURVEY:
            hint = {"place": place.name, "name_in_file": place.name, "iso_code": place.iso_code, "kind": place.kind}
            region = {"region": place.region} if place.iso_code is None else {}
            tables["place_names"] = from_rows("place_names", [hint | region])
        return tables


def fieldwork_of(survey: Variables, named: Place | None, checks: Checks, interview: np.ndarray) -> Fieldwork:
    """`named` is the place that the file names, if any."""
    keep, file = checks.kept(), survey.file.name
    place, middle = _place(survey, named, checks), int(np.median(interview[keep]))
    calendar = (survey.options.calendar or "").strip().lower() or calendars.calendar_of(
        file, place.iso_code, middle, survey.dialect.calendar_in_ethiopia
    )
    shift, plausible = calendars.offset(file, calendar, middle), calendars.plausible_interviews()
    survey.refuse(
        keep & ((interview + shift < plausible.start) | (interview + shift >= plausible.stop)),
        next(role for role in ("interview_cmc", "interview_date", "interview_year") if role in survey.used),
        f"which in the {calendar.title()} calendar is before 1960 or in the future",
        "Correct it, or name the survey's place with --place or its calendar with --calendar.",
    )
    if shift:
        checks.understood.append(f"Dates: in the {calendar.title()} calendar, made Gregorian by {shift:+} months")
    if checks.only_regions is not None:
        place = _part(place, checks.only_regions, survey.options.place)
    return Fieldwork(place, calendar, shift, int(interview[keep].min()) + shift, int(interview[keep].max()) + shift)


def _place(survey: Variables, named: Place | None, checks: Checks) -> Place:
    given = survey.options.place
    if given and named in (None, countries.MODEL_SURVEY):
        return countries.from_name(given)
    if named is None:
        checks.add(
            "survey_without_place",
            "warning",
            "The file does not say where the survey was, so it is compared with no other source and its dates are "
            "taken as they stand. Unload it, and load it again with --place.",
        )
        return Place(f"Unnamed survey of {checks.kept().sum():,} {checks.unit}", "unmatched")
    if given and countries.from_name(given).name != named.name and checks.only_regions is None:
        checks.understood.append(f"Place: {named.name}, as the file says, and not {given}")
    return named


def _part(whole: Place, regions: list[str], given: str | None) -> Place:
    """The place of a sample that covers only these regions, which the user may name."""
    if given and countries.from_name(given).name != whole.name:
        return countries.from_name(given)
    names = [f"Region {region}" if region.isdecimal() else region for region in regions]
    if not 0 < len(names) <= _MOST_REGIONS_NAMED:
        names = [f"{len(names)} regions" if names else "Part"]
    return Place(f"{' and '.join(names)} ({whole.name})", "subnational", region=whole.name)
