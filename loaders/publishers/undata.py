"""UNdata's exports from the Demographic Statistics Database: births by month, and deaths or population by age."""

from __future__ import annotations

import re
from collections import defaultdict
from typing import Any, NamedTuple

from firstyear.loaders.files import InputFile, tabular
from firstyear.loaders.labels.ages import INFANT, Band, read_ages
from firstyear.loaders.labels.categories import SEXES, TOTAL, UNKNOWN
from firstyear.loaders.labels.groups import dimension_of
from firstyear.loaders.labels.numbers import Numbers
from firstyear.loaders.labels.periods import Period, parse_month, parse_period
from firstyear.loaders.labels.spelling import fold, plain
from firstyear.loaders.options import Options
from firstyear.loaders.publishers._observations import Observation, Part, flagged, reading_of
from firstyear.loaders.reading import Finding, Reading
from firstyear.warehouse.errors import Choice, InputError, Question

NAME = "undata"

_NEEDED = {"country or area", "year", "record type", "reliability", "value"}
_KNOWN = {*_NEEDED, "area", "sex", "month", "age", "source year", "value footnotes", ""}
_MEASURES = {
    "births": "live births",
    "deaths": "infant deaths",
    "population": "the population under one year",
    "stillbirths": "late foetal deaths",
}
# Where a figure is given more than once, the words that come first here win.
_RECORD_TYPES = ("occurrence", "registration", "estimate - de jure", "estimate", "census - de jure", "census")
_RELIABILITIES = ("final figure, complete", "final", "provisional")
_EXPORT_LIMIT = 100_000
# A footnote that says that a month's figure is that of several: Data for January refer to 'January - March'.
_STANDS_FOR = re.compile(r"data for (\w+) refers? to \W?\w+ ?(?:-|to|and) ?\w+")

_Row = dict[str, str]


class _Figure(NamedTuple):
    number: int
    row: _Row
    period: Period
    month_unknown: bool

    @property
    def edition(self) -> tuple[int, int]:
        """Lower is better: final before provisional, then the later Demographic Yearbook."""
        year = self.row.get("source year", "")
        return _rank(self.row["reliability"], _RELIABILITIES), -int(year) if year.isdecimal() else 0


def recognises(file: InputFile) -> bool:
    return any({cell.lower() for cell in row} >= _NEEDED for row in tabular.head_grid(file)[:10])


def claims(file: InputFile, options: Options) -> bool:
    """An export does not name its table, so `--column births=Value` may say what the values are."""
    return _told(options) is not None and recognises(file)


def read(file: InputFile, options: Options) -> Reading:
    header, rows, footnotes = _parts(file, options)
    reading, observations = Reading(NAME), []
    measure = _told(options) or _measure(file, header, rows, footnotes, reading)
    numbers = Numbers(file, options, (row["value"] for _, row in rows))
    groups = {name.lower(): name for name in header if name.lower() == "area" or name.lower() not in _KNOWN}
    by_infant_age = any(re.search("hour|day|week|month", row.get("age", "").lower()) for _, row in rows)

    series: dict[tuple[str, str], list[tuple[int, _Row]]] = defaultdict(list)
    for number, row in rows:
        series[row["country or area"], row["year"]].append((number, row))
    cited: dict[tuple[str, str], set[str]] = defaultdict(set)
    dimensions = {key: "residence" if key == "area" else dimension_of(key) or "" for key in groups}
    said = {"deaths": "infant deaths"}.get(measure, measure)
    if measure == "stillbirths" and "gestation" not in dimensions.values():  # That table has the earlier ones too.
        said = "stillbirths 28 weeks"
    for (place, year), own in series.items():
        marks = {mark for _, row in own for mark in _marks(row)}
        merged = {parse_month(name) for mark in marks for name in _STANDS_FOR.findall(fold(footnotes[mark]))}
        chosen = _choose(_figures(file, own, merged, by_infant_age, reading), list(groups), reading)
        bands = _bands(file, chosen, reading) if by_infant_age else {}
        for number, row, period, month_unknown in chosen:
            band, value = bands.get(row.get("age", ""), INFANT), numbers.read(row["value"], number)
            if (sex := SEXES.get(plain(row.get("sex", "total")))) is None:
                raise InputError(file.name, f"{row['sex']!r} is not a sex", "Export the file again.", row=number)
            if not band.is_infant or (measure != "deaths" and band[1:] != INFANT[1:]):
                reading.skipped["not infants"] += 1
            elif value.value is None and (month_unknown or band.end is None or sex == "unknown"):
                reading.skipped["blank cells of an unknown month, age or sex"] += 1
            elif measure == "population" and (period.is_month or month_unknown):
                reading.skipped["populations by month"] += 1
            else:
                parts = tuple(
                    Part(groups[key], row[key], dimensions[key]) for key in groups if plain(row[key]) not in TOTAL
                )
                cell = Observation(said, place, period, flagged(value, *_flags(row)), number, sex, parts=parts)
                observations.append(
                    cell._replace(age=band if measure == "deaths" else None, month_unknown=month_unknown)
                )
                for mark in _marks(row):
                    cited[place, footnotes[mark]].add(year)
    if not observations:
        remedy = "Export the table again with age 0, or with whole months and years."
        raise InputError(file.name, f"it has no rows of {_MEASURES[measure]}", remedy)

    account, reading = (
        reading,
        reading_of(file, options.where, NAME, observations, reading.skipped, list(groups.values())),
    )
    reading.understood += [f"UNdata: Value is {_MEASURES[measure]}.", *account.understood]
    reading.findings += account.findings
    if any(reason.startswith("given twice") for reason in reading.skipped):
        reading.understood.append(
            "Where a year is given twice, occurrence was taken before registration, then final before provisional, "
            "then the later source year."
        )
    for (place, footnote), years in cited.items():
        if not footnote.startswith("Source"):
            message = f"UNdata's footnote to {_runs(years)}: {footnote}"
            reading.findings.append(Finding("publisher_footnote", "note", message, place))
    if len(rows) == _EXPORT_LIMIT:
        message = f"The file has exactly {_EXPORT_LIMIT:,} rows, where UNdata cuts an export off. Export it in parts."
        reading.findings.append(Finding("export_cut_off", "warning", message))
    return reading


def _parts(file: InputFile, options: Options) -> tuple[list[str], list[tuple[int, _Row]], dict[str, str]]:
    """The header, the numbered rows, and the footnotes that follow them."""
    lines = ((number, row) for number, row in enumerate(tabular.iter_rows(file, options), 1) if any(row))
    header = next((row for _, row in lines if {cell.lower() for cell in row} >= _NEEDED), None)
    if header is None:
        problem = "it lacks UNdata's columns Country or Area, Year, Record Type, Reliability and Value"
        raise InputError(file.name, problem, "Export it again with every column.")
    names, rows = [name.lower() for name in header], []
    for number, row in lines:
        if any("footnoteSeqID" in cell for cell in row):
            break
        if len(row) <= max(map(names.index, _NEEDED)) or any(row[len(names) :]):
            problem = f"the row has {len(row)} values for {len(names)} columns"
            raise InputError(file.name, problem, "If the file was cut short, download it again.", row=number)
        rows.append((number, dict(zip(names, row + [""] * len(names), strict=False))))
    block = (list(filter(None, row)) for _, row in lines)
    footnotes = {mark.strip('# "'): " ".join(" ".join(words).split()).rstrip("# ") for mark, *words in block}
    if not rows:
        raise InputError(file.name, "it has a header but no rows", "Export it again.")
    for number, cells in rows:
        if lost := [mark for mark in _marks(cells) if mark not in footnotes]:
            problem = f"it was cut short: footnote {lost[0]} is cited here, but is not at the end of the file"
            remedy = "Download it again and keep the footnotes, which can change what a figure means."
            raise InputError(file.name, problem, remedy, row=number)
    return header, rows, footnotes


def _marks(row: _Row) -> list[str]:
    return re.findall(r"[1-9]\d*", row.get("value footnotes", ""))


def _told(options: Options) -> str | None:
    if len(options.column) != 1:
        return None
    role, _, column = (part.strip().lower() for part in options.column[0].partition("="))
    return role if role in _MEASURES and column == "value" else None


def _measure(
    file: InputFile, header: list[str], rows: list[tuple[int, _Row]], footnotes: dict[str, str], reading: Reading
) -> str:
    """What the values count. Several of UNdata's tables have the same columns, and none has a title."""
    names = {name.lower() for name in header}
    notes = " ".join(footnotes.values()).lower()
    births, deaths = (len(re.findall(rf"\b{word}\b", notes)) for word in ("births", "deaths"))
    if names <= _KNOWN and "age" in names and "month" not in names:
        counted = (re.match(r"(census|estimate|sample survey) - de", fold(row["record type"])) for _, row in rows)
        return "population" if any(counted) else "deaths"
    if names <= _KNOWN and "month" in names and "age" not in names:
        if deaths > births or re.search("marriage|divorce", notes):
            problem = "its footnotes suggest that it counts deaths of all ages, or marriages, by month, and not births"
            raise _question(file, problem, "births")
        if births == deaths:
            message = (
                "The values were taken to be live births, though nothing in the file says so: UNdata's deaths by "
                "month have the same columns. If that is what they are, unload the file."
            )
            reading.findings.append(Finding("measure_assumed", "warning", message))
        return "births"
    raise _question(file, "this UNdata export does not say what its values count", "births", "deaths", "stillbirths")


def _question(file: InputFile, problem: str, *measures: str) -> Question:
    remedy = " ".join(f"For {_MEASURES[measure]}, give --column {measure}=Value." for measure in measures)
    choices = [Choice(f"they are {_MEASURES[measure]}", {"column": (f"{measure}=Value",)}) for measure in measures]
    return Question(file.name, problem, remedy, choices)


def _figures(
    file: InputFile, rows: list[tuple[int, _Row]], merged: set[int | None], by_infant_age: bool, reading: Reading
) -> list[_Figure]:
    """The rows of one place and year that are for infants, and for a month or the whole year."""
    first, label = rows[0][0], rows[0][1]["year"]
    year = parse_period(label)
    if year is None or not year.is_year or not rows[0][1]["country or area"]:
        problem = f"{label[:40]!r} is not a year" if rows[0][1]["country or area"] else "the row names no country"
        raise InputError(file.name, problem, "Export the file again.", row=first)
    figures = []
    for number, row in rows:
        name = plain(row.get("month", "total"))
        month = parse_month(name)
        if not by_infant_age and fold(row.get("age", "0")) not in ("0", "<1", "< 1", "under 1", "under 1 year"):
            reading.skipped["not infants"] += 1  # In a table of all ages, so are Total and Unknown.
        elif name in TOTAL or name in UNKNOWN:
            figures.append(_Figure(number, row, year, name in UNKNOWN))
        elif month and month not in merged:
            figures.append(_Figure(number, row, Period.month(year.start.year, month), False))
        elif month:
            reading.skipped["months that by a footnote stand for several"] += 1
        elif len(ends := name.split()) == 2 and all(map(parse_month, ends)):
            reading.skipped["quarters and other runs of months"] += 1
        else:
            raise InputError(file.name, f"{row['month'][:40]!r} is not a month", "Export the file again.", row=number)
    return figures


def _choose(figures: list[_Figure], groups: list[str], reading: Reading) -> list[_Figure]:
    """One figure for each cell. A year's figures are all of one record type, so that its parts add up."""

    def group(figure: _Figure) -> tuple[str, ...]:
        return tuple(figure.row[name] for name in groups)

    def kind(figure: _Figure) -> tuple[int, str]:
        return _rank(figure.row["record type"], _RECORD_TYPES), figure.row["record type"]

    kinds: dict[tuple[str, ...], tuple[int, str]] = {}
    editions: dict[tuple[Any, ...], tuple[int, int]] = {}
    chosen = []
    for figure in sorted(figures, key=lambda figure: (kind(figure), figure.edition)):
        cell = (group(figure), figure.period, figure.month_unknown, figure.row.get("sex"), figure.row.get("age"))
        if kinds.setdefault(group(figure), kind(figure)) != kind(figure):
            reading.skipped[f"given twice: {figure.row['record type'].lower()}"] += 1
        elif editions.setdefault(cell, figure.edition) != figure.edition:
            reading.skipped["given twice: a provisional or earlier figure"] += 1
        else:
            chosen.append(figure)
    # What an earlier edition could not place in a month, a later one has placed.
    monthly = {(group(figure), figure.edition) for figure in chosen if figure.period.is_month}
    stale = [f for f in chosen if f.month_unknown and any(g == group(f) for g, _ in monthly)]
    stale = [f for f in stale if all(edition < f.edition for g, edition in monthly if g == group(f))]
    if stale:
        reading.skipped["given twice: a provisional or earlier figure"] += len(stale)
    return sorted((figure for figure in chosen if figure not in stale), key=lambda figure: figure.number)


def _bands(file: InputFile, figures: list[_Figure], reading: Reading) -> dict[str, Band]:
    """Countries band infant ages differently, so each year's labels are read on their own."""
    rows = {figure.row["age"]: figure.number for figure in figures}
    ages = read_ages(file.name, rows, unit="years", rows=rows)
    reading.understood += [note for note in ages.notes if note not in reading.understood]
    return ages.bands


def _rank(label: str, order: tuple[str, ...]) -> int:
    return next((rank for rank, words in enumerate(order) if words in label.lower()), len(order))


def _flags(row: _Row) -> tuple[str, str]:
    kind, reliability = row["record type"].lower(), row["reliability"].lower()
    return (
        "" if "occurrence" in kind else kind.removeprefix("data tabulated "),
        "" if reliability == _RELIABILITIES[0] else re.sub(r"^final figure, | figure$", "", reliability),
    )


def _runs(labels: set[str]) -> str:
    """`2001-2003, 2007` for those four years."""
    years = {int(match[0]) for label in labels if (match := re.search(r"\d{4}", label))}
    firsts, lasts = sorted(y for y in years if y - 1 not in years), sorted(y for y in years if y + 1 not in years)
    return ", ".join(Period.years(first, last).label for first, last in zip(firsts, lasts, strict=True))
