"""What becomes of the series that were left out: a lasting warning, or if nothing else loads, a question."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace

from firstyear.loaders.labels.heading_parser import parse_heading
from firstyear.loaders.labels.headings import Heading, age_in_words
from firstyear.loaders.reading import Finding
from firstyear.loaders.tables import told
from firstyear.loaders.tables.cube import Cube
from firstyear.loaders.tables.meaning.context import Context
from firstyear.loaders.tables.meaning.events import HIGHEST_RATE
from firstyear.loaders.tables.meaning.series import AGELESS, OTHER, UNCLEAR, UNSAID, Series, leaving_out
from firstyear.loaders.tables.table_reading import Job, listed, naming
from firstyear.warehouse.errors import Choice, InputError

_MOST_UNBIDDEN = 20_000  # More deaths than this are not offered as infants' without a word to say that they are.
_MOST_CHOICES = 6


def warn_of(job: Job, names: list[str]) -> None:
    """Of the figures that were left out, though they speak of births, deaths or mortality."""
    if names := [" ".join(name.split()) for name in names]:
        message = (
            f"{job.file.name} has figures that were left out, though they speak of births, deaths or mortality: "
            f"{listed(names, 8)}. To load one, say what it is with --column."
        )
        job.findings.append(Finding("figures_left_out", "warning", message))


def require_enough(job: Job, cube: Cube, context: Context, found: list[Series]) -> None:
    """Ask, if nothing would load, or if the table's only deaths might be infants' and might not."""
    filled = [series for series in found if series.sample and not series.heading.bound] or found
    kept = [series for series in filled if not series.gap and series.heading.event != "population"]
    ageless = [series for series in filled if series.gap == AGELESS]
    births = max((series.largest for series in kept if series.heading.event == "births"), default=0)
    has_deaths = any(series.heading.event == "deaths" for series in kept)
    doubtful = [each for each in ageless if each.heading.form == "count" and each.largest < births / 4]
    if ageless and (not kept or (doubtful and not has_deaths)):
        raise _whose_deaths(job, doubtful or ageless, has_others=bool(kept))
    if any(not series.gap for series in found) and (
        kept or not any(series.gap in (UNSAID, UNCLEAR) for series in filled)
    ):
        return
    if unsaid := [series for series in filled if series.gap == UNSAID]:
        raise _what_figures(job, context, unsaid)
    raise _nothing_known(job, cube, context, filled)


def _roles_for(series: list[Series], events: frozenset[str], ages: tuple[str, ...] = ()) -> list[tuple[str, str]]:
    """What figures of this size could be, each as words and as a role."""
    values = [value for each in series for value in each.sample]
    largest, forms = max(values, default=0), {each.heading.form for each in series}
    are_whole = sum(value % 1 > 0 for value in values) <= len(values) / 10
    names = list(map(age_in_words, ages)) or ["infant", "neonatal"]
    roles = []
    if are_whole and forms != {"rate"}:
        roles += [("live births", "births")] * (not events or "births" in events)
        if largest <= _MOST_UNBIDDEN or ages:
            roles += [(f"{age} deaths",) * 2 for age in names if not events or "deaths" in events]
            roles += [("stillbirths",) * 2] * (not events or "stillbirths" in events)
            roles += [("perinatal deaths",) * 2] * ("perinatal" in events)
    if largest <= HIGHEST_RATE and "count" not in forms:
        roles += [
            (f"{age} mortality rates per 1,000 births", f"{age} rate per 1000")
            for age in names
            if not events or "deaths" in events
        ]
        roles += [("stillbirth rates", "stillbirth rate")] * ("stillbirths" in events)
        roles += [("perinatal mortality rates", "perinatal rate")] * ("perinatal" in events)
    return roles


def _whose_deaths(job: Job, ageless: list[Series], *, has_others: bool) -> InputError:
    names = listed([series.name for series in ageless if series.name], 4) or "the title"
    why = next((series.why for series in ageless if series.why.startswith("its ")), None)
    problem = (
        f"{why}, so the deaths may not be those of infants"
        if why
        else (f"nothing says that the figures under {names} are of infants, so they may be of all ages")
    )
    counts = [series for series in ageless if series.heading.form == "count"]
    choices = [
        naming(f"they are {words}", f"{role}=*")
        for words, role in _roles_for(counts or ageless, frozenset({"deaths"}))
        if not why
    ]
    if has_others:
        choices.append(Choice("they are of all ages, and only the rest is to be loaded", leaving_out(ageless)))
    return job.ask(
        problem, "If they are of infants, say so, as in --column 'infant deaths=*' or --column 'imr=*'.", choices
    )


def _what_figures(job: Job, context: Context, unsaid: list[Series]) -> InputError:
    subject = next((said for said, _ in context.subjects if said.events or said.ages), None)
    events, ages = (subject.events, subject.ages) if subject else (frozenset(), ())
    counts = [series for series in unsaid if series.heading.form == "count"]
    choices = [naming(f"they are {words}", f"{role}=*") for words, role in _roles_for(counts or unsaid, events, ages)]
    problem = f"nothing says what the figures under {listed([series.name for series in unsaid], 4)} are"
    return job.ask(
        problem, "Say what they are, as in --column 'births=*'; or deaths, population, imr or rate.", choices
    )


def _nothing_known(job: Job, cube: Cube, context: Context, found: list[Series]) -> InputError:
    choices: list[Choice] = []
    unclear = [
        series for series in found if series.gap == UNCLEAR or (series.heading.other == "%" and series.heading.age)
    ]
    unclear.sort(key=lambda series: (not series.heading.age, not series.heading.says_what, len(series.name)))
    families: dict[Heading, list[Series]] = defaultdict(list)  # Columns that differ only by year or sex go together.
    for series in unclear:
        families[replace(series.heading, period=None, sex=None)].append(series)
    for said, family in list(families.items())[:_MOST_CHOICES]:
        series = family[0]
        strange = [
            (each, label) for each, label in series.labels if not each.columns and not parse_heading(label).is_clear
        ]
        where = tuple(f"{told.reference(cube, each)}={label}" for each, label in strange if len(each.labels.values) > 1)
        own = (pair for each in family for pair in each.labels)
        columns = dict.fromkeys(
            each.columns[label] for each, label in own if each.columns and not parse_heading(label).is_clear
        )
        events = frozenset({said.event or "deaths"}) if said.says_what else frozenset()
        if said.other == "%":
            roles = [(f"rates per {per}", f"rate per {per}") for per in (100, 1000)]
        elif said.says_what and (said.age or said.event != "deaths"):
            roles = [
                (f"{words}, of everyone", role)
                for words, role in _roles_for([series], events, (said.age,) if said.age else ())
            ]
        else:
            roles = [] if len(families) > 2 else _roles_for([series], events)
        choices += [
            Choice(
                f"{listed([series.name])} holds {words}",
                {"where": where, "column": tuple(f"{role}={column}" for column in columns or "*")},
            )
            for words, role in roles
        ]
    names = [series.name for series in found if series.name] + [" ".join(name.split()) for name in cube.unread]
    other = next(((said.other, where) for said, where in context.subjects if said.other and said.events), None)
    if other and all(series.gap == OTHER and series.heading.is_clear for series in found):
        problem = "its {1} says {0!r}, and nothing says that the figures are all the births or infant deaths".format(
            *other
        )
    else:
        problem = f"no figures are known to be births, infant deaths or their rates: {listed(names, 8)}"
    return job.ask(
        problem, "If one is, name it, as in --column deaths=C or --column imr=HEADER.", choices[:_MOST_CHOICES]
    )
