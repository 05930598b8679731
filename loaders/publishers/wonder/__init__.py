"""CDC WONDER's exports of linked infant deaths and of natality, under any grouping and any filter.

A row stands for its own labels and, for each variable that it has no label of, for what the footer's filter lets
through. So a total, a filter and a grouping all come to the same cell when they mean the same thing.
"""

from __future__ import annotations

import re
from collections import defaultdict
from functools import cache
from itertools import pairwise
from typing import Any, NamedTuple

from firstyear.loaders.files import InputFile, tabular
from firstyear.loaders.labels.ages import INFANT, UNKNOWN_AGE, Band, read_ages
from firstyear.loaders.labels.categories import SEXES
from firstyear.loaders.labels.groups import dimension_of, group_of
from firstyear.loaders.labels.numbers import Number, Numbers
from firstyear.loaders.labels.periods import Period, parse_month
from firstyear.loaders.labels.spelling import plain
from firstyear.loaders.options import Options
from firstyear.loaders.publishers.wonder import footer, geography
from firstyear.loaders.reading import Finding, Reading
from firstyear.loaders.tables.cells import Cells, rate_columns
from firstyear.warehouse.errors import InputError
from firstyear.warehouse.schema import from_rows

NAME = "wonder"

# What a variable is, by its name. Any other is a subgroup.
_ROLES = {
    "year": r"years?( of death)?",
    "month of death": r"months? of death",
    "month of birth": r"months?( of birth)?",
    "sex": r"(gender|sex)( of infant)?|infant('s)? (gender|sex)",
    "age": r"age of infant.*|infant age.*|age at death.*",
    "cause": r".*(\bcauses?\b|\bicd\b|of death|autopsy|injury|disposition).*",
}
_BIRTH_MONTH = "Month of birth"


class _Line(NamedTuple):
    number: int | None  # None for a total that was summed here.
    labels: dict[str, tuple[str, str]]  # The label and code of each variable that the row is not a total over.
    deaths: Number | None
    births: Number | None
    rate: Number | None


def recognises(file: InputFile) -> bool:
    rows = tabular.head_grid(file)
    if any(row[:1] == ["---"] for row in rows) and any(row and row[0].startswith("Dataset:") for row in rows):
        return True
    header = next((row for row in rows[:10] if {"Births", "Deaths"} & set(row)), [])
    if not any(f"{name} Code" in header for name in header):
        return False
    if header[0] == "Notes":
        return True
    with file.path.open("rb") as stream:
        stream.seek(max(0, file.path.stat().st_size - (1 << 16)))
        return b"wonder.cdc.gov" in stream.read().replace(b"\0", b"")


def read(file: InputFile, options: Options) -> Reading:
    query, variables, lines = _table(file, options)
    meaning = _Meaning(file.name, query, variables, lines)
    reading, cells = Reading(NAME), Cells(file.name)
    sums = _sums(query, meaning, lines)
    for line in lines + sums:
        if reason := meaning.add(line, cells):
            reading.skipped[reason] += line.number is not None
        else:
            reading.rows_kept += line.number is not None
    reading.tables = cells.tables() | {"place_names": from_rows("place_names", meaning.places.values())}
    reading.tables["groups"] = from_rows("groups", meaning.groups.values())
    reading.understood = [f"CDC WONDER: {query.dataset}.", *meaning.account()]
    if sums:
        reading.understood.append("Totals that are not printed were summed over the subgroups: none is suppressed.")
    elif query.hides_suppressed or query.hides_zeros:
        reading.understood.append("The export hides some rows. They are unknown, and its printed totals stand.")
    if not sums and not any(map(meaning.is_overall, lines)):
        why = "rows are or may be hidden" if meaning.variables("subgroup") else "causes overlap and are rounded"
        message = (
            f"The export has no total over {', '.join(meaning.variables('subgroup', 'cause'))}, and as {why}, their "
            "sum is not one. For overall rates, load an export with Show Totals, or one without these groupings."
        )
        reading.findings.append(Finding("no_total", "note", message))
    return reading


def _table(file: InputFile, options: Options) -> tuple[footer.Query, list[str], list[_Line]]:
    rows = tabular.read_grid(file, options)
    end = next((index for index, row in enumerate(rows) if footer.starts_footer(row)), len(rows))
    query = footer.parse(file.name, rows[end:])
    top = next((index for index, row in enumerate(rows[:end]) if {"Births", "Deaths"} & set(row)), None)
    if top is None:
        raise InputError(file.name, "it has no column headed Births or Deaths", "Export it again with those measures.")
    header = rows[top]
    variables = [name for name in header if f"{name} Code" in header or name in query.group_by]
    used = {"", "Notes", "Deaths", "Births", "Death Rate", *variables, *(f"{name} Code" for name in variables)}
    if ignored := [name for name in header if name not in used]:
        file.note(f"Ignored: {', '.join(ignored)}.")
    lost = [name for name in query.group_by if not any(name in variable for variable in variables)]
    if lost and len(variables) < len(query.group_by):
        raise InputError(file.name, f"it is grouped by {lost[0]}, but has no such column", "Export it again.")
    body = [(number, row) for number, row in enumerate(rows[top + 1 : end], top + 2) if any(row)]
    if not body:
        raise InputError(file.name, "the query found no rows", "Export it again with fewer groupings or filters.")
    records = [(number, row, dict(zip(header, row, strict=False))) for number, row in body]
    numbers = Numbers(file, options, (cell.get(name, "") for *_, cell in records for name in ("Deaths", "Births")))
    rates = Numbers(file, options, (cell.get("Death Rate", "") for *_, cell in records))
    width = 1 + max(header.index(name) for name in ("Deaths", "Births") if name in header)

    lines = []
    for number, row, cell in records:
        labels = {name: (cell[name], cell.get(f"{name} Code", "")) for name in variables if cell.get(name)}
        is_total = plain(cell.get("Notes", "Total")) == "total"
        if len(row) < width or any(row[len(header) :]) or not (is_total or len(labels) == len(variables)):
            problem = "the row does not fit the header, or lacks a label without being marked Total"
            raise InputError(file.name, problem, "Export the file again.", row=number)
        deaths, births = (numbers.read(cell[name], number) if name in cell else None for name in ("Deaths", "Births"))
        printed = cell.get("Death Rate", "")
        rate = rates.read(printed, number, "rate") if re.search(r"\d", printed) else None
        lines.append(_Line(number, labels, deaths, births, rate))
    return query, variables, lines


def _sums(query: footer.Query, meaning: _Meaning, lines: list[_Line]) -> list[_Line]:
    """The totals over all subgroups that the export does not print, where its rows are all there."""
    # A linked file's hidden rows with no deaths still have births.
    hidden = query.hides_suppressed or (query.hides_zeros and query.is_linked) or not query.has_messages
    if hidden or not (groups := set(meaning.variables("subgroup"))):
        return []
    printed = {tuple(line.labels.items()) for line in lines}
    parts = defaultdict(list)
    for line in lines:
        if groups <= line.labels.keys():
            parts[tuple(item for item in line.labels.items() if item[0] not in groups)].append(line)

    def total(numbers: list[Number | None], flag: str | None) -> Number | None:
        known = [number.value for number in numbers if number and number.value is not None]
        return Number(sum(known), flag) if len(known) == len(numbers) else None

    sums = []
    for labels, own in parts.items():
        deaths = total([line.deaths for line in own], "summed from rounded weighted counts")
        births = total([line.births for line in own], None)
        if labels not in printed and (deaths or births):
            sums.append(_Line(None, dict(labels), deaths, births, None))
    return sums


def _repeats_births(variable: str, lines: list[_Line]) -> bool:
    """Whether every category has all the births, as under a variable that only deaths have."""
    seen = defaultdict(list)
    for line in lines:
        if line.births and line.births.value is not None:
            seen[tuple(item for item in line.labels.items() if item[0] != variable)].append(line.births.value)
    # Small counts can be equal by chance, and a lone category equals its total.
    several = [counts for counts in seen.values() if len(counts) > 1]
    categories = {line.labels[variable] for line in lines if variable in line.labels}
    return (
        len(categories) > 1
        and all(len(set(counts)) == 1 for counts in several)
        and any(counts[0] >= 1000 and len(counts) > 2 for counts in several)
    )


@cache
def _role(variable: str, linked: bool) -> str:
    if geography.level_of(variable) is not None:
        return "place"
    role = next((role for role, name in _ROLES.items() if re.fullmatch(name, variable.lower())), "subgroup")
    # In the linked file, Month is when the infant was born, in the year of death or the one before.
    return "subgroup" if role == ("month of birth" if linked else "cause") else role


class _Meaning:
    """Turns a row's labels, and the filters behind them, into cells."""

    def __init__(self, file: str, query: footer.Query, variables: list[str], lines: list[_Line]) -> None:
        self._file, self._query, self._grouped = file, query, variables
        self._roles = {name: _role(name, query.is_linked) for name in (*variables, *query.filters)}
        for name in self._roles:
            if name.lower() == "year of birth":
                if query.is_linked:
                    raise InputError(file, f"linked deaths by {name} are not read", "Export them by Year of Death.")
                self._roles[name] = "year"
        self._repeating = {name for name in variables if query.is_linked and _repeats_births(name, lines)}
        self._roles |= {name: "cause" for name in self._repeating if self._roles[name] == "subgroup"}
        self._month = "month of death" if query.is_linked else "month of birth"
        self._areas = [
            area for name, listing in self._filters("place").items() for area in geography.chosen_areas(name, listing)
        ]
        ages = {line.labels[name][0]: line.number or 0 for line in lines for name in self._own(line, "age")}
        chosen = [label for listing in self._filters("age").values() for label in footer.values(listing)]
        bands = read_ages(file, (*ages, *chosen), rows=ages).bands
        self._bands = {label: band for label, band in bands.items() if band.start is not None}
        self._step = min((line.rate.step for line in lines if line.rate and line.rate.step), default=1.0)
        self.groups: dict[tuple[str, str], dict[str, Any]] = {}
        self.places: dict[geography.Area | None, dict[str, str | None]] = {}

    def variables(self, *roles: str) -> list[str]:
        """The groupings with any of these roles."""
        return [name for name in self._grouped if self._roles[name] in roles]

    def is_overall(self, line: _Line) -> bool:
        return not self._own(line, "subgroup") and not self._own(line, "cause")

    def account(self) -> list[str]:
        said = {"subgroup": "a subgroup", "cause": "a split of deaths only", "age": "the age at death"}
        roles = {name: said.get(role, f"the {role}") for name, role in self._roles.items()}
        roles |= {name: "the month of birth, a subgroup" for name in roles if self._title(name) != name}
        return [
            *(f"{name} is {roles[name]}." for name in self._grouped),
            *(
                f"The filter {name}: {listing} is kept as {roles[name]}."
                for name, listing in self._query.filters.items()
            ),
        ]

    def add(self, line: _Line, cells: Cells) -> str | None:
        """Add the row's cells, or say why not."""
        place, sex, band = self._place(line), self._sex(line), self._band(line)
        subgroup, cause = self._described(line, "subgroup"), self._cause(line)
        if band is None:  # Ages that do not adjoin.
            band, cause = INFANT, cause + self._described(line, "age")
        if not band.is_infant:
            return "ages past the first birthday"

        when = "; ".join(self._said(line, "year")) or self._query.dataset
        years, months = footer.years(when), self._months(line)
        if not years:
            raise InputError(
                self._file, f"{when!r} names no year", "Export it again, grouped by year.", row=line.number
            )
        if re.search("partial|through last", when, re.IGNORECASE) and (len(months), len(years)) != (1, 1):
            return "years that are not complete"
        period = whole = Period.years(years[0], years[-1])
        if len(years) <= years[-1] - years[0]:
            subgroup.append(f"Years: {', '.join(map(str, years))}")
        if len(months) == len(years) == 1:
            period = Period.month(years[0], months[0])
        elif months:
            (cause if self._query.is_linked else subgroup).extend(self._described(line, self._month))

        keys: dict[str, Any] = {"sex": sex, "subgroup": "; ".join(sorted(subgroup)) or "all"}
        for name, _, label in (part.partition(": ") for part in subgroup):
            group = group_of(dimension_of(name) or name, label)
            self.groups[keys["subgroup"], group.dimension] = {"subgroup": keys["subgroup"], **group._asdict()}
        provisional = "provisional" if "provisional" in when.lower() else None

        def flag(number: Number) -> str | None:
            return "; ".join(filter(None, (number.flag, provisional))) or None

        if line.deaths and (line.deaths.value is not None or band.end or line.deaths.flag == "suppressed"):
            split = "; ".join(cause) or "all"
            value = line.deaths.value
            cells.deaths(place, period, value, band=band, row=line.number, cause=split, flag=flag(line.deaths), **keys)
        if line.births and not self._query.is_linked:
            cells.births(place, period, line.births.value, row=line.number, flag=flag(line.births), **keys)
        elif (
            # Linked births are withheld along with few deaths, which must not blank the births of another export.
            line.births
            and line.births.value is not None
            and (not months or self._repeating & set(self._own(line, self._month)))
        ):
            cells.births(place, whole, line.births.value, row=line.number, flag=flag(line.births), **keys)
        per, rate = self._query.rates_per, line.rate
        if per and rate and rate.value is not None and not cause and not months and rate_columns(band)["indicator"]:
            value, step = (round(figure * 1000 / per, 12) for figure in (rate.value, self._step))
            cells.rate(place, period, value, of=band, row=line.number, rate_step=step, flag=flag(rate), **keys)
        return None

    def _own(self, line: _Line, role: str) -> list[str]:
        return [name for name in line.labels if self._roles[name] == role]

    def _filters(self, role: str) -> dict[str, str]:
        return {name: listing for name, listing in self._query.filters.items() if self._roles[name] == role}

    def _said(self, line: _Line, role: str) -> list[str]:
        """The row's labels, or failing them the filter's."""
        return [line.labels[name][0] for name in self._own(line, role)] or list(self._filters(role).values())

    def _title(self, variable: str) -> str:
        return _BIRTH_MONTH if self._query.is_linked and _role(variable, False) == "month of birth" else variable

    def _described(self, line: _Line, role: str) -> list[str]:
        """`Race: White` for each variable of the role, grouped or filtered."""
        labels = {name: listing.replace("; ", " or ") for name, listing in self._filters(role).items()}
        labels |= {name: line.labels[name][0] for name in self._own(line, role)}
        titles = {name: _BIRTH_MONTH if role == "month of birth" else self._title(name) for name in labels}
        return [f"{titles[name]}: {label}" for name, label in labels.items()]

    def _place(self, line: _Line) -> str:
        own = (geography.area(geography.level_of(name) or 0, *line.labels[name]) for name in self._own(line, "place"))
        area = max(own, default=None)
        if area not in self.places:
            self.places[area] = geography.place(area, self._areas, linked=self._query.is_linked)
        return str(self.places[area]["place"])

    def _sex(self, line: _Line) -> str:
        labels = [label for listing in self._said(line, "sex") for label in footer.values(listing)]
        if strange := [label for label in labels if plain(label) not in SEXES]:
            raise InputError(self._file, f"{strange[0]!r} is not a sex", "Export the file again.", row=line.number)
        return SEXES[plain(labels[0])] if len(labels) == 1 else "total"

    def _months(self, line: _Line) -> list[int]:
        """Empty for the whole year."""
        listing = "; ".join(self._said(line, self._month))
        months = {month for word in re.findall("[A-Za-z]{3,}", listing) if (month := parse_month(word))}
        if listing and not months:
            raise InputError(self._file, f"{listing!r} is not a month", "Export the file again.", row=line.number)
        return sorted(months) if len(months) < 12 else []

    def _band(self, line: _Line) -> Band | None:
        """The ages that both the row and the filters let through; None if those do not adjoin."""
        listings = [[line.labels[name][0]] for name in self._own(line, "age")]
        listings += [
            footer.values(listing) for name, listing in self._filters("age").items() if name not in line.labels
        ]
        band = INFANT
        for labels in listings:
            spans = sorted({self._bands[label] for label in labels if label in self._bands}, key=lambda span: span[1:])
            if not spans:
                return UNKNOWN_AGE
            if not (infant := [span for span in spans if span.is_infant]):
                return spans[0]
            start, end = max(infant[0].start or 0, band.start or 0), min(infant[-1].end or 0, band.end or 0)
            adjoin = all(one.end == other.start for one, other in pairwise(infant))
            with_unknown = len(spans) < len(set(labels)) and (start, end) != INFANT[1:]
            if not adjoin or with_unknown or start >= end:
                return None
            if (start, end) != band[1:]:
                band = Band(labels[0] if len(labels) == 1 else f"{infant[0].label} to {infant[-1].label}", start, end)
        return band

    def _cause(self, line: _Line) -> list[str]:
        """What narrows the deaths, but not the births. Empty for all causes."""
        parts = [f"{name}: {listing}" for name, listing in self._filters("cause").items() if name not in line.labels]
        for name in self.variables("cause"):
            if name in line.labels:
                label, code = line.labels[name]
                if not re.search(r"\bcauses?\b|\bicd\b", name.lower()):
                    label = f"{name}: {label}"
                elif code and not code.startswith("GR") and code not in label:  # Some ICD codes share a label.
                    label = f"{label} ({code})"
                parts.append(label)
            elif "leading" in name.lower():  # A total of the leading causes leaves the others out.
                parts.append(name)
        return parts
