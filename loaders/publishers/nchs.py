"""The United States' linked birth and infant death files (NCHS) as CSV: cohort or period, numerator or denominator."""

from __future__ import annotations

import re

from firstyear.loaders.files import InputFile
from firstyear.loaders.labels.dates import is_blank
from firstyear.loaders.options import Options
from firstyear.loaders.reading import Reading
from firstyear.loaders.records.layout import Age, Layout, Place, whole_number
from firstyear.loaders.records.record_table import RecordTable, find_table
from firstyear.warehouse.errors import InputError

NAME = "nchs"

_FOREIGN_RESIDENT = 4
_TERRITORIES = re.compile(r"(link(co|pe)|natl?)\d+(ps|terr?)|vs\d+link.*ps", re.IGNORECASE)
_UNLINKED = re.compile(r"(link(co|pe)\d+|vs\d+link).*unl", re.IGNORECASE)


def recognises(file: InputFile) -> bool:
    return find_table(file, Options(), _fits) is not None


def read(file: InputFile, options: Options) -> list[Reading]:
    from firstyear.loaders.records.reduction import read_records

    if _UNLINKED.search(file.stem):
        if file.siblings:
            return []
        problem = "it holds the unlinked deaths, which the numerator's weights already stand for"
        raise InputError(file.name, problem, "Load the numerator file instead.")
    if (layout := _describe(file, options)) is None:
        raise InputError(file.name, "it lacks NCHS's columns dob_yy and dob_mm", "Load the file as CSV with headers.")
    return read_records(layout, options, _describe)


def _fits(table: RecordTable) -> bool:
    return bool(table.find("dob_yy") and table.find("dob_mm"))


def _describe(file: InputFile, options: Options) -> Layout | None:
    if _UNLINKED.search(file.stem) or (table := find_table(file, options, _fits)) is None:
        return None
    if _TERRITORIES.search(file.stem) and not options.place:
        raise InputError(file.name, "it is of the territories, not the United States", "Name its place with --place.")
    columns = {"born": table.find("dob_yy") + table.find("dob_mm"), "sex": table.find("sex")}
    columns["status"] = table.find("restatus")
    notes = [] if columns["status"] else ["There is no restatus, so residents of other countries are counted too."]
    kind = "deaths" if _is_numerator(table, options) else "births"
    if kind == "deaths":
        died = table.find("dod_yy", "dthyr") + table.find("dod_mm", "dthmon")
        columns |= {"died": died if len(died) == 2 else (), "age": table.find("aged"), "weight": table.find("recwt")}
    elif table.find("aged"):
        notes.append("Only the births of a denominator file are counted. Load its numerator file for the deaths.")
    place = Place(options.place) if options.place else Place("United States", iso_code="USA")
    return Layout(
        table,
        source=NAME,
        columns={role: found for role, found in columns.items() if found},
        kind=kind,
        place=lambda text: place,
        age=_age,
        status=lambda text: "resident of another country" if whole_number(text) == _FOREIGN_RESIDENT else None,
        date_order="ymd",
        published_cohorts=True,
        notes=notes,
    )


def _is_numerator(table: RecordTable, options: Options) -> bool:
    """A cohort's denominator has the columns of a death too, but they are empty for the survivors."""
    column = table.find("aged", "dod_mm", "dthmon")
    if (
        not column
        or options.records in ("births", "linked")
        or re.search(r"den(om)?(?![a-z])|denpl", table.file.stem.lower())
    ):
        return False
    filled = [whole_number(text) is not None for text in table.values(column[0])]
    return options.records == "deaths" or sum(filled) >= len(filled) / 2


def _age(text: str) -> Age | None:
    days = whole_number(text)
    if days is None and not is_blank(text):
        raise ValueError("It should be the age at death in days.")
    return None if days is None or days == 999 else Age.of(days, "days")
