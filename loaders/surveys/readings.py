"""A survey file as readings, one for each survey in it."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from firstyear.loaders.files import InputFile
from firstyear.loaders.options import Options
from firstyear.loaders.places.gazetteer import Place
from firstyear.loaders.reading import Reading
from firstyear.loaders.surveys import births, calendars, histories, joins, pregnancies, women
from firstyear.loaders.surveys.checks import Checks
from firstyear.loaders.surveys.dialect import ROLES, Dialect
from firstyear.loaders.surveys.fieldwork import Fieldwork, fieldwork_of
from firstyear.loaders.surveys.samples import Sample, samples
from firstyear.loaders.surveys.selection import counts_children, has_parities, named_columns, present
from firstyear.loaders.surveys.survey_file import DataFile, open_file, plain
from firstyear.loaders.surveys.variables import Variables
from firstyear.warehouse.errors import InputError


def read_all(
    file: InputFile,
    data: DataFile,
    dialect: Dialect,
    options: Options,
    place_of: Callable[[Variables], Place | None],
    partners: Sequence[InputFile] = (),
) -> list[Reading]:
    """`place_of` gives the place that the file names for a survey. `partners` have one row for each of its women."""
    inputs = [file]
    for partner in partners:
        if (wider := joins.joined(file, data, partner, dialect, options)) is not data:
            data, inputs = wider, [*inputs, partner]
    found = list(samples(file, data, dialect, options))
    for partner in partners:
        if len(found) == 1 and found[0].women is None and (theirs := _women_in(partner, dialect, options)):
            _refuse_another_survey(found[0].main, theirs)
            found, inputs = [replace(found[0], women=theirs)], list(dict.fromkeys([*inputs, partner]))
    readings = [read(sample, place_of(sample.births or sample.main)) for sample in found]
    # The load's checksum must change when a partner does, or a file that is loaded again with one is "unchanged".
    together = hashlib.sha256(" ".join(each.sha256 for each in inputs).encode()).hexdigest() if inputs[1:] else ""
    return distinct_surveys(file, [replace(reading, inputs=inputs, sha256=together) for reading in readings])


def _women_in(file: InputFile, dialect: Dialect, options: Options) -> Variables | None:
    data = open_file(file, options)
    is_of_use = has_parities(dialect, data.names) or present(dialect, "pregnancy_calendar", data.names)
    if not is_of_use or not dialect.names("interview_cmc", "interview_year") & set(data.names):
        return None
    column = tuple(entry for entry in options.column if plain(entry.partition("=")[2]) in data.names)
    found = list(samples(file, data, dialect, replace(options, column=column, keep=(), mapping=None)))
    return found[0].women if len(found) == 1 else None


def _refuse_another_survey(ours: Variables, theirs: Variables) -> None:
    places = {label for each in (ours, theirs) if (label := each.first_label("place"))}
    months, their_months = (births.month_codes(each, "interview") for each in (ours, theirs))
    if len(places) > 1 or np.isin(months, their_months).mean() < 0.5:
        problem = f"its women are not those of {ours.file.name}: the country or the months of interview differ"
        raise InputError(theirs.file.name, problem, "Load the two files one at a time.")


def survey_name(reading: Reading) -> str:
    table = reading.tables["birth_histories" if "birth_histories" in reading.tables else "parities"]
    return table["survey"][0].as_py()


def distinct_surveys(file: InputFile, readings: list[Reading]) -> list[Reading]:
    """Refuse a file in which one survey would replace another."""
    names = [survey_name(reading) for reading in readings]
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError(
            file.name,
            f"it holds two surveys that would both be {twice[0]}",
            "Save each in a file of its own, and load them under different names with --source.",
        )
    return readings


def read(sample: Sample, place: Place | None) -> Reading:
    """One survey. `place` is the one that its file names, if any."""
    if sample.births is None or (sample.women is not None and not len(sample.births)):
        return _read_women(sample.main, place)
    live, outcomes = pregnancies.live_births(sample.births)
    history = histories.read(live, place, sample.women)
    checks, tables, outcomes = history.checks, history.tables, sample.outcomes or outcomes
    if lost := len(sample.births) - len(live):
        checks.understood.append(f"Pregnancies that ended in no live birth, and enter no child's rate: {lost:,}")
    if live.selection.repeated:
        checks.understood.append("One row a woman: each of her births became a row")
    if (recent := pregnancies.table(history, outcomes, sample.women)) is not None:
        tables["pregnancies"] = recent
    if sample.women is not None and counts_children(sample.women.selection.roles):
        try:
            tables["parities"] = women.parities(sample.women, history.fieldwork)
        except women.NoParitiesError as reason:
            checks.add("no_indirect_estimates", "note", f"The women give no indirect estimates: {reason}.")
    used = {role: name for part in (sample.women, outcomes, live) if part for role, name in part.used.items()}
    reading = _reading(checks, history.fieldwork, used, "recent births" if history.is_short else checks.part)
    return replace(reading, tables=tables | reading.tables)


def _read_women(survey: Variables, place: Place | None) -> Reading:
    checks, interview = Checks(survey, "women"), births.month_codes(survey, "interview")
    checks.leave_out_undated(interview, np.nan_to_num(interview))
    checks.weights()
    fieldwork = fieldwork_of(survey, place, checks, interview)
    try:
        parities = women.parities(survey, fieldwork)
    except women.NoParitiesError as reason:
        problem = f"it has no birth history, and gives no indirect estimates: {reason}"
        raise InputError(survey.file.name, problem, "Load the survey's whole women's file, or its births.") from None
    checks.understood.append("No birth history: the children ever born and dead give survey.indirect")
    reading = _reading(checks, fieldwork, survey.used, checks.part)
    return replace(reading, tables=reading.tables | {"parities": parities})


def _reading(checks: Checks, fieldwork: Fieldwork, used: dict[str, str], part: str | None) -> Reading:
    """A `part` of a survey gets a source of its own, so that it never replaces the whole."""
    survey, name = checks.survey, fieldwork.name
    programme = survey.dialect.programme
    source = survey.file.stem if programme is None else f"{programme} {name.removeprefix(f'{programme} ')}"
    unused = [role for role in named_columns(survey.options) if role in ROLES and role not in used]
    understood = [
        f"Survey: {name}, interviewed " + " to ".join(map(calendars.month_name, (fieldwork.first, fieldwork.last))),
        "Variables: " + ", ".join(f"{role} = {used[role]}" for role in ROLES if role in used),
        *([f"Not used, being empty or not needed: {', '.join(unused)}"] if unused else []),
        *checks.understood,
    ]
    return Reading(
        f"{source} ({part})" if part else source,
        fieldwork.tables(),
        understood,
        int(checks.kept().sum()),
        checks.skipped,
        [replace(finding, place=fieldwork.place.name) for finding in checks.findings],
    )
