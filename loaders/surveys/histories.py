"""A survey file's births as core tables, one reading for each survey in it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
import pyarrow as pa

from firstyear.loaders.files import InputFile
from firstyear.loaders.labels.mapping import read_mapping
from firstyear.loaders.options import Options
from firstyear.loaders.places.gazetteer import Place
from firstyear.loaders.reading import Reading
from firstyear.loaders.surveys import births, calendars, countries
from firstyear.loaders.surveys.checks import Checks
from firstyear.loaders.surveys.dialect import ROLES, Dialect
from firstyear.loaders.surveys.selection import named_columns, read_births, select
from firstyear.loaders.surveys.survey_file import DataFile
from firstyear.loaders.surveys.variables import Categories, Variables
from firstyear.warehouse.errors import InputError
from firstyear.warehouse.schema import conform, from_rows

# The column of core.birth_histories that holds each standard dimension.
_DIMENSIONS = {"residence": "residence", "region": "survey_region", "education": "education", "wealth": "wealth"}
_SIZES = ["Average or larger"] * 3 + ["Small/very small"] * 2
# A history that stops short of this many months is of recent births only: a children's recode ends at 59 or 60.
_SHORT_HISTORY = 72


def read_all(
    file: InputFile, data: DataFile, dialect: Dialect, options: Options, place_of: Callable[[Variables], Place | None]
) -> list[Reading]:
    """Every survey in the file. `place_of` gives the place that the file names for one, if any."""
    return distinct_surveys(file, [read(survey, place_of(survey)) for survey in surveys(file, data, dialect, options)])


def surveys(file: InputFile, data: DataFile, dialect: Dialect, options: Options) -> Iterator[Variables]:
    """The file's births, in one part for each place and survey that it holds."""
    selection = select(file, data, dialect, options)
    whole = Variables(
        file, options, dialect, data, selection, read_births(file, data, selection), read_mapping(options).values
    )
    keys = np.zeros(len(whole), np.int64)
    for role in ("place", "survey"):
        if name := whole.name(role):
            values, indices = whole.distinct(name)
            whole.refuse(indices < 0, role, f"so the birth's {role} is not known", "Fill it in, or remove the row.")
            keys = keys * len(values) + indices
    if not keys.any():
        yield whole
        return
    for key in np.unique(keys):
        yield replace(whole, table=whole.table.filter(keys == key), used={})


def distinct_surveys(file: InputFile, readings: list[Reading]) -> list[Reading]:
    """Refuse a file in which one survey would replace another."""
    names = [reading.tables["birth_histories"]["survey"][0].as_py() for reading in readings]
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError(
            file.name,
            f"it holds two surveys that would both be {twice[0]}",
            "Save each in a file of its own, and load them under different names with --source.",
        )
    return readings


def read(survey: Variables, place: Place | None) -> Reading:
    """One survey. `place` is the one that its file names, if any."""
    checks = Checks(survey)
    interview, birth = births.month_codes(survey, "interview"), births.month_codes(survey, "birth")
    checks.leave_out_undated(interview, birth)
    weight = checks.weights()
    columns = _survival(survey, checks, interview - birth)
    keep = checks.kept()
    reach = int((interview - birth)[keep].max())
    is_short = reach < _SHORT_HISTORY

    place = _place(survey, place, checks, int(keep.sum()))
    shift = _calendar_shift(survey, place, checks, interview, keep)
    first, last = (int(month) + shift for month in (interview[keep].min(), interview[keep].max()))
    checks.coverage(reach if is_short else None, first, last)
    name = f"{place.name} {_years(first, last)}"

    columns |= {
        "cluster": checks.clusters(),
        "weight": weight,
        "interview_cmc": interview + shift,
        "birth_cmc": birth + shift,
        "birth_date_complete": births.birth_date_complete(survey),
        "mother_age_months": births.mother_age_months(survey, birth),
        **births.family_columns(survey, birth, derive=not is_short),
    }
    sex = births.sex(survey)
    labelled = {
        "sex": _coded(np.where(sex <= 2, sex, 3), ["male", "female", "unknown"]),
        "reported_age_unit": _coded(columns.pop("reported_age_unit"), ["days", "months", "years"]),
        "birth_size": _coded(survey.numbers("birth_size"), _SIZES),
    }
    standard = {dimension: _among(survey.categories(dimension), keep) for dimension in _DIMENSIONS}
    extra = {dimension: _among(survey.labelled(one), keep) for dimension, one in survey.selection.kept.items()}

    count = int(keep.sum())
    keys = {
        "place": pa.repeat(place.name, count),
        "survey": pa.repeat(name, count),
        "birth_id": pa.array(np.arange(1, count + 1, dtype=np.int32)),
    }
    history = (
        {column: pa.array(values[keep], from_pandas=True) for column, values in columns.items()}
        | {column: replace(values, indices=values.indices[keep]).to_arrow() for column, values in labelled.items()}
        | {_DIMENSIONS[dimension]: values.to_arrow() for dimension, values in standard.items()}
    )
    tables = {"birth_histories": conform("birth_histories", pa.table(keys | history))}
    tables |= _dimension_tables(keys, standard, extra)
    if place.iso_code or place == countries.MODEL_SURVEY:
        hint = {"place": place.name, "name_in_file": place.name, "iso_code": place.iso_code, "kind": place.kind}
        tables["place_names"] = from_rows("place_names", [hint])

    programme = survey.dialect.programme
    source = survey.file.stem if programme is None else f"{programme} {name.removeprefix(f'{programme} ')}"
    unused = [role for role in named_columns(survey.options) if role in ROLES and role not in survey.used]
    understood = [
        f"Survey: {name}, interviewed {calendars.month_name(first)} to {calendars.month_name(last)}",
        "Variables: " + ", ".join(f"{role} = {survey.used[role]}" for role in ROLES if role in survey.used),
        *([f"Not used, being empty or not needed: {', '.join(unused)}"] if unused else []),
        *(["One row a woman: each of her births became a row"] if survey.selection.repeated else []),
        *(f"Kept: {dimension}, with {len(values.labels):,} categories" for dimension, values in extra.items()),
        *checks.understood,
    ]
    return Reading(
        f"{source} (recent births)" if is_short else source,  # So that it never replaces the full history.
        tables,
        understood,
        count,
        checks.skipped,
        [replace(finding, place=place.name) for finding in checks.findings],
    )


def _survival(survey: Variables, checks: Checks, age_now: np.ndarray) -> dict[str, np.ndarray]:
    months = np.floor(survey.numbers("age_at_death_months"))
    survey.refuse((months < 0) | (months > 1e6), "age_at_death_months", "which is not an age", "Correct or empty it.")
    unit, number = births.reported_age(survey)
    alive = checks.survival(births.alive(survey), has_age=~np.isnan(months) | ~np.isnan(unit))
    derived = np.isnan(months) & ~np.isnan(number)
    months = np.where(derived, births.completed_months(unit, number), months)
    checks.ages_at_death(alive, months, derived, age_now)
    ages = {"age_at_death_months": months, "reported_age_unit": unit, "reported_age": number}
    return {"alive": alive} | {column: np.where(alive, np.nan, values) for column, values in ages.items()}


def _place(survey: Variables, named: Place | None, checks: Checks, count: int) -> Place:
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
        return Place(f"Unnamed survey of {count:,} births", "unmatched")
    if given and countries.from_name(given).name != named.name:
        checks.understood.append(f"Place: {named.name}, as the file says, and not {given}")
    return named


def _calendar_shift(survey: Variables, place: Place, checks: Checks, interview: np.ndarray, keep: np.ndarray) -> int:
    file, middle = survey.file.name, int(np.median(interview[keep]))
    calendar = (survey.options.calendar or "").strip().lower() or calendars.calendar_of(
        file, place.iso_code, middle, survey.dialect.calendar_in_ethiopia
    )
    shift, plausible = calendars.offset(file, calendar, middle), calendars.plausible_interviews()
    survey.refuse(
        keep & ((interview + shift < plausible.start) | (interview + shift >= plausible.stop)),
        next(role for role in ("interview_cmc", "interview_date", "interview_year") if role in survey.used),
        f"which in the {calendar.title()} calendar is before 1960 or in the future",
        "Correct it, or name the survey's calendar with --calendar.",
    )
    if shift:
        checks.understood.append(f"Dates: in the {calendar.title()} calendar, made Gregorian by {shift:+} months")
    return shift


def _years(first: int, last: int) -> str:
    start, end = calendars.year_of(first), calendars.year_of(last)
    if start == end:
        return str(start)
    return f"{start}-{end % 100:02}" if start // 100 == end // 100 else f"{start}-{end}"


def _coded(codes: np.ndarray, labels: list[str]) -> Categories:
    """The labels of the codes 1, 2 and so on."""
    return Categories(labels, np.where((codes >= 1) & (codes <= len(labels)), codes - 1, -1).astype(np.int32))


def _among(values: Categories, keep: np.ndarray) -> Categories:
    """The categories of the births that are kept."""
    indices = values.indices[keep]
    present = np.flatnonzero(np.bincount(indices + 1)[1:])
    moved = np.full(len(values.labels) + 1, -1, np.int32)
    moved[present] = np.arange(len(present))
    return Categories([values.labels[at] for at in present], moved[indices])


def _dimension_tables(
    keys: dict[str, pa.Array], standard: dict[str, Categories], extra: dict[str, Categories]
) -> dict[str, pa.Table]:
    survey = {key: keys[key][0].as_py() for key in ("place", "survey")}
    order = (
        survey | {"dimension": dimension, "category": label, "position": position}
        for dimension, values in (standard | extra).items()
        for position, label in enumerate(values.labels, 1)
    )
    tables = {"survey_categories": from_rows("survey_categories", order)}
    kept = [
        pa.table(keys | {"dimension": pa.repeat(name, len(values.indices)), "category": values.to_arrow()}).drop_null()
        for name, values in extra.items()
    ]
    if kept:
        tables["birth_variables"] = conform("birth_variables", pa.concat_tables(kept))
    return tables
