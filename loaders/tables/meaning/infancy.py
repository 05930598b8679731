"""Whether deaths, rates and populations that state no age are infants'. Only the plain table's are by default."""

from __future__ import annotations

from dataclasses import replace

from firstyear.loaders.labels.headings import is_infancy, span_of
from firstyear.loaders.tables import evidence
from firstyear.loaders.tables.meaning.series import AGELESS, OTHER, Series
from firstyear.loaders.tables.meaning.table import Table

_MOST_DEATHS = 200_000  # In one cell. Only the largest countries have had more infant deaths in a year.
_MOST_INFANTS = 200_000_000  # More than the world has ever had.


def give_age(series: Series, table: Table) -> None:
    """For deaths and their rates."""
    heading = series.heading
    telling = ((said, where) for said, where in table.context.subjects if said.ages or (said.other and said.events))
    subject, where = next(telling, (None, ""))
    if table.ages:
        is_of_infants = bool(subject and len(subject.ages) == 1 and subject.speaks_of_infants)
        if heading.form == "rate" and not is_of_infants and not _is_per_birth(series, table):
            series.gap = OTHER
        if subject and not subject.other and evidence.is_infant_age(subject.age or "") and not table.has_all_ages:
            series.heading, series.gap, series.why = replace(heading, age=subject.age), None, f"from the {where}"
    elif heading.settled and series.is_headed and series in table.own:
        return
    elif _is_everyones(series, table):
        series.gap = OTHER
    elif age := _age_of_counts(series, table):
        series.heading, series.why = replace(heading, age=age), "as the deaths beside it are"
    elif subject and subject.other and not heading.settled:
        series.gap, series.why = AGELESS, f"its {where} says {subject.other!r}"
    elif subject and (subject.age or (subject.speaks_of_infants and table.is_plain and series.is_headed)):
        series.heading, series.why = replace(heading, age=subject.age or "infant"), f"from the {where}"
    elif not subject and not heading.settled and _is_as_documented(series, table):
        series.is_guessed = True
    elif not heading.settled:
        series.gap = AGELESS


def _is_per_birth(series: Series, table: Table) -> bool:
    """In a table of all ages, the rate at age 0 is per person-year."""
    heading = series.heading
    is_documented = table.is_plain and series.column and (heading.per or 1000) == 1000
    return bool(
        heading.per_births
        or table.title.units.per_births
        or heading.settled
        or is_documented
        or (table.has_early_ages and not table.has_all_ages)
    )


def _is_everyones(series: Series, table: Table) -> bool:
    """As `Deaths` are beside `Infant deaths`, or beside an infant rate and not far under the births."""
    own = series.heading
    births = max((each.largest for each in table.beside(series) if each.heading.event == "births"), default=0)
    if (
        own.form == "count"
        and series.largest > 0.45 * births > 0
        and any(is_infancy(said.age) for said in table.own.values())
    ):
        return True
    others = (each.heading for each in table.beside(series) if is_infancy(table.own[each].age))
    return any(
        said.event in (None, "deaths") and said.form == own.form and said.sex in (None, "total", own.sex)
        for said in others
    )


def _age_of_counts(series: Series, table: Table) -> str | None:
    """`Rate` beside `Neonatal deaths` is the neonatal rate. `Death rate` is so only in the plain table."""
    if series.heading.form != "rate" or (series in table.own and table.own[series].event and not table.is_plain):
        return None
    aged = [
        each.heading for each in table.beside(series) if table.own[each].age and each.heading.event in (None, "deaths")
    ]
    ages = {span_of(said.age or ""): said.age for said in aged}
    ages |= {span_of("infant"): "infant" for each in table.beside(series) if each.is_guessed}
    if any(said.form == "rate" for said in aged):
        return None
    if len(ages) == 1:
        return next(iter(ages.values()))
    return next((age for age in ages.values() if is_infancy(age)), None) if table.is_plain else None


def _is_as_documented(series: Series, table: Table) -> bool:
    """A title such as `Deaths by county` is no part of the plain table, unless there are births to check against."""
    if series.heading.per_births and series.column:
        return True
    has_births = any(said.event == "births" for said in table.own.values())
    is_doubtful = "deaths" in table.title.events or (series.heading.form == "count" and series.largest > _MOST_DEATHS)
    return series.is_headed and table.is_plain and (has_births or not is_doubtful)


def check_population(series: Series, table: Table) -> None:
    """A population is the infants' if it says so, or in the plain table."""
    heading = series.heading
    if heading.age:
        ages = (each.heading.age for each in table.series if each is series or each.heading.event == "population")
        is_infants = any(age == "0" or (age != "total" and is_infancy(age)) for age in ages)
    else:
        is_documented = table.is_plain and series.is_headed and series.largest < _MOST_INFANTS
        is_infants = bool(table.ages) or "infant" in series.name.lower() or is_documented
    if not (is_infants or heading.settled):
        series.gap = OTHER
