"""Whether the figures are all of a place's events, as observed: a title or an unused column may say otherwise."""

from __future__ import annotations

import re
from collections.abc import Iterable

from firstyear.loaders.labels import vocabulary, word_lists
from firstyear.loaders.labels.categories import NOT_APPLICABLE
from firstyear.loaders.labels.heading_parser import parse_heading
from firstyear.loaders.labels.key_headers import hinted_role, is_remark, key_role
from firstyear.loaders.labels.numbers import missing_flag
from firstyear.loaders.labels.spelling import plain
from firstyear.loaders.labels.titles import subject_of
from firstyear.loaders.labels.vocabulary import OTHER_SUBJECTS
from firstyear.loaders.tables import evidence, told
from firstyear.loaders.tables.column import count_of
from firstyear.loaders.tables.cube import Cube, Dimension
from firstyear.loaders.tables.meaning import account
from firstyear.loaders.tables.meaning.context import TITLE, Context
from firstyear.loaders.tables.meaning.roles import LABELS, Found, Roles
from firstyear.loaders.tables.meaning.series import Series
from firstyear.loaders.tables.table_reading import Job, listed, naming
from firstyear.warehouse.errors import Choice

_WORDS = word_lists.by_meaning("scope_words")
_PART, _DERIVED, _UNOBSERVED = "a part", "a derived figure", "not observed"
_MOST_LABELS, _MOST_WORDS = 12, 5  # More than these make a remark, and no category.
_LARGEST_SHARE = 100
_IF_SOUND = "If that is right, name the figures with --column. If not, unload it, or keep it in a source of its own."


def check_columns(job: Job, cube: Cube, roles: Roles, live: list[Series]) -> None:
    """A column that tells no rows apart may still narrow them, as `Category: Smokers` does."""
    for each in roles.found:
        dimension = each.dimension
        if each.role is None and each.size <= _MOST_LABELS and told.reference(cube, dimension):
            labels = [label for label in evidence.parts_of(dimension.labels.values) if _is_category(label)]
            if labels and not _describes_places(roles, dimension):
                _refuse_unobserved(job, cube, dimension, labels)
                if not (key_role(dimension.name) or is_remark(dimension.name) or _is_of_a_key(dimension)):
                    _weigh(job, cube, each, labels, live)


def _is_category(label: str) -> bool:
    is_void = plain(label) in NOT_APPLICABLE or missing_flag(label)
    return not is_void and len(label.split()) <= _MOST_WORDS and bool(re.search(r"[^\W\d]{2}", label))


def _describes_places(roles: Roles, dimension: Dimension) -> bool:
    """Whether it sorts the places into kinds, as `County type` does."""
    place = roles.one("place") or roles.one("code") or roles.one("region")
    if place is None or len(dimension.labels.values) == 1:
        return False
    return count_of([place.labels, dimension.labels], len(place.labels)) == len(place.labels.values)


def _is_of_a_key(dimension: Dimension) -> bool:
    return hinted_role(dimension.name) not in (None, "subgroup") and not _splits(dimension)


def _splits(dimension: Dimension) -> bool:
    """Whether it is headed like a breakdown: `Category`, `Stratification1`, `Dim1`."""
    return re.sub(r" ?\d+$| name$", "", plain(vocabulary.words_of(dimension.name))) in _WORDS["breakdown"]


def _kind_of(text: str) -> str | None:
    return OTHER_SUBJECTS.get(subject_of(text).other or "")


def _refuse_unobserved(job: Job, cube: Cube, dimension: Dimension, labels: list[str]) -> None:
    if odd := [label for label in labels if _kind_of(label) == _UNOBSERVED]:
        name = told.reference(cube, dimension)
        choices = [
            Choice("such rows are to be left out", {"where": tuple(f"{name}!={label}" for label in odd)}),
            naming("they are to be loaded like observed figures, with that flag", f"flag={name}"),
        ]
        problem = f"{name!r} says {listed(odd, 3)}, so the figures may not be those observed in their period"
        raise job.ask(problem, "Leave those rows out with --where.", choices)


def _weigh(job: Job, cube: Cube, found: Found, labels: list[str], live: list[Series]) -> None:
    """A group that is known makes it a subgroup, and the sign of one a question. The summary shows any other."""
    dimension = found.dimension
    name = told.reference(cube, dimension)
    groups = [label for label in labels if subject_of(label).group or _kind_of(label) == _PART]
    strange = [label for label in labels if not _is_topic(label)]
    is_split = _splits(dimension)
    if is_split and groups == labels:
        found.role, found.how = "subgroup", LABELS
        job.assume(f"The figures are of the subgroup {listed(labels, 3)}, from the column {name!r}.")
    elif strange and any(series.is_guessed for series in live) and (other := _another_event(strange)):
        choices = [naming("they are all the infants' deaths even so", f"ignore={name}")]
        raise job.ask(f"{name!r} says {other!r}, so the deaths may not be infants'", "Leave them out.", choices)
    elif groups or (strange and (is_split or (set(map(plain, labels)) <= _WORDS["answer"] and _asks(dimension)))):
        choices = [
            naming("it names a group within the place", f"subgroup={name}"),
            naming("the figures are of everyone", f"ignore={name}"),
        ]
        problem = f"{name!r} says {listed(groups or strange, 3)}, so the figures may be of a group, and not of everyone"
        raise job.ask(problem, f"Give --column subgroup={name}, or --column ignore={name}.", choices)
    elif strange and found.size == 1 and not evidence.is_code(labels) and not _has_word(dimension.name, "about"):
        job.assume(
            f"{name!r} is {listed(labels)} in every row, and was ignored. "
            "If that is a group, name the column with --column subgroup=HEADER."
        )


def _another_event(labels: list[str]) -> str | None:
    return next((label for label in labels if _kind_of(label) == "another event"), None)


def _asks(dimension: Dimension) -> bool:
    """Whether a column of yes and no is about the mother or the child."""
    return _has_word(dimension.name, "person") or _kind_of(dimension.name) == _PART


def _is_topic(label: str) -> bool:
    said = parse_heading(label)
    return said.is_clear or said.says_what or _has_word(label, "topic") or evidence.is_place(label)


def _has_word(text: str, meaning: str) -> bool:
    return bool(vocabulary.find(_WORDS[meaning], vocabulary.words_of(text)))


def check_title(job: Job, cube: Cube, context: Context, roles: Roles, found: list[Series]) -> None:
    """A title outranks a header such as `Births`, unless something else in the table is what it speaks of."""
    live = [series for series in found if not series.gap]
    if all(series.heading.settled for series in live):
        return
    remarks = [label for each in roles.all(None) for label in each.labels.values[:_MOST_LABELS] if _is_category(label)]
    _warn_of_averages(job, [*filter(_speaks, context.title), *(series.name for series in live), *remarks], live)
    has_more = bool(cube.unread) or any(series.gap not in (None, "limits") for series in found)
    is_split = bool(roles.one("subgroup") or roles.one("cause"))
    named = [pair for pair in context.subjects if pair[1].endswith("name")] if not context.is_titled else []
    for said, where in [context.subjects[0], *named]:
        kind = OTHER_SUBJECTS.get(said.other or "")
        if where == TITLE and (has_more or not said.events):
            continue
        is_unlike = kind == _UNOBSERVED or (kind == _DERIVED and len(said.other or "") > 2 and _may_be_derived(live))
        if where == TITLE and (is_unlike or (kind == _PART and not is_split)):
            problem = f"its title says {said.other!r}, so the figures may not be all the events as observed"
            choices = [naming("the title does not narrow or alter them", *account.as_told(live))]
            raise job.ask(problem, "If they are, name them with --column.", choices)
        is_clause = kind is None and said.other not in (None, "population", "%", *vocabulary.QUALIFIERS["child"])
        word = said.other if is_clause or kind in (_PART, _UNOBSERVED) else said.group
        if word and not is_split and not any(map(evidence.is_place, word.split()[1:])):
            job.doubt(f"its {where} says {word!r}, but its figures were stored as all that were observed", _IF_SOUND)


def _speaks(line: str) -> bool:
    return bool(subject_of(line).events) or len(line.split()) <= _MOST_WORDS


def _may_be_derived(live: list[Series]) -> bool:
    """Large whole counts are no shares or changes, and neither are rates whose headers give their base."""
    return not any(
        series.largest > _LARGEST_SHARE and not series.has_fractions
        if series.heading.form == "count"
        else any(parse_heading(label).per for _, label in series.labels)
        for series in live
    )


def _warn_of_averages(job: Job, texts: Iterable[str], live: list[Series]) -> None:
    """The mean of a period's rates is near its rate, but the mean of its counts is not their sum."""
    has_counts = any(series.heading.form == "count" for series in live)
    phrases = _WORDS["moving"] | _WORDS["mean"] if has_counts else _WORDS["moving"]
    for text in dict.fromkeys(texts):
        for phrase, _, _ in vocabulary.find(phrases, vocabulary.words_of(text)):
            job.doubt(f"it says {phrase!r}, but each figure was stored as that of its own period", _IF_SOUND)
            return
