"""Which event a series is of, and whether it is a count or a rate."""

from __future__ import annotations

from dataclasses import replace

from firstyear.loaders.labels.titles import Subject
from firstyear.loaders.labels.vocabulary import QUALIFIERS
from firstyear.loaders.tables import evidence
from firstyear.loaders.tables.meaning.context import TITLE
from firstyear.loaders.tables.meaning.series import OTHER, UNSAID, Series
from firstyear.loaders.tables.meaning.table import Table

HIGHEST_RATE = 400  # Per 1,000. Whole numbers above it are counts.
_DYING = ("deaths", "stillbirths", "perinatal")


def give_event(series: Series, table: Table) -> None:
    """From the series' own labels, else from the series beside it, else from what surrounds the table."""
    heading = series.heading
    subject, where = next(
        ((said, where) for said, where in table.context.subjects if said.events or said.ages), (None, "")
    )
    if heading.event:
        is_bare = heading.event == "deaths" and not heading.age and not heading.settled
        if is_bare and subject and subject.events in ({"stillbirths"}, {"perinatal"}):
            series.heading, series.why = replace(heading, event=min(subject.events)), f"from the {where}"
    elif heading.form == "rate":
        series.heading = replace(heading, event=_of_rate(series, table, subject, where))
    elif parent := _summed_in(series, table):
        series.heading, series.why = heading.over(table.own[parent]), f"since the sexes sum to {parent.name!r}"
    elif _has_rivals(series, table):
        series.heading = replace(heading, event="deaths" if _is_age_at_death(series, table) else None)
    else:
        series.heading = replace(
            heading, event=_of_subject(series, table, subject, where) or _of_ages(series, table, subject)
        )
    if series.heading.event is None:
        series.gap = OTHER if subject and subject.other and not table.beside(series) else UNSAID


def _of_rate(series: Series, table: Table, subject: Subject | None, where: str) -> str | None:
    heading = series.heading
    is_of_mothers = subject and subject.events == {"births"} and not evidence.is_infant_age(heading.age or "")
    if heading.settled or (heading.age and not is_of_mothers):
        return "deaths"
    counted = {each.heading.event for each in table.series if each.heading.form == "count" and not each.gap}
    if dying := [event for event in _DYING if event in counted]:
        return dying[0] if dying[0] == "deaths" or len(dying) == 1 else None
    if event := _of_subject(series, table, subject, where):
        return event
    is_plain = table.is_plain and (heading.per or 1000) == 1000 and (bool(counted) or not table.context.is_titled)
    is_usual = is_plain or heading.per_births or table.has_early_ages
    return "deaths" if is_usual and not (subject and subject.other) else None


def _has_rivals(series: Series, table: Table) -> bool:
    """Whether other series say what they are, so that the title may speak of them. `Number` beside a rate has none."""
    others = (table.own[each] for each in table.beside(series))
    is_count = series.heading.form == "count"
    return any(not said.settled and not (is_count and said.form in ("rate", "mortality")) for said in others)


def _is_age_at_death(series: Series, table: Table) -> bool:
    """An infant's age, or any age in a row with one."""
    ages = (each.heading.age for each in table.series if each is series or each.heading.event in (None, "deaths"))
    return bool(series.heading.age) and any(age == "0" or evidence.is_infant_age(age or "") for age in ages)


def _of_subject(series: Series, table: Table, subject: Subject | None, where: str) -> str | None:
    if subject is None or len(subject.events) > 1:
        return None
    # A table of children's or everyone's deaths has the infants' among its ages.
    is_wider = (
        subject.other in ("all ages", "general", "geral")
        or subject.other in QUALIFIERS["child"]
        or (subject.other or "").startswith("aged 0")
    )
    if subject.other and not (is_wider and (series.heading.age or table.ages)):
        return None
    if where != TITLE and (
        subject.group or (series.heading.form == "count" and subject.forms == {"rate"} and not table.own)
    ):
        return None
    series.why = f"from the {where}"
    return min(subject.events, default="deaths")


def _of_ages(series: Series, table: Table, subject: Subject | None) -> str | None:
    if subject and (subject.other or "deaths" not in subject.events):
        return None
    if series.heading.age or table.has_early_ages:
        series.why = "since they are by age at death"
        return "deaths"
    return None


def _summed_in(series: Series, table: Table) -> Series | None:
    """Of `Births, Male, Female`, the first."""
    before = [each for each in table.series[: table.series.index(series)] if each in table.own]
    if not series.heading.sex or not before or before[-1].heading.sex not in (None, "total"):
        return None
    at = table.series.index(before[-1])
    sexes = [each for each in table.series[at + 1 : at + 3] if each.heading.sex and each not in table.own]
    if len(sexes) != 2 or series not in sexes:
        return None
    columns = (
        [each.rough(each.cube.values.at(cell)).value for cell in each.cells[:50]] for each in (before[-1], *sexes)
    )
    rows = [(whole, boys, girls) for whole, boys, girls in zip(*columns, strict=False) if whole and boys and girls]
    return (
        before[-1] if rows and all(abs(whole - boys - girls) <= 0.01 * whole for whole, boys, girls in rows) else None
    )


def give_form(series: Series, table: Table) -> None:
    heading = series.heading
    if heading.settled or heading.form == "rate":
        form: str | None = "rate" if heading.form in ("rate", "mortality") else "count"
    elif heading.form == "mortality":
        form = "count" if _counts_mortality(series, table) else "rate"
    elif heading.form == "count":  # Some offices give every indicator the unit `Number`.
        form = (
            "rate"
            if "mortality" in heading.mentions and series.has_fractions and series.largest < HIGHEST_RATE
            else "count"
        )
    elif series in table.own or (table.own and heading.age):
        is_titled = "rate" in table.title.forms and heading.event != "births"
        form = "rate" if is_titled and series.has_fractions else "count"
    else:
        form = _form_of_subject(series, table)
    series.heading = replace(heading, form=form)
    if form is None:
        series.gap = UNSAID
    elif form == "rate" and heading.event in ("births", "population"):
        series.gap = OTHER


def _counts_mortality(series: Series, table: Table) -> bool:
    """`Mortality` is a rate, unless its figures are whole and the table says that it holds counts."""
    if series.has_fractions:
        return False
    heading = series.heading
    alike = [table.own[each] for each in table.beside(series) if table.own[each].age == heading.age]
    if any(said.form == "rate" and said.sex == heading.sex for said in alike):
        return True
    if any(said.event == "deaths" and said.form != "mortality" for said in alike):
        return False
    is_titled = "count" in table.title.forms and "rate" not in table.title.forms
    return is_titled or (not table.is_plain and series.largest > 1000)


def _form_of_subject(series: Series, table: Table) -> str | None:
    """None where a title says `mortality`, or both `number` and `rate`, of small whole numbers."""
    forms = next((said.forms for said, _ in table.context.subjects if said.forms), frozenset())
    are_large = not series.has_fractions and series.largest > HIGHEST_RATE
    if series.heading.event in ("births", "population"):
        return (
            "rate" if "rate" in forms and not are_large and ("count" not in forms or series.has_fractions) else "count"
        )
    if not forms & {"rate", "mortality"}:
        return "count"
    if series.has_fractions or forms - {"mortality"} == {"rate"} or not series.sample:
        return "rate"
    return "count" if are_large or table.ages or ("rate" not in forms and "count" in forms) else None
