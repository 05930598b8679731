"""What a user can tell a loader. Each field is a flag of `firstyear load`, a keyword of `load()` and a job-file key."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any


def _option(help: str, metavar: str, default: Any = None) -> Any:
    return field(default=default, metadata={"help": help, "metavar": metavar})


def _switch(help: str) -> Any:
    return field(default=False, metadata={"help": help, "is_flag": True})


@dataclass(frozen=True)
class Options:
    """A flag is the field's name with dashes. Tuple fields repeat, booleans take no value, and all others one text."""

    source: str | None = _option("The source's name. Default: the publisher's, or the file's name.", "NAME")
    place: str | None = _option("The place, for a file that names none.", "NAME")
    year: str | None = _option("The year or period, for a file that names none.", "YEAR")
    format: str | None = _option("Read the file as this format instead of recognising it.", "NAME")
    mapping: str | None = _option("A TOML file that holds any of these options, and says what columns mean.", "FILE")
    column: tuple[str, ...] = _option("Say what a column is, as in births='Nacidos vivos'.", "ROLE=HEADER", ())
    where: tuple[str, ...] = _option("Only these rows of a table; with != all but these.", "COLUMN=VALUE", ())
    sheet: str | None = _option("Only this sheet of a workbook.", "NAME")
    header_rows: str | None = _option("The row or rows that hold the headers, as in 4 or 4-7.", "ROWS")
    unit: str | None = _option("The unit of the counts: thousands, millions or a number.", "UNIT")
    encoding: str | None = _option("The text encoding, as in cp1252.", "NAME")
    decimal: str | None = _option("The decimal mark: a point or a comma.", "MARK")
    missing: tuple[str, ...] = _option("A mark among a table's figures that stands for an unknown value.", "MARK", ())
    date_order: str | None = _option("The order of day, month and year in dates: dmy, mdy or ymd.", "ORDER")
    keep: tuple[str, ...] = _option("A column of a survey or of records, to break rates down by.", "COLUMN", ())
    calendar: str | None = _option("A survey's calendar: gregorian, ethiopian, nepali or afghan.", "NAME")
    geography: str | None = _option("For Brazil's records: state (the default) or municipality.", "LEVEL")
    records: str | None = _option(
        "What a file of one row a person holds: births, deaths, linked or stillbirths.", "KIND"
    )
    covers: str | None = _option("The period that records are complete for, as in 2015 or 2015-03:2016-08.", "PERIOD")
    followed_to: str | None = _option("The last day to which the deaths in a file of records are complete.", "DATE")
    add: bool = _switch("These events come on top of those loaded.")
    replace: bool = _switch("These events stand instead of those loaded, even where they are far fewer.")
    save_mapping: str | None = _option("Write down how the file was read, for --mapping with the next one.", "FILE")
