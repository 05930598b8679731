"""The Human Mortality Database: births, deaths and exposures, of one population or of all."""

from __future__ import annotations

from collections import Counter

from firstyear.loaders.files import InputFile
from firstyear.loaders.options import Options
from firstyear.loaders.publishers._observations import reading_of
from firstyear.loaders.publishers.hmd import input_database, tables
from firstyear.loaders.reading import Finding, Reading
from firstyear.warehouse.errors import InputError

NAME = "hmd"


def recognises(file: InputFile) -> bool:
    return tables.layout_of(file) is not None or bool(input_database.header_of(file))


def read(file: InputFile, options: Options) -> Reading | list[Reading]:
    if not recognises(file):
        problem = "it does not start with a Human Mortality Database title and header"
        raise InputError(file.name, problem, "Load it as it was downloaded, with its first three lines.")
    layout, skipped, findings = tables.layout_of(file), Counter[str](), list[Finding]()
    if _measure(file) is None:
        if any(map(_measure, file.siblings)):
            return []
        remedy = "Load its births, births by month or deaths."
        raise tables.refusal(file, layout) if layout else InputError(file.name, "this input file is not read", remedy)
    if layout:
        found = list(tables.observations(file, options, layout, skipped, findings))
    elif _is_superseded(file):
        return []
    else:
        found = list(input_database.observations(file, options, skipped, findings))
    if not found:
        raise InputError(file.name, "it has no rows for infants", "If it was cut short, download it again.")
    reading = reading_of(file, options.where, NAME, found, skipped)
    reading.findings += dict.fromkeys(findings)
    return reading


def _measure(file: InputFile) -> str | None:
    layout = tables.layout_of(file)
    return layout.measure if layout else input_database.measure_of(file)


def _is_superseded(file: InputFile) -> bool:
    """Whether an input file came in one download with the table that was made from it. None is made by month."""
    published = (tables.layout_of(other) for other in file.siblings if file.within and other.within == file.within)
    is_monthly = "month" in input_database.header_of(file)
    return not is_monthly and any(layout and layout.measure == _measure(file) for layout in published)
