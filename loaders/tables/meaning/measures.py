"""What each series measures, where its own labels leave the event, the age or the unit unsaid."""

from __future__ import annotations

from dataclasses import dataclass, replace

from firstyear.loaders.labels.headings import Heading, is_infancy, parse_heading, span_of
from firstyear.loaders.labels.titles import Subject
from firstyear.loaders.labels.vocabulary import OTHER_SUBJECTS
from firstyear.loaders.tables import evidence, told
from firstyear.loaders.tables.cube import Cube
from firstyear.loaders.tables.meaning.context import TITLE, Context
from firstyear.loaders.tables.meaning.roles import Roles
from firstyear.loaders.tables.meaning.series import Series
from firstyear.loaders.tables.table_reading import Job
from firstyear.warehouse.errors import Choice

# Why a series is left out. The last three are for want of evidence.
OTHER, UNCLEAR, UNSAID, AGELESS = (
    "of something else",
    "not understood",
    "nothing says what they are",
    "of no stated age",
)


@dataclass
class _Table:
    """What is known of the table as a whole."""

    context: Context
    said: list[Series]  # Those whose own labels say what they are.
    ages: list[str]  # The labels of the dimension of ages, without totals.
    is_plain: bool


def complete(job: Job, cube: Cube, context: Context, roles: Roles, found: list[Series]) -> None:
    """Give each series its event, form, age, sex and unit, or else its `gap`."""
    star = told.of_unexplained(job)
    for series in found:
        heading = series.heading
        is_chosen = star and not heading.is_clear and _is_chosen(job, series)
        if star and (is_chosen or (heading.is_clear and not heading.settled and not _is_whole(heading))):
            series.heading = _as_told(heading, star, is_chosen=bool(is_chosen))
        elif heading.other or (heading.rest == "all ages" and heading.event != "births" and heading.event):
            series.gap = OTHER
        elif heading.names:
            series.gap = UNCLEAR
    live = [series for series in found if not series.gap]
    others = [*(series.heading for series in found), *map(parse_heading, cube.unread)]
    is_of_everyone = any(OTHER_SUBJECTS.get(said.other or "") == "everyone" for said in others)
    is_vague = any(
        series.heading.form == "count" and not series.heading.event and not series.heading.age for series in live
    )
    age = roles.one("age")
    ages = (
        [label for label in age.labels.values[:1000] if label in age.meanings or evidence.parts_of([label])]
        if age
        else []
    )
    said = [series for series in live if series.heading.says_what]
    table = _Table(context, said, ages, roles.are_documented and not is_of_everyone and not is_vague)
    own = {series: series.heading for series in said}
    for series in sorted(live, key=lambda each: each.heading.form == "rate"):
        _give_event(series, table, live, own)
        if not series.gap:
            _give_form(series, table, own)
        if not series.gap and series.heading.event == "deaths" and not series.heading.age:
            _give_age(series, table, own, has_ages=age is not None)
        if series.heading.event == "births" and series.heading.form == "rate":
            series.gap = OTHER
        if series.heading.event == "population" and not series.gap:
            _check_population(series, table)
    live = [series for series in live if not series.gap]
    _give_sex(job, context, roles, live)
    _give_units(job, context, live)


def _is_whole(heading: Heading) -> bool:
    """Whether it needs no evidence from elsewhere."""
    return heading.event not in (None, "deaths") or bool(heading.says_what and heading.age)


def _is_chosen(job: Job, series: Series) -> bool:
    """Whether labels that are not understood are the only ones left, so that `*` can mean nothing else."""
    return all(len(dimension.labels.values) == 1 or dimension.columns for dimension, _ in series.labels) and not any(
        dimension.columns and not parse_heading(label).is_clear and len(dimension.labels.values) > 1
        for dimension, label in series.labels
    )


def _as_told(heading: Heading, star: Heading, *, is_chosen: bool) -> Heading:
    if is_chosen or not (heading.form or heading.event):
        return told.added_to(heading, star)
    if heading.event and star.event not in (None, "deaths", "stillbirths", "perinatal"):
        return heading
    return replace(
        heading.over(replace(star, form=None)), event=star.event or "deaths", form=heading.form, settled=True
    )


def _subject(context: Context) -> tuple[Subject, str] | None:
    """The nearest text that speaks of an event."""
    return next(((said, where) for said, where in context.subjects if said.events or said.ages), None)


def _give_event(series: Series, table: _Table, live: list[Series], own: dict[Series, Heading]) -> None:
    heading, nearest = series.heading, _subject(table.context)
    subject, where = nearest or (None, "")
    events = (subject.events or {"deaths"}) if subject else frozenset()
    if heading.event:
        if (
            heading.event == "deaths"
            and not heading.age
            and not heading.settled
            and events in ({"stillbirths"}, {"perinatal"})
        ):
            series.heading, series.why = replace(heading, event=min(events)), f"from the {where}"
        return
    by_age = bool(heading.age or table.ages)
    is_rate = heading.form == "rate"
    beside = [each for each in table.said if each is not series and not (own[each].settled and not heading.settled)]
    counts = [each for each in live if each.heading.form == "count" and each.heading.event and not each.gap]
    dying = [each.heading for each in counts if each.heading.event in ("deaths", "stillbirths", "perinatal")]
    event = None
    if is_rate and (
        heading.settled or (heading.age and not (events == {"births"} and not evidence.is_infant_age(heading.age)))
    ):
        event = "deaths"
    elif is_rate and dying:
        kinds = {each.event for each in dying}
        event = "deaths" if "deaths" in kinds else kinds.pop() if len(kinds) == 1 else None
    elif (
        heading.age and heading.age != "total" and (heading.settled or (beside and evidence.is_infant_age(heading.age)))
    ):
        event = "deaths"
    elif heading.sex and not heading.form and (parent := _summed_in(series, beside, live)):
        series.heading, series.why = heading.over(own[parent]), f"since the sexes sum to {parent.name!r}"
        return
    elif (
        beside
        and not is_rate
        and any(own[each].form not in ("rate", "mortality") or not heading.form for each in beside)
    ):
        event = (
            "deaths"
            if heading.age
            and any(
                (each.heading.age and not each.heading.says_what) or each.heading.event == "deaths"
                for each in live
                if each is not series
            )
            else None
        )
    elif subject and len(events) == 1 and not (subject.other and not (by_age and _allows_ages(subject.other))):
        event, series.why = min(events), f"from the {where}"
    elif is_rate and not (subject and subject.other) and (table.is_plain or heading.per_births):
        event = "deaths"
    elif by_age and not (subject and (subject.other or "deaths" not in events)):
        ages = [heading.age] if heading.age else table.ages
        if heading.age or any(evidence.is_infant_age(label) and not is_infancy(label) for label in ages):
            event, series.why = "deaths", "since they are by age at death"
    if event is None:
        series.gap = OTHER if subject and subject.other and not beside else UNSAID
    series.heading = replace(heading, event=event)


def _allows_ages(other: str) -> bool:
    """A table of children's or everyone's deaths has the infants' among its ages."""
    return (other not in OTHER_SUBJECTS and other != "population") or other in ("all ages", "general", "geral")


def _summed_in(series: Series, beside: list[Series], live: list[Series]) -> Series | None:
    """Of `Births, Male, Female`, the first."""
    before = [each for each in live[: live.index(series)] if each in beside]
    if not before or before[-1].heading.sex not in (None, "total"):
        return None
    at = live.index(before[-1])
    sexes = [each for each in live[at + 1 : at + 3] if each.heading.sex and each not in beside]
    if len(sexes) != 2 or series not in sexes:
        return None
    whole, *parts = (
        [each.rough(each.cube.values.at(cell)).value for cell in each.cells[:50]] for each in (before[-1], *sexes)
    )
    rows = [row for row in zip(whole, *parts, strict=False) if None not in row]
    fits = [abs(total - boys - girls) <= 0.01 * total for total, boys, girls in rows]  # type: ignore[operator]
    return before[-1] if fits and all(fits) else None


def _give_form(series: Series, table: _Table, own: dict[Series, Heading]) -> None:
    """Count or rate. `Mortality` is a rate, unless the table says that it holds numbers and they are whole."""
    heading = series.heading
    form = heading.form
    forms = next((said.forms for said, _ in table.context.subjects if said.forms), frozenset())
    if heading.settled or form == "rate":
        form = "rate" if form in ("rate", "mortality") else "count"
    elif form == "mortality":
        has_rate = any(
            each.form == "rate" and (each.age, each.sex) == (heading.age, heading.sex) for each in own.values()
        )
        is_count = (
            table.context.subjects[0][0].forms - {"mortality"} == {"count"} or has_rate
        ) and not series.has_fractions
        form = "count" if is_count else "rate"
    elif form == "count":
        is_worded = any("mortality" in parse_heading(label).mentions for _, label in series.labels)
        form = "rate" if is_worded and series.has_fractions and max(series.sample) < 400 else "count"
    elif series in own or (table.said and heading.age):
        is_titled = "rate" in table.context.subjects[0][0].forms and heading.event != "births"
        form = "rate" if is_titled and series.has_fractions else "count"
    elif (
        "rate" in forms
        and "count" not in forms
        and not (heading.event == "births" and not series.has_fractions and max(series.sample, default=0) > 500)
    ):
        form = "rate"
    elif forms & {"rate", "mortality"} and heading.event not in ("births", "population"):
        is_count = not series.has_fractions and (
            ("rate" not in forms and "count" in forms) or max(series.sample, default=0) > 400 or bool(table.ages)
        )
        form = "count" if is_count else "rate" if series.has_fractions or not series.sample else None
    else:
        form = "count"
    series.heading, series.gap = replace(heading, form=form), series.gap if form else UNSAID


def _give_age(series: Series, table: _Table, own: dict[Series, Heading], *, has_ages: bool) -> None:
    """Deaths are infants' only on evidence, or in the plain table."""
    heading = series.heading
    aged = next(
        ((said, where) for said, where in table.context.subjects if said.ages or (said.other and said.events)), None
    )
    subject, where = aged or (None, "")
    if table.ages:
        is_of_infants = bool(subject and subject.speaks_of_infants and len(subject.ages) == 1)
        is_per_birth = heading.per_births or table.context.units.per_births or is_of_infants or heading.settled
        is_usual = table.is_plain and series.is_headed and (heading.per or 1000) == 1000
        if (
            heading.form == "rate"
            and not is_per_birth
            and not is_usual
            and not any(evidence.is_infant_age(label) and not is_infancy(label) for label in table.ages)
        ):
            series.gap = OTHER  # A death rate at age 0 is per person-year.
        return
    if heading.settled and series in own and series.is_headed:
        return
    others = [
        each.heading
        for each in table.said
        if each is not series and each.heading.event == "deaths" and own[each].age and not each.gap
    ]
    others += [
        replace(own[each], event="deaths")
        for each in table.said
        if own[each].age and not own[each].event and each is not series
    ]
    alike = [each for each in others if (each.form == "rate") == (heading.form == "rate")]
    spans = {span_of(each.age or ""): each.age for each in others}
    if any(is_infancy(each.age) and each.sex in (None, "total", heading.sex) for each in alike):
        series.gap = OTHER
    elif (
        heading.form == "rate"
        and spans
        and not alike
        and (len(spans) == 1 or (table.is_plain and (0, 365) in spans))
        and table.is_plain | (not own[series].event if series in own else True)
    ):
        series.heading, series.why = (
            replace(heading, age=spans.get((0, 365)) or min(filter(None, spans.values()))),
            "as the deaths beside it are",
        )
    elif subject and subject.other and not heading.settled:
        series.gap, series.why = AGELESS, f"its {where} says {subject.other!r}"
    elif subject and (subject.age or (subject.speaks_of_infants and table.is_plain and series.is_headed)):
        series.heading, series.why = replace(heading, age=subject.age or "infant"), f"from the {where}"
    elif heading.settled:
        return
    elif (
        series.is_headed
        and not subject
        and (table.is_plain or (heading.per_births and series.column))
        and not _is_titled_deaths(series, table)
    ):
        series.is_guessed = True
    else:
        series.gap = AGELESS


def _is_titled_deaths(series: Series, table: _Table) -> bool:
    """Whether it stands under a title such as `Deaths by county`, with no births to check it against."""
    has_births = any(each.heading.event == "births" for each in table.said)
    return "deaths" in table.context.subjects[0][0].events and not has_births and not series.heading.per_births


def _check_population(series: Series, table: _Table) -> None:
    """A population is the infants' if it says so, or in a plain table of counts."""
    heading = series.heading
    ages = [each.heading.age or "" for each in table.said if each.heading.event == "population"]
    has_infants = any(is_infancy(age) or age == "0" for age in [*ages, heading.age or ""] if age and age != "total")
    is_said = heading.settled or (heading.age and has_infants) or table.ages or "infant" in series.name.lower()
    if heading.age and not is_said:
        series.gap = OTHER
    has_counts = any(each.heading.event in ("births", "deaths") and each.heading.form != "rate" for each in table.said)
    if not is_said and not (
        table.is_plain
        and series.is_headed
        and (has_counts or all(each.heading.event == "population" for each in table.said))
    ):
        series.gap = OTHER
    if heading.form == "rate":
        series.gap = OTHER


def _give_sex(job: Job, context: Context, roles: Roles, live: list[Series]) -> None:
    if (
        roles.one("sex")
        or any(series.heading.sex for series in live)
        or all(series.heading.settled and series.is_headed for series in live)
    ):
        return
    if found := next(((said.sex, where) for said, where in context.subjects if said.sex), None):
        job.assume("The sex is {}, from the {}.".format(*found))
        for series in live:
            series.heading = replace(series.heading, sex=found[0])


def _give_units(job: Job, context: Context, live: list[Series]) -> None:
    title, unit = context.units, told.unit(job)
    counts = [series for series in live if series.heading.form != "rate"]
    if title.scale and unit is None and counts and not any(series.heading.scale for series in counts):
        if len({series.heading.measure for series in live}) > 1:
            remedy = f"Give --unit {title.scale:.0f} if all the counts are in that unit, or --unit 1 if none is."
            choices = [
                Choice("all the counts are in that unit", {"unit": f"{title.scale:.0f}"}),
                Choice("none is", {"unit": "1"}),
            ]
            raise job.ask(f"the title speaks of units of {title.scale:,.0f}", remedy, choices)
        unit = title.scale
        job.assume(f"The counts are in units of {unit:,.0f}, from the {TITLE}.")
    for series in live:
        heading = series.heading
        if heading.form == "rate":
            series.heading = replace(heading, scale=None, per=heading.per or job.mapping.rates_per or title.per)
        else:
            series.heading = replace(heading, scale=heading.scale or unit)
        if heading.density and not series.heading.per:
            series.gap = OTHER
