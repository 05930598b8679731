"""The World Bank's indicators, with years across: an indicator's own CSV or Excel download, or one from DataBank."""

from __future__ import annotations

from collections import Counter
from itertools import takewhile

from firstyear.loaders.files import InputFile, tabular
from firstyear.loaders.labels.numbers import Numbers
from firstyear.loaders.labels.periods import parse_period
from firstyear.loaders.labels.spelling import plain
from firstyear.loaders.options import Options
from firstyear.loaders.places.gazetteer import by_code
from firstyear.loaders.publishers._estimates import no_rates, read_rate
from firstyear.loaders.publishers._mappings import meanings
from firstyear.loaders.publishers._observations import Observation, reading_of
from firstyear.loaders.reading import Reading
from firstyear.loaders.tables.cube import Area
from firstyear.loaders.tables.downloads import cut_short, open_ending, whole_rows
from firstyear.warehouse.errors import InputError

NAME = "worldbank"

_COMPANIONS = (
    {"country code", "region", "incomegroup"},
    {"indicator code", "indicator name", "source note"},
    {"code", "indicator name", "long definition"},
)
_FOOTERS = ("Data from database", "Last Updated")


def recognises(file: InputFile) -> bool:
    head = tabular.head_grid(file)[:10]
    preamble = any(row[:2] == ["Data Source", "World Development Indicators"] for row in head)
    return preamble or any(map(_is_header, head)) or _is_companion(file)


def read(file: InputFile, options: Options) -> Reading | list[Reading]:
    if _is_companion(file):
        return []
    numbered = enumerate(tabular.iter_rows(file, options), 1)
    header = next((row for _, row in numbered if _is_header(row)), None)
    if header is None:
        raise cut_short(file, "it has no header with Country Code, Indicator Code and years")
    names = _names(header)
    name, code, series = map(names.index, ("country name", "country code", "indicator code"))
    years = {position: period for position, cell in enumerate(header) if (period := parse_period(cell))}
    added = [cell for position, cell in enumerate(header) if cell and position > min(years) and position not in years]
    added = [cell for cell in added if header.index(cell) not in (name, code, series)]
    if odd := [cell for cell in added if cell[0].isdigit()]:
        raise InputError(file.name, f"the column {odd[0]!r} is not a year", "Load the file as it was downloaded.")
    if added:
        file.note(f"Ignored columns: {', '.join(added)}.")

    known, skipped, rows = meanings("worldbank_indicators"), Counter[str](), []
    body = takewhile(lambda item: not "".join(item[1][:1]).startswith(_FOOTERS), numbered)
    for number, row in whole_rows(file, header, body):
        if plain(row[series]) in known:
            rows.append((number, row))
        else:
            skipped["other indicator"] += 1

    numbers = Numbers(file, options, (row[position] for _, row in rows for position in years))
    observations: list[Observation] = []
    for number, row in rows:
        measure, _, sex = known[plain(row[series])].partition(", ")
        place = Area(row[name], row[name], row[code]) if by_code(row[code]) else Area(row[name], kind="aggregate")
        rates = {period: read_rate(file, numbers, row[position], number) for position, period in years.items()}
        given = {period: rate._replace(flag=None) for period, rate in rates.items() if rate.value is not None}
        observations += (Observation(measure, place, *cell, number, sex or "total") for cell in given.items())
        if not given:
            skipped["no value in any year"] += 1
    if not observations:
        raise no_rates(file, skipped)
    reading = reading_of(file, options.where, NAME, observations, skipped)
    reading.findings += open_ending(file)
    taken = ", ".join(sorted({row[series] for _, row in rows}))
    reading.understood.append(f"Published rates: {taken}. The World Bank takes them from UN IGME, without bounds.")
    return reading


def _names(row: list[str]) -> list[str]:
    return [plain(cell).replace("series", "indicator") for cell in row]


def _is_header(row: list[str]) -> bool:
    return {"country name", "country code", "indicator code"} <= set(_names(row)) and any(map(parse_period, row))


def _is_companion(file: InputFile) -> bool:
    """The lists of countries and indicators that come in the same zip."""
    names = {plain(cell) for row in tabular.head_grid(file)[:1] for cell in row}
    return any(signs <= names for signs in _COMPANIONS) and len(names) < 25 and not any(map(parse_period, names))
