"""The United States' linked birth and infant death files and natality files (NCHS), in fixed width or with headers."""

from __future__ import annotations

import re
from collections.abc import Iterator

from firstyear.loaders.files import InputFile, tabular
from firstyear.loaders.labels.dates import is_blank
from firstyear.loaders.options import Options
from firstyear.loaders.publishers._record_codes import codes
from firstyear.loaders.publishers.nchs.originals import find_original
from firstyear.loaders.reading import Finding, Reading
from firstyear.loaders.records.layout import INSTANT, Age, Layout, Place, is_named_deaths, whole_number
from firstyear.loaders.records.record_table import RecordTable, find_table
from firstyear.loaders.records.traits import CAUSE, Trait, with_kept
from firstyear.warehouse.errors import InputError
from firstyear.warehouse.schema import FIRST_BIRTHDAY

NAME = "nchs"

_FOREIGN_RESIDENT = 4
_TERRITORIES = re.compile(r"(link(co|pe)|natl?)\d+(ps|terr?)|vs\d+l(ink|kbc).*ps", re.IGNORECASE)
_UNLINKED = re.compile(r"(link(co|pe)\d+|vs\d+l(ink|kbc)).*un[lm]", re.IGNORECASE)
_NUMERATOR = re.compile(r"num(pub|erator)?(?![a-z])", re.IGNORECASE)
_DENOMINATOR = re.compile(r"den(om|pub|ominator)?(?![a-z])|denpl", re.IGNORECASE)
_BIRTH_YEAR, _BIRTH_MONTH = ("dob_yy", "biryr"), ("dob_mm", "birmon")
_DEATH_YEAR, _DEATH_MONTH = ("dod_yy", "dthyr"), ("dod_mm", "dthmon")
_CAUSES = ("ucod", "uc0d")  # Some of the guides print a zero.
_OF_A_DEATH = ("aged", "agedx", "ager5", "ager22", *_CAUSES, "ucodr130", "ucodr61", *_DEATH_YEAR, *_DEATH_MONTH)
_AGER5 = {1: Age(0, 0), 2: Age(0, 0), 3: Age(1, 6), 4: Age(7, 27), 5: Age(28, FIRST_BIRTHDAY - INSTANT)}
_AGER22 = (
    {1: Age(0, 0), 2: Age(0, 0)}
    | {2 + day: Age(day, day) for day in range(1, 7)}
    | {8 + week: Age(7 * week, 7 * week + 6) for week in range(1, 4)}
    | {12: Age(28, Age.of(1, "months").most)}
    | {11 + month: Age.of(month, "months") for month in range(2, 12)}
)
_SINGLE_RACE_FROM = 2017  # As in CDC WONDER's tables, so that the two meet.
_OBSTETRIC_ESTIMATE_FROM = 2014


def recognises(file: InputFile) -> bool:
    return _table(file, Options()) is not None or (bool(_UNLINKED.search(_name(file))) and tabular.is_delimited(file))


def read(file: InputFile, options: Options) -> list[Reading]:
    from firstyear.loaders.records.reduction import read_records

    if _UNLINKED.search(_name(file)):
        if file.siblings:
            return []
        problem = "it holds the unlinked deaths, which the numerator's weights already stand for"
        raise InputError(file.name, problem, "Load the numerator file instead.")
    if (layout := _describe(file, options)) is None:
        problem = "it has neither NCHS's columns dob_yy and dob_mm, nor one of its layouts since 1989"
        raise InputError(file.name, problem, "Load the file as NCHS gives it, or as CSV with NCHS's headers.")
    (reading,) = read_records(layout, options, _describe)
    if layout.kind == "deaths" and "weight" not in layout.columns:
        message = (
            "There is no recwt, so each death counts once. NCHS's weights make up for the deaths that could not be "
            "linked to a birth, about 1%, so the rates are that much lower than its own."
        )
        reading.understood.append(message)
        reading.findings.append(Finding("unweighted_records", "note", message))
    return [reading]


def _name(file: InputFile) -> str:
    """With its ending, which in VS04LKBC.USNUMPUB says what it holds."""
    return file.name.rpartition("/")[2]


def _table(file: InputFile, options: Options) -> RecordTable | None:
    headed = find_table(file, options, lambda table: table.find(*_BIRTH_YEAR) and table.find(*_BIRTH_MONTH))
    return headed or find_original(file)


def _describe(file: InputFile, options: Options) -> Layout | None:
    if _UNLINKED.search(_name(file)) or (table := _table(file, options)) is None:
        return None
    if _TERRITORIES.search(_name(file)) and not options.place:
        raise InputError(file.name, "it is of the territories, not the United States", "Name its place with --place.")
    columns = {"born": table.find(*_BIRTH_YEAR) + table.find(*_BIRTH_MONTH), "sex": table.find("sex", "csex")}
    columns["status"] = table.find("restatus", "resstatb")
    notes = [] if columns["status"] else ["There is no restatus, so residents of other countries are counted too."]
    kind = "deaths" if _is_numerator(table, options) else "births"
    if kind == "deaths":
        died = table.find(*_DEATH_YEAR) + table.find(*_DEATH_MONTH) if table.find(*_DEATH_YEAR) else ()
        columns |= {"died": died, "age": table.find("aged", "agedx", "ager22", "ager5"), "weight": table.find("recwt")}
        if not died and not columns["age"]:
            problem = "it is a file of deaths, but has neither their ages (aged, ager5) nor their dates (dod_yy)"
            raise InputError(file.name, problem, "Export it again with those columns.")
    elif table.find("aged"):
        notes.append("Only the births of a denominator file are counted. Load its numerator file for the deaths.")
    recode = {"ager5": _AGER5, "ager22": _AGER22}.get(table.keys[columns["age"][0]]) if columns.get("age") else None
    place = Place(options.place) if options.place else Place("United States", iso_code="USA")
    return Layout(
        table,
        source=NAME,
        columns={role: found for role, found in columns.items() if found},
        kind=kind,
        place=lambda text: place,
        age=lambda text: _age(text, recode),
        status=lambda text: "resident of another country" if whole_number(text) == _FOREIGN_RESIDENT else None,
        traits=with_kept(table, options, _traits(table, kind)),
        is_linked=True,
        date_order="ymd",
        published_cohorts=True,
        notes=notes,
    )


def _is_filled(table: RecordTable, at: int, share: float) -> bool:
    texts = table.values(at)
    return sum(text.isdigit() or not is_blank(text) for text in texts) > share * len(texts)


def _is_numerator(table: RecordTable, options: Options) -> bool:
    """A cohort's denominator has the columns of a death too, but they are empty for the survivors."""
    name = _name(table.file)
    if options.records == "deaths":
        return True
    is_named_so = bool(_NUMERATOR.search(name) or is_named_deaths(name)) and not _DENOMINATOR.search(name)
    filled = [_is_filled(table, at, 0.49) for column in _OF_A_DEATH for at in table.find(column)]
    if options.records is not None or _DENOMINATOR.search(name):
        if is_named_so and any(filled):
            remedy = "Load it without --records, together with its denominator file."
            raise InputError(table.file.name, "it is a numerator file, which holds only deaths", remedy)
        return False
    return any(filled) or (is_named_so and not filled)


def _traits(table: RecordTable, kind: str) -> Iterator[Trait]:
    """Each from the first of its columns that the file fills. They changed with the birth certificate."""
    year = max((whole_number(text) or 0 for text in table.values(table.find(*_BIRTH_YEAR)[0])), default=0)
    races: dict[str, str | None] = {
        "mracerec": "bridged race",
        "mrace": "detailed race",
        "mbrace": "bridged race",
        "mrace6": "single race",
    }
    choices: dict[str, dict[str, str | None]] = {
        CAUSE: dict.fromkeys(_CAUSES if kind == "deaths" else ()),
        "birthweight": dict.fromkeys(("brthwgt", "dbwt", "dbirwt")),
        # The two measures of gestation differ, so the births and the deaths of a year must have the same one.
        "gestation": dict.fromkeys(
            ("oegest_comb",) if year >= _OBSTETRIC_ESTIMATE_FROM else ("combgest", "gestat", "dgestat")
        ),
        "mother_age": {"mager": None, "dmage": None, "mager9": "mother age"},
        "plurality": {"dplural": "plurality"},
        "education": {"meduc": "education"} if year >= 2003 else {"dmeduc": "years of school"},
        "race": {"mrace6": "single race", **races} if year >= _SINGLE_RACE_FROM else races,
    }
    for dimension, columns in choices.items():
        found = [(at, listed) for column, listed in columns.items() for at in table.find(column)]
        for at, listed in ([each for each in found if _is_filled(table, each[0], 0)] or found)[:1]:
            if listed:
                yield Trait(dimension, at, codes=codes(f"nchs {listed}"))
            else:
                yield Trait(dimension, at, scale=None if dimension == CAUSE else 1)


def _age(text: str, recode: dict[int, Age] | None) -> Age | None:
    number = whole_number(text)
    if number is None and not is_blank(text):
        raise ValueError("It should be the age at death, as a whole number.")
    if recode is not None:
        return recode.get(number or 0)
    if number is None or number == 999:
        return None
    return Age.of(364 if number in (365, 366) else number, "days")  # In a leap year, an infant can be that old.
