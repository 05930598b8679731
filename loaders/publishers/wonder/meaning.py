"""What the rows of a CDC WONDER export mean.

A row stands for its own labels and, for each variable that it has no label of, for what the footer's filter lets
through. So a total, a filter and a grouping all come to the same cell when they mean the same thing.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import pairwise

from firstyear.loaders.labels.ages import INFANT, UNKNOWN_AGE, Band, read_ages
from firstyear.loaders.labels.categories import SEXES
from firstyear.loaders.labels.numbers import Number
from firstyear.loaders.labels.periods import Period, parse_month
from firstyear.loaders.labels.spelling import plain
from firstyear.loaders.publishers._observations import Observation, Part, flagged
from firstyear.loaders.publishers.wonder import footer, geography
from firstyear.loaders.publishers.wonder.export import Line
from firstyear.loaders.tables.cube import Area
from firstyear.warehouse.errors import InputError
from firstyear.warehouse.schema import INDICATOR_AGES

# What a variable is, by its name. Any other is a subgroup.
_ROLES = {
    "year": r"years?( of death)?|year/month",
    "month of death": r"months? of death",
    "month of birth": r"months?( of birth)?",
    "sex": r"(gender|sex)( of infant)?|infant('s)? (gender|sex)",
    "age": r"age of infant.*|infant age.*|age at death.*|(\w+-year )?age(s| groups?)",
    "cause": r".*(\bcauses?\b|\bicd\b|of death|autopsy|injury|disposition|alcohol induced).*",
}
_BIRTH_MONTH = "Month of birth"
_FEWEST_RELIABLE = 20  # NCHS calls a rate on fewer deaths unreliable.


def _repeats_births(variable: str, lines: list[Line]) -> bool:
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
def _role(variable: str, kind: footer.Kind) -> str:
    if geography.level_of(variable) is not None:
        return "place"
    role = next((role for role, name in _ROLES.items() if re.fullmatch(name, variable.lower())), "subgroup")
    if kind == "mortality":
        return "month of death" if role == "month of birth" else "cause" if variable == "Weekday" else role
    if kind == "fetal deaths" and role == "month of death":
        return "month of birth"
    # In the linked file, Month is when the infant was born, in the year of death or the one before.
    return "subgroup" if role in (("month of birth",) if kind == "linked" else ("cause", "age")) else role


class LeftOut(Exception):
    """Why a row gives no figures."""


class Meaning:
    """Turns a row's labels, and the filters behind them, into observations."""

    def __init__(self, file: str, query: footer.Query, variables: list[str], lines: list[Line]) -> None:
        self._file, self._query, self._grouped = file, query, variables
        self._roles = {name: _role(name, query.kind) for name in (*variables, *query.filters)}
        for name in self._roles:
            if name.lower() == "year of birth":
                if query.is_linked:
                    raise InputError(file, f"linked deaths by {name} are not read", "Export them by Year of Death.")
                self._roles[name] = "year"
        self._repeating = {name for name in variables if query.is_linked and _repeats_births(name, lines)}
        self._roles |= {name: "cause" for name in self._repeating if self._roles[name] == "subgroup"}
        self._month = "month of death" if query.has_infant_deaths else "month of birth"
        self._areas = [
            area for name, listing in self._filters("place").items() for area in geography.chosen_areas(name, listing)
        ]
        ages = {line.labels[name][0]: line.number or 0 for line in lines for name in self._own(line, "age")}
        chosen = [label for listing in self._filters("age").values() for label in footer.values(listing)]
        named = (label for label in (*ages, *chosen) if query.kind != "mortality" or re.search(r"\d", label))
        bands = read_ages(file, named, rows=ages).bands
        self._bands = {label: band for label, band in bands.items() if band.start is not None}
        self._step = min((line.rate.step for line in lines if line.rate and line.rate.step), default=1.0)
        self._places: dict[geography.Territory | None, Area] = {}
        # By these ages, and by no others, WONDER's population is the year's live births.
        self._is_per_birth = any(name.lower().startswith("infant age") for name in self._roles)

    def variables(self, *roles: str) -> list[str]:
        """The groupings with any of these roles."""
        return [name for name in self._grouped if self._roles[name] in roles]

    def is_overall(self, line: Line) -> bool:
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

    def observations(self, line: Line) -> Iterator[Observation]:
        """Raises `LeftOut` before the first."""
        query, band = self._query, self._band(line)
        subgroup, cause = self._described(line, "subgroup"), self._cause(line)
        if band is None:  # Ages that do not adjoin.
            band, cause = INFANT, cause + [f"{name}: {label}" for name, label, *_ in self._described(line, "age")]
        if not band.is_infant or (query.kind == "mortality" and not self._is_of_infants(line)):
            raise LeftOut("ages past the first birthday")
        when, years, months = self._dated(line) if query.kind == "mortality" else self._years_and_months(line)
        period = whole = Period.years(years[0], years[-1])
        if len(years) <= years[-1] - years[0]:
            subgroup.append(Part("Years", ", ".join(map(str, years))))
        if len(months) == len(years) == 1:
            period = Period.month(years[0], months[0])
        elif months and query.is_linked:
            cause += [f"{name}: {label}" for name, label, *_ in self._described(line, self._month)]
        elif months:
            subgroup += self._described(line, self._month)

        place, sex, status = self._place(line), self._sex(line), "provisional" * ("provisional" in when.lower())

        def observed(measure: str, value: Number, period: Period = period) -> Observation:
            return Observation(measure, place, period, flagged(value, status), line.number, sex, parts=tuple(subgroup))

        deaths, births = line.deaths, line.population if self._is_per_birth else line.births
        if deaths and query.kind == "fetal deaths":
            yield observed("stillbirths 20 weeks", deaths)
        elif deaths and (deaths.value is not None or band.end or deaths.flag == "suppressed"):
            yield observed("infant deaths", deaths)._replace(age=band, cause="; ".join(cause))
        if births and query.kind == "natality":
            yield observed("births", births)
        elif (
            births and births.value is not None and (not months or self._repeating & set(self._own(line, self._month)))
        ):
            # Linked births are withheld along with few deaths, which must not blank the births of another export.
            yield observed("births", births, whole)
        elif line.population and line.population.value is not None and not months:
            yield observed("population", line.population)
        is_per_birth = query.is_linked or self._is_per_birth
        if (
            is_per_birth
            and not cause
            and not months
            and band[1:] in INDICATOR_AGES.values()
            and (rate := self._rate(line))
        ):
            yield observed("rate", rate)._replace(age=band)

    def _rate(self, line: Line) -> Number | None:
        if not (self._query.rates_per and line.rate and line.rate.value is not None):
            return None
        value, step = (round(figure * 1000 / self._query.rates_per, 12) for figure in (line.rate.value, self._step))
        is_few = line.deaths and line.deaths.value is not None and line.deaths.value < _FEWEST_RELIABLE
        return Number(value, line.rate.flag or ("unreliable" if is_few else None), step)

    def _is_of_infants(self, line: Line) -> bool:
        """In the datasets of all ages, a total or an unknown age is not."""
        labels = [label for listing in self._said(line, "age") for label in footer.values(listing)]
        return self._is_per_birth or (
            bool(labels) and all(self._bands.get(label, UNKNOWN_AGE)[1:] == INFANT[1:] for label in labels)
        )

    def _years_and_months(self, line: Line) -> tuple[str, list[int], list[int]]:
        """The words that give the row's years, the years, and its months. It has none if it is for whole years."""
        when = "; ".join(self._said(line, "year")) or self._query.dataset
        years, months = footer.years(when), self._months(line)
        if not years:
            raise InputError(
                self._file, f"{when!r} names no year", "Export it again, grouped by year.", row=line.number
            )
        if re.search("partial|through last", when, re.IGNORECASE) and (len(months), len(years)) != (1, 1):
            raise LeftOut("years that are not complete")
        return when, years, months

    def _dated(self, line: Line) -> tuple[str, list[int], list[int]]:
        """The same where months come with their years, as in `Jan., 2021`, and one filter chooses both."""
        chosen = [item for listing in self._filters("year").values() for item in listing.split(";")]
        own = [line.labels[name][0] for name in self._own(line, self._month) or self._own(line, "year")]
        items = own or chosen or [self._query.dataset]
        if own and not self._own(line, self._month):
            items += [item for item in chosen if footer.years(item) == footer.years(own[0])]
        dates = {(year, parse_month(item.partition(",")[0])) for item in items for year in footer.years(item)}
        when, years = "; ".join(items), sorted({year for year, _ in dates})
        months = sorted((year, month) for year, month in dates if month)
        if not years or re.search("partial|through last", when, re.IGNORECASE):
            raise LeftOut("years or months that are not complete")
        if len(months) == len(years) == 1:
            return when, years, [months[0][1]]
        if any(sum(dated == year for dated, _ in months) % 12 for year in years):
            raise LeftOut("totals of some months")
        return when, years, []

    def _own(self, line: Line, role: str) -> list[str]:
        return [name for name in line.labels if self._roles[name] == role]

    def _filters(self, role: str) -> dict[str, str]:
        return {name: listing for name, listing in self._query.filters.items() if self._roles[name] == role}

    def _said(self, line: Line, role: str) -> list[str]:
        """The row's labels, or failing them the filter's."""
        return [line.labels[name][0] for name in self._own(line, role)] or list(self._filters(role).values())

    def _title(self, variable: str) -> str:
        return _BIRTH_MONTH if self._query.is_linked and _role(variable, "natality") == "month of birth" else variable

    def _described(self, line: Line, role: str) -> list[Part]:
        """The label of each variable of the role, grouped or filtered."""
        labels = {name: listing.replace("; ", " or ") for name, listing in self._filters(role).items()}
        labels |= {name: line.labels[name][0] for name in self._own(line, role)}
        return [Part(_BIRTH_MONTH if role == "month of birth" else self._title(name), labels[name]) for name in labels]

    def _place(self, line: Line) -> Area:
        own = (
            geography.territory(geography.level_of(name) or 0, *line.labels[name]) for name in self._own(line, "place")
        )
        area = max(own, default=None)
        if area not in self._places:
            self._places[area] = geography.place(area, self._areas, self._query.kind)
        return self._places[area]

    def _sex(self, line: Line) -> str:
        labels = [label for listing in self._said(line, "sex") for label in footer.values(listing)]
        if strange := [label for label in labels if plain(label) not in SEXES]:
            raise InputError(self._file, f"{strange[0]!r} is not a sex", "Export the file again.", row=line.number)
        return SEXES[plain(labels[0])] if len(labels) == 1 else "total"

    def _months(self, line: Line) -> list[int]:
        """Empty for the whole year."""
        listing = "; ".join(self._said(line, self._month))
        months = {month for word in re.findall("[A-Za-z]{3,}", listing) if (month := parse_month(word))}
        if listing and not months:
            raise InputError(self._file, f"{listing!r} is not a month", "Export the file again.", row=line.number)
        return sorted(months) if len(months) < 12 else []

    def _band(self, line: Line) -> Band | None:
        """The ages that both the row and the filters let through; None if those do not adjoin."""
        listings = [[line.labels[name][0]] for name in self._own(line, "age")]
        listings += [
            footer.values(listing)
            for name, listing in self._filters("age").items()
            if name not in line.labels and listing != "All Infant Ages"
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

    def _cause(self, line: Line) -> list[str]:
        """What narrows the deaths, but not the births. Empty for all causes."""
        parts = [
            f"{'Mentioned' if name.startswith('MCD') else name}: {listing}"
            for name, listing in self._filters("cause").items()
            if name not in line.labels
        ]
        for name in self.variables("cause"):
            if name in line.labels:
                label, code = line.labels[name]
                if not re.search(r"\bcauses?\b|\bicd\b", name.lower()):
                    label = f"{name}: {label}"
                elif code and not code.startswith("GR") and code not in label:  # Some ICD codes share a label.
                    label = f"{label} ({code})"
                parts.append(f"Mentioned: {label}" if re.match("MCD|Multiple", name) else label)
            elif "leading" in name.lower():  # A total of the leading causes leaves the others out.
                parts.append(name)
        return parts
